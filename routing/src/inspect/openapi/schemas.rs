//! JSON schemas for captures, and for types known by their names.

use super::names::{Names, plain};
use crate::inspect::endpoint::short_type_name;
use pathrail_matcher::__private::{Element, Form};
use percent_encoding::percent_decode_str;
use schemars::generate::SchemaSettings;
use schemars::{Schema, SchemaGenerator};
use serde_json::{Map, Value, json};
use std::collections::{HashMap, HashSet};

pub(super) type Describe = fn(&mut SchemaGenerator) -> Schema;

/// A type may be read by other rules than it is written by, so each side has its own schemas.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Side {
    Request,
    Response,
}

impl Side {
    /// Where its references point until the components have their names.
    fn folder(self) -> &'static str {
        match self {
            Self::Request => "#/request/",
            Self::Response => "#/response/",
        }
    }

    /// The side and the name that `reference` points to.
    fn of(reference: &str) -> Option<(Self, String)> {
        let mut sides = [Self::Request, Self::Response].into_iter();
        let (side, name) = sides.find_map(|side| Some((side, reference.strip_prefix(side.folder())?)))?;
        Some((side, percent_decode_str(name).decode_utf8_lossy().replace("~1", "/").replace("~0", "~")))
    }
}

pub(super) struct Schemas<'types> {
    types: &'types HashMap<&'static str, Describe>,
    generators: [SchemaGenerator; 2],
}

impl<'types> Schemas<'types> {
    pub(super) fn new(types: &'types HashMap<&'static str, Describe>) -> Self {
        let settings =
            |side: Side| SchemaSettings::draft2020_12().with(|all| all.definitions_path = side.folder().into());
        let generators = [settings(Side::Request).for_deserialize(), settings(Side::Response).for_serialize()];
        Self { types, generators: generators.map(SchemaSettings::into_generator) }
    }

    fn known(&mut self, type_name: &str, side: Side) -> Option<Value> {
        Some(self.types.get(type_name)?(&mut self.generators[side as usize]).to_value())
    }

    /// The schema of a type as JSON.
    pub(super) fn json(&mut self, type_name: &str, side: Side) -> Value {
        if let Some(schema) = self.known(type_name, side).or_else(|| scalar(type_name)) {
            return schema;
        }
        let generic = type_name.strip_suffix('>').and_then(|open| open.split_once('<'));
        match generic.map(|(outer, inner)| (outer.rsplit("::").next().unwrap_or(outer), inner)) {
            Some(("Vec", inner)) => json!({ "type": "array", "items": self.json(inner, side) }),
            Some(("Option", inner)) => json!({ "anyOf": [self.json(inner, side), { "type": "null" }] }),
            Some(("Box" | "Arc", inner)) => self.json(inner, side),
            _ => match type_name.strip_prefix('&') {
                Some(inner) => self.json(inner, side),
                None => json!({ "x-rust-type": short_type_name(type_name) }),
            },
        }
    }

    /// The schema of a type that is parsed from text.
    pub(super) fn text(&mut self, type_name: &str) -> Value {
        self.known(type_name, Side::Request)
            .or_else(|| scalar(type_name))
            .unwrap_or_else(|| json!({ "type": "string" }))
    }

    pub(super) fn capture(&mut self, element: &Element) -> Value {
        match &element.form {
            &Form::Number { radix: 10, max } => {
                let mut schema = json!({ "type": "integer", "minimum": 0 });
                // Many readers of JSON would round a larger number.
                if max < 1 << 53 {
                    schema["maximum"] = json!(max as u64);
                }
                schema
            }
            Form::Number { .. } => json!({ "type": "string", "pattern": "^[0-9A-Fa-f]+$" }),
            Form::Keys(keys) if !keys.is_empty() => {
                json!({ "type": "string", "enum": keys.iter().map(|key| &**key).collect::<Vec<_>>() })
            }
            // Rust's syntax is not that of `pattern`.
            Form::Regex(regex) => json!({ "type": "string", "description": format!("Matches `{regex}`.") }),
            Form::Parsed | Form::Double | Form::Uuid => self.text(element.type_name.unwrap_or_default()),
            _ => json!({ "type": "string" }),
        }
    }

