//! Reading and writing JSON.

use super::reply::{unmade, with_content_type};
use super::{Offer, Reply, Response};
use http::HeaderValue;
use serde::Serialize;
use serde::de::DeserializeOwned;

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
        match serde_json::to_vec(&self.0) {
            Ok(json) => with_content_type(json, const { HeaderValue::from_static("application/json") }),
            Err(error) => unmade(error),
        }
    }

    fn offer() -> Offer {
        Offer::ok::<T>("application/json")
    }
}

/// Reads one JSON value that fills `text`. The error is a reason for the client.
pub(crate) fn parse<T: DeserializeOwned>(text: &str) -> Result<T, String> {
    // Keeping track of the path allocates for every key, so only a second reading does it.
    serde_json::from_str(text).map_err(|error| {
        if text.bytes().take(2).any(|byte| byte == 0) {
            return "it looks like UTF-16 or UTF-32 without a byte-order mark; send UTF-8".to_owned();
        }
        match serde_path_to_error::deserialize::<_, T>(&mut serde_json::Deserializer::from_str(text)) {
            Err(located) if error.is_data() && located.path().iter().len() > 0 => {
                format!("field '{}': {error}", located.path())
            }
            _ if error.is_data() => error.to_string(),
            _ => format!("invalid JSON: {error}"),
        }
    })
}
