//! An empty response as a rejection.

use crate::context::RequestContext;
use crate::dsl::Directive;
use crate::message::{FromMount, Response};
use crate::result::RouteResult;
use crate::tree::Verdict;
use http::Method;
use http::header::CONTENT_LENGTH;
use http_body::Body as _;

/// Turns a 200 or 204 whose body is known or stated to be empty into the rejection "not found".
///
/// Other statuses, such as a redirect's, say something even without a body.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = (reject_empty_response() & path(int())).handle(|n: i32| "*".repeat(n.min(5) as usize));
/// assert_eq!(testkit::get("/2").run(&route).text(), "**");
/// assert_eq!(testkit::get("/0").run(&route).status(), 404);
/// ```
#[doc(alias = "rejectEmptyResponse")]
#[track_caller]
pub fn reject_empty_response() -> Directive {
    Directive::from_after("reject_empty_response", |cx, result| match result {
        RouteResult::Complete(response)
            if matches!(response.status().as_u16(), 200 | 204) && is_empty(&response, cx) =>
        {
            Verdict::Decline
        }
        other => other.into(),
    })
}

/// A mounted service's answer to HEAD has no body, whatever GET would get, so only its stated length tells.
fn is_empty(response: &Response, cx: RequestContext<'_>) -> bool {
    let stated = response.headers().get(CONTENT_LENGTH).and_then(|length| length.to_str().ok()?.parse::<u64>().ok());
    let is_stripped = cx.method() == Method::HEAD && response.status() == 200;
    match (stated, response.body().size_hint().exact()) {
        (_, Some(1..)) => false,
        (Some(length), _) if is_stripped || !response.body().is_end_stream() => length == 0,
        _ if is_stripped && response.extensions().get::<FromMount>().is_some() => false,
        (_, known) => known == Some(0) || response.body().is_end_stream(),
    }
}
