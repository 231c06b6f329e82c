//! Sending a part of a response.

use crate::context::RequestContext;
use crate::dsl::Directive;
use crate::message::Response;
use crate::message::fields::known_length;
use crate::message::partial::{self, Skipping};
use crate::message::ranges::{self, MOST_RANGES, Wanted};
use crate::rejection::{Rejection, TooManyRanges, UnsatisfiableRange};
use crate::result::RouteResult;
use crate::tree::Verdict;
use http::header::ACCEPT_RANGES;
use http::{HeaderValue, Method, StatusCode};
use std::ops::Range;

/// Cuts a 200 to GET down to what `Range` asks for, and adds `Accept-Ranges`. The file routes do so by themselves.
///
/// Ranges are sorted, and those up to 80 bytes apart are merged. Several make a `multipart/byteranges`. More than 16
/// are rejected with [`TooManyRanges`], and a request with none inside the content with [`UnsatisfiableRange`].
///
/// The whole is sent if `Range` is malformed, if `If-Range` does not match the response's `ETag` or `Last-Modified`,
/// or if the length is unknown. A stream can state its length in `Content-Length`; it is read up to the last range.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = with_range_support().complete("0123456789");
/// let part = testkit::get("/").header("range", "bytes=-3").run(&route);
/// assert_eq!((part.text(), part.header("content-range")), ("789", Some("bytes 7-9/10")));
/// assert_eq!(testkit::get("/").header("range", "bytes=10-").run(&route).status(), 416);
/// ```
#[doc(alias = "withRangeSupport")]
#[track_caller]
pub fn with_range_support() -> Directive {
    Directive::from_after("with_range_support", |cx, result| match result {
        RouteResult::Complete(mut response) => match cut(cx, &mut response) {
            Ok(()) => Verdict::Complete(response),
            Err(rejection) => Verdict::Stop(rejection.into()),
        },
        other => other.into(),
    })
    .answering(&[206, 416])
}

fn cut(cx: RequestContext<'_>, response: &mut Response) -> Result<(), Rejection> {
    if let Some(length) = known_length(response)
        && let Some(ranges) = offer_ranges(cx, response, length)?
    {
        let source = Skipping::new(std::mem::take(response.body_mut()));
        partial::answer(response, source, &ranges, length);
    }
    Ok(())
}

/// Says that ranges of these `length` bytes are served, and gives those to send in place of the whole.
pub(in crate::directives) fn offer_ranges(
    cx: RequestContext<'_>,
    response: &mut Response,
    length: u64,
) -> Result<Option<Vec<Range<u64>>>, Rejection> {
    if response.status() != StatusCode::OK || !matches!(*cx.method(), Method::GET | Method::HEAD) {
        return Ok(None);
    }
    let unit = response.headers_mut().entry(ACCEPT_RANGES).or_insert(const { HeaderValue::from_static("bytes") });
    if unit == "none" || cx.method() == Method::HEAD {
        return Ok(None);
    }
    match ranges::wanted(cx.headers(), response.headers(), length) {
        Wanted::Whole => Ok(None),
        Wanted::Parts(ranges) => Ok(Some(ranges)),
        Wanted::Unsatisfiable => Err(UnsatisfiableRange::new(length).into()),
        Wanted::TooMany => Err(TooManyRanges::new(MOST_RANGES).into()),
    }
}
