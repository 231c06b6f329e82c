//! What one endpoint reads of a request, in OpenAPI's terms.

use super::parameters::without_null;
use super::responses::content;
use super::schemas::{Schemas, Side};
use super::security::Scheme;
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
    pub(super) authentication: Vec<Scheme>,
    /// Whether the query must hold credentials.
    requires_key: bool,
    pub(super) hosts: Vec<Value>,
    pub(super) schemes: Vec<Value>,
}

impl Inputs {
    /// `keys` are the names of the parameters that hold credentials.
    pub(super) fn of(way: &Way<'_>, keys: &[String], schemas: &mut Schemas) -> Self {
        let (mut inputs, mut form) = (Self::default(), None::<Vec<_>>);
        let mut media_type = FORM;
        for &(need, required) in &way.needs {
            let (place, fields) = match need {
                Need::Value { place, name, ty, repeated } => {
                    let file = json!({ "type": "string", "format": "binary" });
                    let one = if *place == Place::File { file } else { schemas.text(*ty) };
                    let schema = if *repeated { json!({ "type": "array", "items": one }) } else { one };
                    (place, vec![(name.to_string(), schema, !repeated)])
                }
                Need::Record { place, ty } => {
                    // A parameter that is an object stands for its fields, whatever its name is.
                    let whole = || ("fields".to_owned(), json!({ "type": "object" }), false);
                    let unknown = || (*place != Place::Form).then(whole).into_iter().collect();
                    (place, schemas.fields(*ty).unwrap_or_else(unknown))
                }
                other => {
                    inputs.add(other, required, schemas);
                    continue;
                }
            };
            let fields =
                fields.into_iter().map(|(name, schema, needed)| (name, without_null(schema), needed && required));
            let place = match place {
                Place::Query => "query",
                Place::Header => "header",
                Place::Cookie => "cookie",
                Place::Form | Place::File => {
                    if *place == Place::File {
                        media_type = "multipart/form-data";
                    }
                    form.get_or_insert_default().extend(fields);
                    continue;
                }
            };
            fields.for_each(|(name, schema, required)| {
                inputs.add_parameter(Parameter { place, name, schema, required }, keys)
            });
        }
        form.into_iter().for_each(|fields| inputs.add_form(media_type, fields));
        inputs
    }

    fn add_parameter(&mut self, parameter: Parameter, keys: &[String]) {
        let Parameter { place, name, required, .. } = &parameter;
        let is_header = |wanted: &str| *place == "header" && name.eq_ignore_ascii_case(wanted);
        // OpenAPI tells clients to ignore a parameter for any of these three headers.
        if is_header("authorization") || keys.iter().any(|key| key == name || is_header(key)) {
            self.requires_key |= *required && *place == "query";
            self.authentication.push(Scheme::key(place, name, *required));
        } else if !is_header("accept") && !is_header("content-type") {
            self.parameters.push(parameter);
        }
    }

    pub(super) fn requires_query(&self) -> bool {
        self.parameters.iter().any(|one| one.place == "query" && one.required) || self.requires_key
    }

    fn add(&mut self, need: &Need, required: bool, schemas: &mut Schemas) {
        match need {
            Need::Body { media_type, ty } => {
                self.bodies.push(content(media_type.unwrap_or("*/*"), *ty, Side::Request, schemas));
                self.requires_body |= required && media_type.is_some();
            }
            Need::Authentication { cookie: Some(name), .. } => {
                self.authentication.push(Scheme::key("cookie", name, required))
            }
            Need::Authentication { scheme, .. } => self.authentication.push(Scheme::http(scheme, required)),
            Need::Host(host) => self.hosts.push(json!(host)),
            Need::Scheme(scheme) => self.schemes.push(json!(scheme)),
            _ => {}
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
