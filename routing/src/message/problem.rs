//! An error as problem details (RFC 9457).

use super::{Json, Reply, Response, StatusError};
use http::HeaderValue;
use http::header::CONTENT_TYPE;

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

#[derive(serde::Serialize)]
struct Details<'text> {
    detail: &'text str,
    #[serde(skip_serializing_if = "Option::is_none")]
    field: Option<&'text str>,
    status: u16,
    title: &'text str,
    r#type: &'text str,
}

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
        let title = status.canonical_reason().unwrap_or("Error");
        let details = Details { detail: error.message(), field, status: status.as_u16(), title, r#type: "about:blank" };
        let mut response = (status, Json(details)).into_response();
        response.headers_mut().insert(CONTENT_TYPE, const { HeaderValue::from_static(MEDIA_TYPE) });
        Self(response)
    }
}

impl Reply for Problem {
    fn into_response(self) -> Response {
        self.0
    }

    #[cfg(feature = "openapi")]
    fn possible_responses() -> super::Responses {
        super::Responses::typed(MEDIA_TYPE, super::Type::described::<Details<'_>>())
            .each(|one| one.status = super::Status::Any)
    }
}

#[cfg(feature = "openapi")]
impl schemars::JsonSchema for Details<'_> {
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
