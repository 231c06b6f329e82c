//! Directives that extract a value.

use crate::context::{Context, RequestContext};
use crate::dsl::Directive;
use crate::result::Error;
use crate::tree::Step;
use http::Uri;
use http::request::Parts;
use pathrail_matcher::value::{Borrowed, Kind, Rest, Text};
use pathrail_matcher::{Encoded, UriPath};
use std::any::type_name;
use std::sync::Arc;

/// Always passes, and extracts nothing.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = |read_only: bool| if read_only { get() } else { pass() }.complete("ok");
/// assert_eq!(testkit::post("/").run(&route(false)).status(), 200);
/// assert_eq!(testkit::post("/").run(&route(true)).status(), 405);
/// ```
pub fn pass() -> Directive {
    Directive::from_ops(Vec::new())
}

/// Extracts a clone of `value`. To lend a value instead, use [`state`].
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = (path(int()) | path("latest") & provide(9)).handle(|version: i32| version.to_string());
/// assert_eq!(testkit::get("/latest").run(&route).text(), "9");
/// ```
#[doc(alias = "tprovide")]
#[track_caller]
pub fn provide<T: Clone + Send + Sync + 'static>(value: T) -> Directive<(T,)> {
    Directive::from_value("provide", move |_| (value.clone(),))
}

/// Keeps `value` in the route and lends it to handlers as `&T`, with no clone, lock or allocation.
///
/// Clones of the directive share the one value. To share it with other code too, such as an
/// authenticator, pass an `Arc<T>`: handlers still take `&T`, or `&Arc<dyn Trait>` for a trait object.
///
/// ```
/// use pathrail::prelude::*;
/// use std::sync::atomic::{AtomicU32, Ordering::Relaxed};
///
/// let route = state(AtomicU32::new(0)).to(concat([
///     post().handle(|hits: &AtomicU32| hits.fetch_add(1, Relaxed).to_string()),
///     get().handle(async |hits: &AtomicU32| hits.load(Relaxed).to_string()),
/// ]));
/// testkit::post("/").run(&route);
/// assert_eq!(testkit::get("/").run(&route).text(), "1");
/// ```
#[doc(alias = "with_state")]
#[track_caller]
pub fn state<T: Send + Sync + 'static>(value: T) -> Directive<(Borrowed<T>,)> {
    Directive::from_lender("state", value, |value, _| (value,))
}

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
    Directive::from_filter("extract", move |cx| Ok((function(*cx),))).infallible()
}

/// Like [`extract`], for a function that may reject or fail.
///
/// ```
/// use pathrail::prelude::*;
///
/// let port = try_extract(|cx| cx.uri().port_u16().ok_or(Error::not_found()));
/// let route = port.handle(|port: u16| port.to_string());
/// assert_eq!(testkit::get("http://a.example:81/").run(&route).text(), "81");
/// assert_eq!(testkit::get("/").run(&route).status(), 404);
/// ```
#[track_caller]
pub fn try_extract<T: Send + 'static>(
    function: impl Fn(RequestContext<'_>) -> Result<T, Error> + Send + Sync + 'static,
) -> Directive<(T,)> {
    Directive::from_filter("try_extract", move |cx| Ok((function(*cx)?,)))
}

/// Like [`try_extract`], for a check that extracts nothing.
///
/// ```
/// use pathrail::prelude::*;
/// use pathrail::rejection::AuthorizationFailed;
///
/// let local = guard(|cx| match cx.connection().peer() {
///     Some(peer) if peer.ip().is_loopback() => Ok(()),
///     _ => Err(Error::reject(AuthorizationFailed::new())),
/// });
/// assert_eq!(testkit::get("/").run(&local.complete("metrics")).status(), 403);
/// ```
#[track_caller]
pub fn guard(check: impl Fn(RequestContext<'_>) -> Result<(), Error> + Send + Sync + 'static) -> Directive {
    Directive::from_filter("guard", move |cx| check(*cx))
}

/// Extracts the whole [`RequestContext`]. With [`Directive::try_map`] or [`Directive::require`], this
/// is how to write a directive that waits.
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
    Directive::from_filter("extract_request_context", |cx| Ok((*cx,))).infallible()
}

