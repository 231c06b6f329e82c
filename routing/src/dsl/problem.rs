//! The standard answers as problem details (RFC 9457).

use super::exception_handler::ExceptionHandler;
use super::rejection_handler::RejectionHandler;
use crate::message::{Json, Reply, Response, StatusError};
use http::HeaderValue;
use http::header::CONTENT_TYPE;

impl RejectionHandler {
    /// Like [`standard`](Self::standard), with its statuses and headers, but it answers in
    /// `application/problem+json` (RFC 9457). The standard text is the `detail`.
    ///
    /// It takes every list. One that the standard handler fails on becomes a logged 500.
    ///
    /// ```
    /// use pathrail::prelude::*;
    ///
    /// let route = seal_with(RejectionHandler::problem_json(), ExceptionHandler::problem_json(), post().complete("ok"));
    /// let checked = testkit::get("/").run(&route);
    /// assert_eq!(checked.header("content-type"), Some("application/problem+json"));
    /// assert_eq!(checked.header("allow"), Some("POST"));
    /// assert!(checked.text().contains(r#""title":"Method Not Allowed""#));
    /// ```
    pub fn problem_json() -> Self {
        Self::standard_with(problem)
    }
}

impl ExceptionHandler {
    /// Like [`standard`](Self::standard), but it answers in `application/problem+json` (RFC 9457).
    ///
    /// ```
    /// use pathrail::prelude::*;
    ///
    /// let checked = testkit::get("/").run(&handle_exceptions(ExceptionHandler::problem_json()).to(fail("secret")));
    /// assert!(checked.text().contains(r#""status":500"#));
    /// assert!(!checked.text().contains("secret"));
    /// ```
    pub fn problem_json() -> Self {
        Self::standard_with(problem)
    }
}

#[derive(serde::Serialize)]
struct Problem<'text> {
    detail: &'text str,
    status: u16,
    title: &'text str,
    r#type: &'text str,
}

fn problem(error: &StatusError) -> Rendered {
    let status = error.status();
    let title = status.canonical_reason().unwrap_or("Error");
    let mut response = Json(Problem { detail: error.message(), status: status.as_u16(), title, r#type: "about:blank" })
        .into_response();
    response.headers_mut().insert(CONTENT_TYPE, const { HeaderValue::from_static("application/problem+json") });
    Rendered(response)
}

/// A response that holds a [`Problem`].
struct Rendered(Response);

impl Reply for Rendered {
    fn into_response(self) -> Response {
        self.0
    }

    #[cfg(feature = "openapi")]
    fn possible_responses() -> crate::message::Responses {
        crate::message::Responses::typed("application/problem+json", crate::message::Type::described::<Problem<'_>>())
    }
}

#[cfg(feature = "openapi")]
impl schemars::JsonSchema for Problem<'_> {
    fn schema_name() -> std::borrow::Cow<'static, str> {
        "ProblemDetails".into()
    }

    fn json_schema(_: &mut schemars::SchemaGenerator) -> schemars::Schema {
        schemars::json_schema!({
            "description": "An error, as RFC 9457 describes it.",
            "type": "object",
            "properties": {
                "detail": { "type": "string" },
                "status": { "type": "integer" },
                "title": { "type": "string" },
                "type": { "type": "string" },
            },
            "required": ["detail", "status", "title", "type"],
        })
    }
}
