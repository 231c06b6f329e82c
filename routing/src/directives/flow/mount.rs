//! Hands a request to a tower service.

use crate::context::RequestContext;
use crate::dsl::{Directive, Route};
use crate::engine::shallow;
use crate::message::{Body, BoxError, FromMount, MountedHead, Offer, Redirect, Reply, Response};
use crate::result::{Error, Failure};
use crate::tree::{Action, Ending, Run, Step, Verdict};
use http::header::LOCATION;
use http::{Method, Request, StatusCode, Uri};
use pathrail_matcher::__private::Stack;
use percent_encoding::{AsciiSet, CONTROLS, percent_decode_str, utf8_percent_encode};
use std::future::poll_fn;
use std::pin::pin;
use std::sync::Arc;
use tower_service::Service;

/// What a rewritten path may hold, though the path of a target cannot.
const NOT_IN_PATH: &AsciiSet = &CONTROLS.add(b' ').add(b'#').add(b'<').add(b'>').add(b'?').add(b'`');

/// The request's target before any [`mount`] took a prefix off it. Mounted services find it in the extensions.
///
/// ```
/// use pathrail::RouteService;
/// use pathrail::prelude::*;
///
/// let inner = attribute::<OriginalUri>().handle(|original: &OriginalUri| original.0.to_string());
/// let route = path_prefix("old").to(mount(RouteService::new(inner)));
/// assert_eq!(testkit::get("/old/a?b").run(&route).text(), "/old/a?b");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OriginalUri(pub Uri);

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
#[doc(alias = "nest", alias = "nest_service", alias = "layer")]
#[doc(alias = "getFromFile", alias = "getFromDirectory", alias = "withRangeSupport", alias = "conditional")]
#[doc(alias = "cors", alias = "encodeResponse", alias = "encodeResponseWith")]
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
        let service = self.0.clone();
        Step::Pending(Box::pin(
            async move { call(service, cx, path).await.map_or_else(Verdict::Stop, Verdict::Complete) },
        ))
    }
}

async fn call<S>(mut service: S, cx: RequestContext<'_>, path: &str) -> Result<Response, Error>
where
    S: Service<Request<Body>, Response: Reply, Error: Into<BoxError>>,
{
    let request = inner_request(cx, path)?;
    poll_fn(|task| service.poll_ready(task)).await.map_err(Failure::new)?;
    let mut response = shallow(pin!(service.call(request))).await?.map_err(Failure::new)?.into_response();
    if let Some(redirect) = slash_redirect(&response, cx.uri(), path) {
        response.headers_mut().insert(LOCATION, redirect.into_location());
    }
    if cx.method() == Method::HEAD || response.status() == StatusCode::METHOD_NOT_ALLOWED {
        response.extensions_mut().insert(FromMount);
    }
    Ok(response)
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

fn inner_request(cx: RequestContext<'_>, path: &str) -> Result<Request<Body>, Error> {
    let mut head = cx.head().clone();
    head.extensions.get_or_insert_with(|| OriginalUri(cx.uri().clone()));
    head.extensions.insert(cx.connection());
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
    Ok(Request::from_parts(head, cx.take_body()?))
}

/// The same redirect for the `outer` target, if `response` only flips the trailing slash of `inner_path`.
fn slash_redirect(response: &Response, outer: &Uri, inner_path: &str) -> Option<Redirect> {
    let location = response.headers().get(LOCATION).filter(|_| response.status().is_redirection())?;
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