/// Lends all of the request but its body, as `&http::request::Parts`.
///
/// ```
/// use pathrail::http::request::Parts;
/// use pathrail::prelude::*;
///
/// let route = extract_request_head().handle(|head: &Parts| format!("{} {:?}", head.method, head.version));
/// assert_eq!(testkit::put("/").run(&route).text(), "PUT HTTP/1.1");
/// ```
#[doc(alias = "extractRequest", alias = "extract_request")]
#[track_caller]
pub fn extract_request_head() -> Directive<(Borrowed<Parts>,)> {
    Directive::from_value("extract_request_head", |cx| (cx.head(),))
}

/// Lends the request's target, with its dot segments removed, as `&http::Uri`.
///
/// ```
/// use pathrail::http::Uri;
/// use pathrail::prelude::*;
///
/// let route = extract_uri().handle(|uri: &Uri| uri.to_string());
/// assert_eq!(testkit::get("/a/../b?c").run(&route).text(), "/b?c");
/// ```
#[doc(alias = "extractUri")]
#[track_caller]
pub fn extract_uri() -> Directive<(Borrowed<Uri>,)> {
    Directive::from_value("extract_uri", |cx| (cx.uri(),))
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
    Directive::from_filter("extract_unmatched_path", |cx| Ok((cx.unmatched_path(),))).infallible()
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

/// Extracts the template of the path directives passed so far. It is empty in front of the first.
///
/// ```
/// use pathrail::prelude::*;
///
/// let user = path_prefix("api") & path("users" / int()).ignore_values();
/// let route = (user & extract_matched_template()).handle(|template: &str| template.to_owned());
/// assert_eq!(testkit::get("/api/users/7").run(&route).text(), "/api/users/{int}");
/// ```
#[doc(alias = "MatchedPath")]
#[track_caller]
pub fn extract_matched_template() -> Directive<(Text,)> {
    Directive::from_filter("extract_matched_template", |cx| {
        Ok((Encoded::plain(cx.matched_template().unwrap_or_default()),))
    })
}

impl Directive {
    /// Extracts again what the nearest [`state`] of this type around it holds, so that a directive's function can borrow it.
    ///
    /// A state of `Arc<T>` is found as `T` too. Without such a state, the request fails with a logged 500.
    ///
    /// ```
    /// use pathrail::prelude::*;
    ///
    /// struct Db {
    ///     token: String,
    /// }
    ///
    /// fn signed_in() -> Directive {
    ///     Directive::outer_state::<Db>().authenticate_bearer("api", |db: &Db, token: Secret| token.verify(&db.token))
    /// }
    ///
    /// let route = state(Db { token: "t0k".into() }).to((path("me") & signed_in()).handle(|_: &Db| "welcome"));
    /// assert_eq!(testkit::get("/me").header("authorization", "Bearer t0k").run(&route).text(), "welcome");
    /// ```
    #[track_caller]
    pub fn outer_state<T: Send + Sync + 'static>() -> Directive<(Borrowed<T>,)> {
        let find = Directive::from_step("outer_state", false, (), |(), _, stack| {
            let found = stack
                .find_borrowed(|any| any.downcast_ref::<T>().or_else(|| any.downcast_ref::<Arc<T>>().map(|it| &**it)));
            Step::Ready(found.map(|state| Borrowed::<T>::store(state, stack)).ok_or_else(|| {
                format!(
                    "`outer_state` finds no `{0}`; put `state(..)` of a `{0}` around it, and keep its value",
                    type_name::<T>()
                )
                .into()
            }))
        });
        find.infallible()
    }
}
