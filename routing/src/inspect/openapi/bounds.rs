//! The upper bounds of unsigned integers, which schemars leaves to formats that few tools know.

use crate::message::Type;
use serde_json::Value;

/// The types that have such a format only in the schemas of schemars.
pub(super) fn wide_types() -> [Type; 2] {
    [Type::described::<u64>(), Type::described::<usize>()]
}

/// Gives each schema of an unsigned integer in `value` a `maximum`, unless it has one.
pub(super) fn add_maximums(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(add_maximums),
        Value::Object(keywords) => {
            let maximum = match keywords.get("format").and_then(Value::as_str) {
                Some("uint32") => Some(u32::MAX.into()),
                Some("uint64") => Some(u64::MAX.into()),
                Some("uint") => Some(usize::MAX.into()),
                _ => None,
            };
            match maximum.filter(|_| keywords.contains_key("minimum")) {
                Some(maximum) => _ = keywords.entry("maximum").or_insert(maximum),
                None => keywords.values_mut().for_each(add_maximums),
            }
        }
        _ => {}
    }
}
