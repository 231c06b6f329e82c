//! Reads the parts of a node.

use pathrail::http::StatusCode;
use serde::Deserialize;
use serde_json::Value;

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// What a matcher or a directive extracted. One type stands for all the tuples that a case can have.
pub type Values = Vec<Value>;

/// A node's name and arguments.
pub fn split(node: &Value) -> Result<(&str, &[Value])> {
    match node.as_array().map(Vec::as_slice) {
        Some([Value::String(name), arguments @ ..]) => Ok((name, arguments)),
        _ => Err(format!("{node} is not an array that starts with a name").into()),
    }
}

pub fn read<'json, T: Deserialize<'json>>(argument: &'json Value) -> Result<T> {
    T::deserialize(argument).map_err(|error| format!("cannot read {argument}: {error}").into())
}

pub fn text(argument: &Value) -> Result<String> {
    read(argument)
}

pub fn status(argument: &Value) -> Result<StatusCode> {
    StatusCode::from_u16(read(argument)?).map_err(|_| format!("{argument} is not a status").into())
}

pub fn unknown<T>(what: &str, node: &Value) -> Result<T> {
    Err(format!("{node} is not a {what}: its name is unknown, or its arguments do not fit").into())
}
