//! Hands a request to a tower service.

pub use crate::context::OriginalUri;
use crate::context::RequestContext;
use crate::dsl::{Directive, Route};
use crate::engine::shallow;
use crate::message::{Body, BoxError, FromMount, MountedHead, Offer, Redirect, Reply, Response};
use crate::result::{Error, Failure};
use crate::tree::{Action, Ending, Run, Step, Verdict};
use http::header::LOCATION;
use http::request::Parts;
use http::{Method, Request, StatusCode, Uri};
use pathrail_matcher::__private::Stack;
use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, utf8_percent_encode};
use std::future::poll_fn;
use std::pin::pin;
use std::sync::Arc;
use tower_service::Service;

/// What a rewritten path may hold, though the path of a target cannot.
const NOT_IN_PATH: &AsciiSet = &CONTROLS.add(b' ').add(b'#').add(b'<').add(b'>').add(b'?').add(b'`');

/// Lets a `tower::Service` answer, whatever values are in scope. The service is cloned for each request.
///
/// The service gets the unmatched path with the query, and `/` if nothing is left. It gets the headers,
/// the body as a stream under the size limit, and the extensions, with an [`OriginalUri`] and the
/// [`Connection`](crate::Connection) added. Its response is final, even a 404; its error is a failure.
///
/// If the service redirects to its own path with a trailing slash added or removed, as a file server
/// does for a folder, the prefix is put back. Any other `Location` is left alone.
///
/// A file server reads `//private/x` and `/private%2Fx` as `/private/x`. So if an earlier branch takes such a path only
/// in its plain spelling, the service is not called, and the request is "not found".
///
/// It also rejects as "not found" if the prefix ends inside a segment or the target has no path, and with
/// [`RequestEntityTooLarge`](crate::rejection::RequestEntityTooLarge) if the announced length is past the limit.
///
/// ```
/// use pathrail::RouteService;
/// use pathrail::prelude::*;
///
/// let service = RouteService::new(extract(|cx| cx.uri().to_string()).handle(|target: String| target));
/// let route = path_prefix("api").to(mount(service));
/// assert_eq!(testkit::get("/api/users?page=2").run(&route).text(), "/users?page=2");
/// assert_eq!(testkit::get("/api").run(&route).text(), "/");
/// assert_eq!(testkit::get("/apiary").run(&route).rejections(), []);
/// ```
#[doc(alias = "nest", alias = "nest_service")]
#[track_caller]
pub fn mount<Outer>(
    service: impl Service<Request<Body>, Response: Reply, Error: Into<BoxError>, Future: Send>
    + Clone
    + Send
    + Sync
    + 'static,
) -> Route<Outer> {
    let undisguised = Directive::<()>::from_action("mount", Action::Undisguised(Arc::default()));
    undisguised.around_route(Route::from_run("mount", Ending::Mounted, Offer::UNKNOWN, Mounted(service)))
}

struct Mounted<S>(S);

impl<S> Run for Mounted<S>
where
    S: Service<Request<Body>, Response: Reply, Error: Into<BoxError>, Future: Send> + Clone + Send + Sync + 'static,
{
    fn run<'r>(&'r self, &cx: &RequestContext<'r>, _: &mut Stack<'r>) -> Step<'r, Verdict> {
        let Some(path) = inner_path(cx) else { return Step::Ready(Verdict::Decline) };
        let (body, mut service) = match cx.take_body() {
            Ok(body) => (body, self.0.clone()),
            Err(error) => return Step::Ready(Verdict::Stop(error)),
        };
        // With the box made first, the future is written in place.
        let future = Box::write(Box::new_uninit(), async move {
            if let Err(error) = poll_fn(|task| service.poll_ready(task)).await {
                return Verdict::Stop(Failure::new(error).into());
            }
            let call = pin!(match inner_head(cx, path) {
                Ok(head) => service.call(Request::from_parts(head, body)),
                Err(error) => return Verdict::Stop(error),
            });
            match shallow(call).await {
                Ok(Ok(reply)) => Verdict::Complete(outer_response(reply.into_response(), cx, path)),
                Ok(Err(error)) => Verdict::Stop(Failure::new(error).into()),
                Err(too_deep) => Verdict::Stop(too_deep.into()),
            }
        });
        Step::Pending(Box::into_pin(future))
    }
}

#[inline(always)]
fn outer_response(mut response: Response, cx: RequestContext<'_>, path: &str) -> Response {
    if let Some(redirect) = slash_redirect(&response, cx.uri(), path) {
        response.headers_mut().insert(LOCATION, redirect.into_location());
    }
    if cx.method() == Method::HEAD || response.status() == StatusCode::METHOD_NOT_ALLOWED {
        response.extensions_mut().insert(FromMount);
    }
    response
}

/// The unmatched path as a whole one, unless it starts inside a segment.
fn inner_path<'r>(cx: RequestContext<'r>) -> Option<&'r str> {
    let (whole, rest) = (cx.uri().path(), cx.unmatched);
    match whole.strip_suffix(rest) {
        _ if !whole.starts_with('/') => None,
        _ if rest.starts_with('/') => Some(rest),
        _ if rest.is_empty() => Some("/"),
        Some(prefix) if prefix.ends_with('/') => Some(&whole[prefix.len() - 1..]),
        _ => None,
    }
}

#[inline]
fn inner_head(cx: RequestContext<'_>, path: &str) -> Result<Parts, Error> {
    let mut head = cx.head().clone();
    cx.introduce(&mut head.extensions);
    if cx.exchange.head.method == Method::HEAD {
        head.extensions.insert(MountedHead);
    }
    if path != cx.uri().path() {
        let mut target = utf8_percent_encode(path, NOT_IN_PATH).to_string();
        target.extend(cx.uri().query().into_iter().flat_map(|query| ["?", query]));
        let mut parts = head.uri.into_parts();
        parts.path_and_query = Some(target.try_into()?);
        head.uri = Uri::from_parts(parts)?;
    }
    Ok(head)
}

/// The same redirect for the `outer` target, if `response` only flips the trailing slash of `inner_path`.
fn slash_redirect(response: &Response, outer: &Uri, inner_path: &str) -> Option<Redirect> {
    let location = response.status().is_redirection().then(|| response.headers().get(LOCATION))??;
    let location = Uri::try_from(location.as_bytes()).ok()?;
    if location.authority().is_some()
        && (location.scheme(), location.authority()) != (outer.scheme(), outer.authority())
    {
        return None;
    }
    // The service may have spelt the path with other escapes than it was given.
    let is = |a: &str, b: &str| percent_decode_str(a).eq(percent_decode_str(b));
    let (path, base) = (location.path(), outer.path());
    let flipped = match inner_path.strip_suffix('/') {
        None if is(path.strip_suffix('/')?, inner_path) => format!("{base}/"),
        Some(shorter) if is(path, shorter) => base.strip_suffix('/')?.to_owned(),
        _ => return None,
    };
    Some(Redirect::within_origin(flipped, location.query(), response.status()))
}