    /// The name, schema and necessity of each field of a type, if it is known to be a plain struct.
    pub(super) fn fields(&mut self, type_name: &str) -> Option<Vec<(String, Value, bool)>> {
        let schema = self.known(type_name, Side::Request)?;
        let name = schema["$ref"].as_str().and_then(Side::of).map(|(_, name)| name);
        let schema =
            name.map_or(Some(&schema), |name| self.generators[Side::Request as usize].definitions().get(&name))?;
        let is_required = |name: &str| schema["required"].as_array().is_some_and(|all| all.contains(&json!(name)));
        let fields = schema["properties"].as_object()?.iter();
        Some(fields.map(|(name, field)| (name.clone(), field.clone(), is_required(name))).collect())
    }

    /// The schemas that `document` refers to, under their final names. It points all references there.
    pub(super) fn into_components(mut self, document: &mut Value) -> Map<String, Value> {
        let [requests, mut responses] = self.generators.each_mut().map(|generator| generator.take_definitions(true));
        let alike = alike(&requests, &responses);
        responses.retain(|name, _| !alike.contains(name));

        let (mut names, mut finals) = (Names::default(), HashMap::new());
        let wanted = |name: &String| if requests.contains_key(name) { format!("{name}Response") } else { name.clone() };
        finals.extend(requests.keys().map(|name| ((Side::Request, name.clone()), names.unique(&plain(name)))));
        finals
            .extend(responses.keys().map(|name| ((Side::Response, name.clone()), names.unique(&plain(&wanted(name))))));

        let point = |side, name: String| {
            let side = if alike.contains(&name) { Side::Request } else { side };
            finals.get(&(side, name)).map(|name| format!("#/components/schemas/{name}"))
        };
        repoint(document, &point);
        let all = [(Side::Request, requests), (Side::Response, responses)].into_iter();
        all.flat_map(|(side, schemas)| schemas.into_iter().map(move |(name, schema)| ((side, name), schema)))
            .map(|(key, mut schema)| {
                repoint(&mut schema, &point);
                (finals[&key].clone(), schema)
            })
            .collect()
    }
}

/// The names whose schemas are the same on both sides, and refer only to such schemas.
fn alike(requests: &Map<String, Value>, responses: &Map<String, Value>) -> HashSet<String> {
    let mut alike: HashSet<String> = responses.keys().filter(|name| requests.contains_key(*name)).cloned().collect();
    loop {
        let agrees = |name: &&String| {
            let mut both = [requests[*name].clone(), responses[*name].clone()];
            both.iter_mut().for_each(|schema| repoint(schema, &|_, name| alike.contains(&name).then_some(name)));
            both[0] == both[1]
        };
        let fewer: HashSet<String> = alike.iter().filter(agrees).cloned().collect();
        if fewer.len() == alike.len() {
            return alike;
        }
        alike = fewer;
    }
}

/// Replaces each reference into a side's folder by what `point` gives for it.
fn repoint(value: &mut Value, point: &impl Fn(Side, String) -> Option<String>) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(|item| repoint(item, point)),
        Value::Object(fields) => {
            if let Some(Value::String(reference)) = fields.get_mut("$ref")
                && let Some(target) = Side::of(reference).and_then(|(side, name)| point(side, name))
            {
                *reference = target;
            }
            fields.values_mut().for_each(|field| repoint(field, point));
        }
        _ => {}
    }
}

fn scalar(type_name: &str) -> Option<Value> {
    Some(match &*short_type_name(type_name) {
        "i32" => json!({ "type": "integer", "format": "int32" }),
        "i64" => json!({ "type": "integer", "format": "int64" }),
        "i8" | "i16" | "i128" | "isize" => json!({ "type": "integer" }),
        "u8" | "u16" | "u32" | "u64" | "u128" | "usize" => json!({ "type": "integer", "minimum": 0 }),
        "f32" | "f64" => json!({ "type": "number" }),
        "bool" => json!({ "type": "boolean" }),
        "String" | "str" | "char" => json!({ "type": "string" }),
        "Uuid" => json!({ "type": "string", "format": "uuid" }),
        _ => return None,
    })
}

/// The schema that allows what any of `schemas` does.
pub(super) fn any_of(schemas: impl IntoIterator<Item = Value>) -> Value {
    match <[Value; 1]>::try_from(distinct(schemas)) {
        Ok([only]) => only,
        Err(several) => json!({ "anyOf": several }),
    }
}

/// `values` without repeats.
pub(super) fn distinct(values: impl IntoIterator<Item = Value>) -> Vec<Value> {
    let mut seen = HashSet::new();
    values.into_iter().filter(|value| seen.insert(value.clone())).collect()
}
