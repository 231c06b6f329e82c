//! Directives that extract a value.

use crate::context::{Context, RequestContext};
use crate::dsl::Directive;
use crate::result::Error;
use pathrail_matcher::UriPath;
use pathrail_matcher::value::Rest;

/// Extracts what `function` makes of the request.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = extract(|cx| cx.headers().len()).handle(|count: usize| format!("{count} headers"));
/// assert_eq!(testkit::get("/").header("a", "b").run(&route).text(), "1 headers");
/// ```
#[doc(alias = "textract")]
#[track_caller]
pub fn extract<T: Send + 'static>(
    function: impl Fn(RequestContext<'_>) -> T + Send + Sync + 'static,
) -> Directive<(T,)> {
    Directive::from_filter("extract", move |cx| Ok((function(*cx),)))
}

/// Extracts the whole [`RequestContext`]. With [`Directive::try_map`] or [`Directive::require`], this
/// is how to write a directive that may reject or wait.
///
/// ```
/// use pathrail::prelude::*;
///
/// fn body_size() -> Directive<(usize,)> {
///     extract_request_context().try_map(async |cx: RequestContext<'_>| cx.body_bytes().await.map(|body| body.len()))
/// }
///
/// let route = body_size().handle(|size: usize| size.to_string());
/// assert_eq!(testkit::post("/").body("four").run(&route).text(), "4");
/// ```
#[doc(alias = "extractRequestContext")]
#[track_caller]
pub fn extract_request_context() -> Directive<(Context,)> {
    Directive::from_value("extract_request_context", |cx| (cx,))
}

/// Extracts the part of the path that no directive has consumed.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = (path_prefix("api") & extract_unmatched_path()).handle(|rest: UriPath<'_>| rest.to_string());
/// assert_eq!(testkit::get("/apiary").run(&route).text(), "ary");
/// ```
#[doc(alias = "extractUnmatchedPath")]
#[track_caller]
pub fn extract_unmatched_path() -> Directive<(Rest,)> {
    Directive::from_value("extract_unmatched_path", |cx| (cx.unmatched_path(),))
}

/// Extracts the part of the path that directives have consumed.
///
/// It fails if the unmatched path is no longer the end of the request's, as under `path_suffix`.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = (path_prefix("users" / int()) & extract_matched_path()).handle(|_: i32, path: UriPath<'_>| path.to_string());
/// assert_eq!(testkit::get("/users/7/posts").run(&route).text(), "/users/7");
/// ```
#[doc(alias = "extractMatchedPath")]
#[track_caller]
pub fn extract_matched_path() -> Directive<(Rest,)> {
    Directive::from_filter("extract_matched_path", |cx| match cx.uri().path().strip_suffix(cx.unmatched) {
        Some(matched) => Ok((UriPath::new(matched),)),
        None => Err(Error::from("there is no matched path, because the unmatched path was rewritten")),
    })
}
