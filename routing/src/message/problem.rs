//! An error as problem details (RFC 9457).

use super::reply::with_content_type;
use super::{Reply, Response, StatusError};
use http::HeaderValue;

const MEDIA_TYPE: &str = "application/problem+json";

/// An error in `application/problem+json` (RFC 9457), for [`format_errors`](crate::Route::format_errors).
///
/// The message is the `detail`. The member `field` names what is at fault, if that is known.
///
/// ```
/// use pathrail::prelude::*;
/// use pathrail::reply::Problem;
///
/// let route = parameter_as::<u8>("page").complete("a page").format_errors(Problem::new);
/// let problem: serde_json::Value = testkit::get("/?page=x").run(&route).json();
/// assert_eq!((&problem["status"], &problem["field"]), (&400.into(), &"page".into()));
/// ```
#[derive(Debug)]
pub struct Problem(Response);

/// The body, for OpenAPI.
#[cfg(feature = "openapi")]
struct Details;

impl Problem {
    /// The reply for `error`, with its status.
    pub fn new(error: &StatusError) -> Self {
        Self::about(error, error.field())
    }

    pub(crate) fn without_field(error: &StatusError) -> Self {
        Self::about(error, None)
    }

    fn about(error: &StatusError, field: Option<&str>) -> Self {
        let status = error.status();
        let mut json = Vec::with_capacity(128 + error.message().len() + field.map_or(0, str::len));
        push_member(&mut json, br#"{"detail":"#, error.message());
        field.into_iter().for_each(|field| push_member(&mut json, br#","field":"#, field));
        json.extend_from_slice(br#","status":"#);
        json.extend_from_slice(status.as_str().as_bytes());
        push_member(&mut json, br#","title":"#, status.canonical_reason().unwrap_or("Error"));
        json.extend_from_slice(br#","type":"about:blank"}"#);
        let mut response = with_content_type(json, || const { HeaderValue::from_static(MEDIA_TYPE) });
        *response.status_mut() = status;
        Self(response)
    }
}

/// Most texts need no escape, and finding that out takes a tenth of the time of serializing one.
#[inline(always)]
fn push_member(json: &mut Vec<u8>, start: &[u8], text: &str) {
    json.extend_from_slice(start);
    if text.bytes().fold(false, |any, byte| any | (byte < b' ') | (byte == b'"') | (byte == b'\\')) {
        json.extend(serde_json::Value::from(text).to_string().into_bytes());
    } else {
        json.push(b'"');
        json.extend_from_slice(text.as_bytes());
        json.push(b'"');
    }
}

impl Reply for Problem {
    fn into_response(self) -> Response {
        self.0
    }

    #[cfg(feature = "openapi")]
    fn possible_responses() -> super::Responses {
        super::Responses::typed(MEDIA_TYPE, super::Type::described::<Details>())
            .each(|one| one.status = super::Status::Any)
    }
}

#[cfg(feature = "openapi")]
impl schemars::JsonSchema for Details {
    fn schema_name() -> std::borrow::Cow<'static, str> {
        "ProblemDetails".into()
    }

    fn json_schema(_: &mut schemars::SchemaGenerator) -> schemars::Schema {
        schemars::json_schema!({
            "description": "An error, as RFC 9457 describes it.",
            "type": "object",
            "properties": {
                "detail": { "type": "string" },
                "field": { "type": "string" },
                "status": { "type": "integer" },
                "title": { "type": "string" },
                "type": { "type": "string" },
            },
            "required": ["detail", "status", "title", "type"],
        })
    }
}
