//! JSON schemas for captures, and for the types that routes read and write.

use super::components::components;
use crate::inspect::endpoint::short_type_name;
use crate::message::Type;
use crate::parse::comma_separated::CommaSeparated;
use pathrail_matcher::__private::{Element, Form};
use percent_encoding::percent_decode_str;
use schemars::SchemaGenerator;
use schemars::generate::SchemaSettings;
use serde_json::{Map, Value, json};
use std::any::type_name;
use std::collections::HashSet;
use std::sync::Arc;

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
    pub(super) fn of(reference: &str) -> Option<(Self, String)> {
        let mut sides = [Self::Request, Self::Response].into_iter();
        let (side, name) = sides.find_map(|side| Some((side, reference.strip_prefix(side.folder())?)))?;
        Some((side, percent_decode_str(name).decode_utf8_lossy().replace("~1", "/").replace("~0", "~")))
    }
}

pub(super) struct Schemas {
    registered: Vec<Type>,
    used: HashSet<Type>,
    missing: Vec<&'static str>,
    generators: [SchemaGenerator; 2],
}

impl Schemas {
    pub(super) fn new(registered: Vec<Type>) -> Self {
        let settings =
            |side: Side| SchemaSettings::draft2020_12().with(|all| all.definitions_path = side.folder().into());
        let generators = [settings(Side::Request).for_deserialize(), settings(Side::Response).for_serialize()];
        let generators = generators.map(SchemaSettings::into_generator);
        Self { registered, used: HashSet::new(), missing: Vec::new(), generators }
    }

    fn known(&mut self, ty: Type, side: Side) -> Option<Value> {
        let describe = ty.schema.or_else(|| self.registered.iter().find(|known| **known == ty)?.schema)?;
        self.used.insert(ty);
        Some(describe(&mut self.generators[side as usize]).to_value())
    }

    /// The schema of a type as JSON.
    pub(super) fn json(&mut self, ty: Type, side: Side) -> Value {
        if let Some(schema) = self.known(ty, side).or_else(|| scalar(ty)) {
            return schema;
        }
        if let Some(item) = inside::<Vec<()>>(ty) {
            json!({ "type": "array", "items": self.json(item, side) })
        } else if let Some(value) = inside::<Option<()>>(ty) {
            json!({ "anyOf": [self.json(value, side), { "type": "null" }] })
        } else if let Some(target) = inside::<Box<()>>(ty).or(inside::<Arc<()>>(ty)).or(inside::<&()>(ty)) {
            self.json(target, side)
        } else {
            self.missing.push(ty.name);
            json!({ "x-rust-type": short_type_name(ty.name) })
        }
    }

    /// The schema of a type that is parsed from text.
    pub(super) fn text(&mut self, ty: Type) -> Value {
        self.known(ty, Side::Request).or_else(|| scalar(ty)).unwrap_or_else(|| match inside::<CommaSeparated<()>>(ty) {
            Some(item) => json!({ "type": "string", "x-comma-separated": self.text(item) }),
            None => json!({ "type": "string" }),
        })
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
            Form::Parsed | Form::Double | Form::Uuid => {
                self.text(Type { id: element.type_id, ..Type::named(element.type_name.unwrap_or_default()) })
            }
            _ => json!({ "type": "string" }),
        }
    }

    /// The name, schema and necessity of each field of a type, if it is known to be a plain struct.
    pub(super) fn fields(&mut self, ty: Type) -> Option<Vec<(String, Value, bool)>> {
        let Some(schema) = self.known(ty, Side::Request) else {
            self.missing.push(ty.name);
            return None;
        };
        let name = schema["$ref"].as_str().and_then(Side::of).map(|(_, name)| name);
        let schema =
            name.map_or(Some(&schema), |name| self.generators[Side::Request as usize].definitions().get(&name))?;
        let is_required = |name: &str| schema["required"].as_array().is_some_and(|all| all.contains(&json!(name)));
        let fields = schema["properties"].as_object()?.iter();
        Some(fields.map(|(name, field)| (name.clone(), field.clone(), is_required(name))).collect())
    }

    /// The names of the types that have lacked a schema since the last call.
    pub(super) fn take_missing(&mut self) -> Vec<&'static str> {
        std::mem::take(&mut self.missing)
    }

    /// The schemas that `document` refers to, and those of the registered types that no endpoint has used.
    pub(super) fn into_components(mut self, document: &mut Value) -> Map<String, Value> {
        let unused: Vec<Type> = self.registered.iter().copied().filter(|ty| !self.used.contains(ty)).collect();
        let extras: Vec<Value> = unused.into_iter().filter_map(|ty| self.known(ty, Side::Request)).collect();
        components(document, self.generators.each_mut().map(|generator| generator.take_definitions(true)), &extras)
    }
}

/// What `ty` has in the place of the `()` in `Pattern`.
///
/// `Json<Vec<T>>` asks nothing of `T` but `Serialize`, so only its name can tell that it holds a `T`.
fn inside<Pattern>(ty: Type) -> Option<Type> {
    let (before, after) = type_name::<Pattern>().split_once("()")?;
    Some(Type::named(ty.name.strip_prefix(before)?.strip_suffix(after)?))
}

fn scalar(ty: Type) -> Option<Value> {
    macro_rules! is {
        ($($type:ty),*) => { $(ty.is::<$type>())||* };
    }
    let range = |min: i64, max: i64| json!({ "type": "integer", "minimum": min, "maximum": max });
    Some(match ty {
        _ if is!(i8) => range(i8::MIN.into(), i8::MAX.into()),
        _ if is!(i16) => range(i16::MIN.into(), i16::MAX.into()),
        _ if is!(u8) => range(0, u8::MAX.into()),
        _ if is!(u16) => range(0, u16::MAX.into()),
        _ if is!(u32) => range(0, u32::MAX.into()),
        _ if is!(i32) => json!({ "type": "integer", "format": "int32" }),
        _ if is!(i64) => json!({ "type": "integer", "format": "int64" }),
        _ if is!(i128, isize) => json!({ "type": "integer" }),
        _ if is!(u64, u128, usize) => json!({ "type": "integer", "minimum": 0 }),
        _ if is!(f32, f64) => json!({ "type": "number" }),
        _ if is!(bool) => json!({ "type": "boolean" }),
        _ if is!(String, str, char) => json!({ "type": "string" }),
        _ if is!(pathrail_matcher::Uuid) => json!({ "type": "string", "format": "uuid" }),
        _ if is!(Value) => json!({}),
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
