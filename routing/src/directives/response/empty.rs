//! An empty response as a rejection.

use crate::dsl::Directive;
use crate::result::RouteResult;
use crate::tree::Verdict;
use http_body::Body as _;

/// Turns a 200 or 204 whose body is known to be empty into the rejection "not found".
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
    Directive::from_after("reject_empty_response", |_, result| match result {
        RouteResult::Complete(response)
            if matches!(response.status().as_u16(), 200 | 204) && response.body().is_end_stream() =>
        {
            Verdict::Decline
        }
        other => other.into(),
    })
}
