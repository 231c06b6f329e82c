//! What the directives share that read a format from a body while it streams.

use super::marshalling::{check_plain, shortened};
use crate::context::RequestContext;
use crate::message::{Body, BoxError, StatusError};
use crate::rejection::{Rejection, Rejections, RequestEntityExpected, UnsupportedRequestContentType};
use crate::result::{Error, Failure};
use http::StatusCode;
use http::header::CONTENT_TYPE;
use std::fmt::Display;

/// The request's `Content-Type`, which is empty if it is absent or not text.
pub(in crate::directives) fn content_type(cx: RequestContext<'_>) -> &str {
    cx.headers().get(CONTENT_TYPE).and_then(|value| str::from_utf8(value.as_bytes()).ok()).unwrap_or_default()
}

/// The rejections for a request whose body is of none of these media types.
pub(in crate::directives) fn refusal(cx: RequestContext<'_>, media_types: &[&'static str]) -> Error {
    if cx.is_body_empty() {
        return Error::reject(RequestEntityExpected::new());
    }
    let rejections = media_types.iter().map(|&name| Rejection::from(UnsupportedRequestContentType::new(name)));
    rejections.collect::<Rejections>().into()
}

/// Takes the body as a stream, unless it is still compressed.
pub(in crate::directives) fn take_plain_body(cx: RequestContext<'_>) -> Result<Body, Error> {
    check_plain(cx)?;
    cx.take_body()
}

/// The answer that a request's body gave when it broke.
pub(in crate::directives) fn unreadable(error: BoxError) -> StatusError {
    Failure::new(error).answer()
}

pub(in crate::directives) fn malformed_content(reason: String) -> StatusError {
    StatusError::new(StatusCode::BAD_REQUEST, format!("The request's content is malformed: {}", shortened(reason)))
}

pub(in crate::directives) fn too_large(reason: impl Display) -> StatusError {
    StatusError::new(StatusCode::PAYLOAD_TOO_LARGE, format!("The request's content is too large: {reason}."))
}
