//! What one endpoint reads of a request, in OpenAPI's terms.

use super::schemas::{Schemas, Side};
use crate::inspect::list::Way;
use crate::tree::{Need, Place};
use serde_json::{Map, Value, json};

const FORM: &str = "application/x-www-form-urlencoded";

pub(super) struct Parameter {
    pub(super) place: &'static str,
    pub(super) name: String,
    pub(super) schema: Value,
    pub(super) required: bool,
}

#[derive(Default)]
pub(super) struct Inputs {
    pub(super) parameters: Vec<Parameter>,
    /// Media types, each with a schema.
    pub(super) bodies: Vec<(String, Value)>,
    pub(super) requires_body: bool,
    /// Authentication schemes in lower case, each with whether it is required.
    pub(super) authentication: Vec<(String, bool)>,
    pub(super) hosts: Vec<Value>,
    pub(super) schemes: Vec<Value>,
}

impl Inputs {
    pub(super) fn of(way: &Way<'_>, schemas: &mut Schemas<'_>) -> Self {
        let (mut inputs, mut form) = (Self::default(), None::<Vec<_>>);
        let mut form_type = FORM;
        for &(need, required) in &way.needs {
            let (place, fields) = match need {
                Need::Value { place, name, type_name, repeated } => {
                    let file = json!({ "type": "string", "format": "binary" });
                    let one = if *place == Place::File { file } else { schemas.text(type_name) };
                    let schema = if *repeated { json!({ "type": "array", "items": one }) } else { one };
                    (place, vec![(name.to_string(), schema, !repeated)])
                }
                Need::Record { place, type_name } => {
                    // A parameter that is an object stands for its fields, whatever its name is.
                    let whole = || ("fields".to_owned(), json!({ "type": "object" }), false);
                    let unknown = || (*place != Place::Form).then(whole).into_iter().collect();
                    (place, schemas.fields(type_name).unwrap_or_else(unknown))
                }
                other => {
                    inputs.add(other, required, schemas);
                    continue;
                }
            };
            let fields = fields.into_iter().map(|(name, schema, needed)| (name, schema, needed && required));
            let place = match place {
                Place::Query => "query",
                Place::Header => "header",
                Place::Cookie => "cookie",
                Place::Form | Place::File => {
                    form_type = if *place == Place::File { "multipart/form-data" } else { form_type };
                    form.get_or_insert_default().extend(fields);
                    continue;
                }
            };
            inputs.parameters.extend(fields.map(|(name, schema, required)| Parameter {
                place,
                name,
                schema,
                required,
            }));
        }
        form.into_iter().for_each(|fields| inputs.add_form(form_type, fields));
        inputs
    }

    fn add(&mut self, need: &Need, required: bool, schemas: &mut Schemas<'_>) {
        match need {
            Need::Body { media_type, type_name } => {
                self.bodies.push(content(media_type.unwrap_or("*/*"), type_name, Side::Request, schemas));
                self.requires_body |= required && media_type.is_some();
            }
            Need::Authentication { scheme, .. } => self.authentication.push((scheme.to_ascii_lowercase(), required)),
            Need::Host(host) => self.hosts.push(json!(host)),
            Need::Scheme(scheme) => self.schemes.push(json!(scheme)),
            Need::Value { .. } | Need::Record { .. } | Need::Nothing | Need::Rewrite | Need::Seal => {}
        }
    }

    fn add_form(&mut self, media_type: &str, fields: Vec<(String, Value, bool)>) {
        let mut required: Vec<&String> = fields.iter().filter(|field| field.2).map(|field| &field.0).collect();
        required.sort();
        required.dedup();
        let properties: Map<_, _> = fields.iter().map(|(name, schema, _)| (name.clone(), schema.clone())).collect();
        self.requires_body |= !required.is_empty();
        self.bodies
            .push((media_type.to_owned(), json!({ "type": "object", "properties": properties, "required": required })));
    }
}

/// The media type of `content_type`, and the schema of a type that is sent in it.
pub(super) fn content(content_type: &str, type_name: &str, side: Side, schemas: &mut Schemas<'_>) -> (String, Value) {
    let media_type = content_type.split(';').next().unwrap_or_default().trim();
    let schema = match media_type {
        _ if media_type.ends_with("json") => schemas.json(type_name, side),
        _ if media_type.starts_with("text/") => json!({ "type": "string" }),
        _ => json!({}),
    };
    (media_type.to_owned(), schema)
}
