//! Reading and writing JSON.

use super::reply::{unmade, with_content_type};
use super::{Reply, Response, Responses, Type};
use bytes::Bytes;
use http::HeaderValue;
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::cell::Cell;

/// A JSON reply. A value that cannot be serialized makes a logged 500.
///
/// ```
/// use pathrail::prelude::*;
///
/// let checked = testkit::get("/").run(&complete(Json([1, 2])));
/// assert_eq!(checked.text(), "[1,2]");
/// assert_eq!(checked.header("content-type"), Some("application/json"));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Json<T>(pub T);

impl<T: Serialize> Reply for Json<T> {
    fn into_response(self) -> Response {
        match write(&self.0) {
            Ok(json) => with_content_type(json, || const { HeaderValue::from_static("application/json") }),
            Err(error) => unmade(error),
        }
    }

    fn possible_responses() -> Responses {
        Responses::typed("application/json", Type::borrowing::<T>())
    }
}

/// Writes into a buffer that the thread keeps, so that a small reply takes one allocation, of its own size.
fn write(value: &impl Serialize) -> serde_json::Result<Bytes> {
    const SMALL: usize = 4 << 10;
    thread_local! {
        static BUFFER: Cell<Vec<u8>> = const { Cell::new(Vec::new()) };
    }
    let mut buffer = BUFFER.try_with(Cell::take).unwrap_or_default();
    buffer.clear();
    buffer.reserve(SMALL);
    serde_json::to_writer(&mut buffer, value)?;
    if buffer.len() > SMALL {
        return Ok(buffer.into());
    }
    let json = Box::<[u8]>::from(&buffer[..]).into();
    // This fails only while the thread ends.
    let _ = BUFFER.try_with(|kept| kept.set(buffer));
    Ok(json)
}

/// Why text is not the JSON that was wanted.
pub(crate) struct Fault {
    /// The path of the value at fault, such as `all[1].name`, unless the fault is in the whole.
    pub(crate) field: Option<String>,
    /// What to tell the client. It names the field.
    pub(crate) reason: String,
}

/// Reads one JSON value that fills `text`.
#[inline]
pub(crate) fn parse<T: DeserializeOwned>(text: &str) -> Result<T, Fault> {
    serde_json::from_str(text).map_err(|error| explain::<T>(text, &error))
}

#[cold]
fn explain<T: DeserializeOwned>(text: &str, error: &serde_json::Error) -> Fault {
    if text.bytes().take(2).any(|byte| byte == 0) {
        return Fault { field: None, reason: super::charset::UNMARKED_UTF_16.to_owned() };
    }
    if !error.is_data() {
        return Fault { field: None, reason: format!("invalid JSON: {error}") };
    }
    // Keeping track of the path allocates for every key, so only a second reading does it.
    let located = serde_path_to_error::deserialize::<_, T>(&mut serde_json::Deserializer::from_str(text)).err();
    let field = located.filter(|located| located.path().iter().len() > 0).map(|located| located.path().to_string());
    let reason = error.to_string();
    // serde reports these at the object, and names the member only in its text.
    let member =
        ["missing field `", "duplicate field `"].iter().find_map(|start| reason.strip_prefix(start)?.split('`').next());
    match (field, member) {
        (Some(object), Some(member)) => {
            let field = format!("{object}.{member}");
            Fault { reason: format!("field '{object}': {reason}, so '{field}' is at fault"), field: Some(field) }
        }
        (Some(field), None) => Fault { reason: format!("field '{field}': {reason}"), field: Some(field) },
        (None, member) => Fault { field: member.map(str::to_owned), reason },
    }
}
