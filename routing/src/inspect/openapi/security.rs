//! Security schemes, in the forms that clients honour.

use super::inputs::Inputs;
use super::names::plain;
use super::schemas::distinct;
use serde_json::{Map, Value, json};

/// A way to send credentials.
pub(super) struct Scheme {
    name: String,
    definition: Value,
    required: bool,
}

impl Scheme {
    /// A scheme of the `Authorization` header.
    pub(super) fn http(scheme: &str, required: bool) -> Self {
        let name = scheme.to_ascii_lowercase();
        let definition = match &*name {
            "basic" | "bearer" | "digest" | "negotiate" => json!({ "type": "http", "scheme": name }),
            // For an `http` scheme that they do not know, clients send no header at all.
            _ => {
                let description = format!("Give `{scheme}`, a space, and the credentials.");
                json!({ "type": "apiKey", "in": "header", "name": "Authorization", "description": description })
            }
        };
        Self { name: plain(&name), definition, required }
    }

    /// A header, a cookie or a query parameter that holds a key.
    pub(super) fn key(place: &str, name: &str, required: bool) -> Self {
        let definition = json!({ "type": "apiKey", "in": place, "name": name });
        let name = plain(&name.to_ascii_lowercase());
        Self { name: if place == "header" { name } else { format!("{name}_{place}") }, definition, required }
    }
}

/// The sets of schemes of which a request needs one. An empty set lets it come without credentials.
pub(super) fn security(inputs: &[Inputs], definitions: &mut Map<String, Value>) -> Vec<Value> {
    let mut sets = Vec::new();
    for Inputs { authentication, .. } in inputs {
        let set = |with_optional: bool| {
            let schemes = authentication.iter().filter(|scheme| scheme.required || with_optional);
            Value::Object(schemes.map(|scheme| (scheme.name.clone(), json!([]))).collect())
        };
        sets.extend([set(true), set(false)]);
        definitions.extend(authentication.iter().map(|scheme| (scheme.name.clone(), scheme.definition.clone())));
    }
    if inputs.iter().all(|one| one.authentication.is_empty()) { Vec::new() } else { distinct(sets) }
}
