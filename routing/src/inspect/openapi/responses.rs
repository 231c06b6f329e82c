//! Writes an operation's responses and bodies.

use super::schemas::{Schemas, Side, any_of};
use crate::message::{Cause, Possible, Status, Type};
use http::StatusCode;
use serde_json::{Map, Value, json};
use std::collections::{BTreeMap, BTreeSet};

/// The `responses` of an operation.
pub(super) fn responses(all: &[Possible], schemas: &mut Schemas) -> Value {
    let statuses: BTreeSet<Status> = all.iter().map(|one| one.status).collect();
    let response = |status| {
        // A client reads only the narrowest key, so that must allow what the wider ones do.
        let under: Vec<&Possible> = all.iter().filter(|one| covers(one.status, status)).collect();
        let mut response = json!({ "description": description(status, &under) });
        let contents = under.iter().filter_map(|one| one.content);
        if let Some(content) = media_types(contents.map(|(media, ty)| content(media, ty, Side::Response, schemas))) {
            response["content"] = content;
        }
        for &(name, description) in under.iter().filter(|one| one.status == status).flat_map(|one| &one.headers) {
            let required = under.iter().all(|one| one.headers.iter().any(|(other, _)| *other == name));
            response["headers"][name] =
                json!({ "description": description, "required": required, "schema": { "type": "string" } });
        }
        (key(status), response)
    };
    Value::Object(statuses.into_iter().map(response).collect())
}

fn covers(wide: Status, narrow: Status) -> bool {
    match (wide, narrow) {
        (Status::Any, Status::Code(400..) | Status::Class(4..)) => true,
        (Status::Class(class), Status::Code(code)) => code / 100 == class,
        _ => wide == narrow,
    }
}

fn key(status: Status) -> String {
    match status {
        Status::Code(code) => code.to_string(),
        Status::Class(class) => format!("{class}XX"),
        Status::Any => "default".to_owned(),
    }
}

fn description(status: Status, under: &[&Possible]) -> String {
    let own = under.iter().filter(|one| one.status == status);
    let given: BTreeSet<&str> = own.filter_map(|one| one.description.as_deref()).collect();
    let standard = match status {
        _ if !given.is_empty() => return Vec::from_iter(given).join("\n\n"),
        Status::Code(code) => StatusCode::from_u16(code).ok().and_then(|code| code.canonical_reason()),
        Status::Class(3) => Some("A redirect"),
        Status::Class(_) => Some("The server failed, or ran out of time"),
        Status::Any => under.iter().all(|one| one.cause != Cause::Reply).then_some("Any other error"),
    };
    standard.unwrap_or("The endpoint's response").to_owned()
}

/// The media type of `content_type`, and the schema of a type that is sent in it.
pub(super) fn content(content_type: &str, ty: Type, side: Side, schemas: &mut Schemas) -> (String, Value) {
    let media_type = content_type.split(';').next().unwrap_or_default().trim();
    let schema = match media_type {
        _ if media_type.ends_with("json") && !ty.is::<bytes::Bytes>() => schemas.json(ty, side),
        _ if media_type.starts_with("text/") => json!({ "type": "string" }),
        "multipart/form-data" => json!({ "type": "object" }),
        _ => json!({}),
    };
    (media_type.to_owned(), schema)
}

/// A content map, unless it would be empty.
pub(super) fn media_types(contents: impl Iterator<Item = (String, Value)>) -> Option<Value> {
    let mut by_type = BTreeMap::<String, Vec<Value>>::new();
    contents.for_each(|(media_type, schema)| by_type.entry(media_type).or_default().push(schema));
    let content: Map<_, _> = by_type.into_iter().map(|(name, all)| (name, json!({ "schema": any_of(all) }))).collect();
    (!content.is_empty()).then(|| content.into())
}
