//! Directives that change the request on its way in, or the result on its way out.

use crate::context::RequestContext;
use crate::dsl::{Directive, Outcome, Start};
use crate::message::{BoxFuture, Response};
use crate::rejection::RejectionKind;
use crate::result::RouteResult;
use crate::tree::Action;
use std::fmt;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};

/// Gives the inner route another context.
///
/// ```
/// use pathrail::prelude::*;
///
/// let lower_case = map_request_context(|cx| cx.with_unmatched_path(cx.unmatched_path().raw().to_lowercase()));
/// assert_eq!(testkit::get("/ABC").run(&(lower_case & path("abc")).complete("found")).text(), "found");
/// ```
#[doc(alias = "mapRequestContext")]
#[track_caller]
pub fn map_request_context(
    map: impl Fn(RequestContext<'_>) -> RequestContext<'_> + Send + Sync + 'static,
) -> Directive {
    Directive::from_filter("map_request_context", move |cx| {
        *cx = map(*cx);
        Ok(())
    })
}

/// Changes the inner route's response. Rejections and failures pass untouched.
///
/// ```
/// use pathrail::http::StatusCode;
/// use pathrail::prelude::*;
///
/// let route = map_response(|response| (StatusCode::ACCEPTED, response).into_response()).complete("later");
/// assert_eq!(testkit::get("/").run(&route).status(), 202);
/// ```
#[doc(alias = "mapResponse", alias = "mapResponseEntity", alias = "mapResponseHeaders")]
#[track_caller]
pub fn map_response(map: impl Fn(Response) -> Response + Send + Sync + 'static) -> Directive {
    Directive::from_response_map("map_response", map)
}

/// Changes the inner route's result, whichever of the three it is. Equal rejections appear once.
///
/// ```
/// use pathrail::prelude::*;
///
/// let forgiving = map_route_result(|result| match result {
///     RouteResult::Failed(_) => RouteResult::Rejected(Rejections::new()),
///     other => other,
/// });
/// assert_eq!(testkit::get("/").run(&forgiving.to(fail("boom")).or(complete("spare"))).text(), "spare");
/// ```
#[doc(alias = "mapRouteResult", alias = "mapRouteResultPF")]
#[track_caller]
pub fn map_route_result<R: Outcome>(map: impl Fn(RouteResult) -> R + Send + Sync + 'static) -> Directive {
    Directive::from_after("map_route_result", move |_, result| map(result).into_verdict())
}

/// Once it is passed, cancels every rejection of type `T` for which `cancels` holds, of earlier and
/// later branches too, up to the nearest rejection handler.
///
/// ```
/// use pathrail::prelude::*;
/// use pathrail::rejection::UnsupportedMethod;
///
/// let route = post().complete("posted").or(cancel_rejections(|_: &UnsupportedMethod| true).to(not_found()));
/// assert_eq!(testkit::get("/").run(&route).status(), 404);
/// ```
#[doc(alias = "cancelRejections", alias = "cancelRejection")]
#[track_caller]
pub fn cancel_rejections<T: RejectionKind>(cancels: impl Fn(&T) -> bool + Send + Sync + 'static) -> Directive {
    Directive::from_ops(Vec::new())
        .cancelling("cancel_rejections", move |rejection| rejection.downcast_ref().is_some_and(&cancels))
}

/// The inner route of an [`around`]. It starts when it is awaited.
#[must_use = "the inner route does not run until it is awaited"]
pub struct InnerRoute<'r>(BoxFuture<'r, RouteResult>);

impl Future for InnerRoute<'_> {
    type Output = RouteResult;

    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<RouteResult> {
        self.0.as_mut().poll(cx).map(|mut result| {
            if let RouteResult::Rejected(rejections) = &mut result {
                rejections.remove_duplicates();
            }
            result
        })
    }
}

impl fmt::Debug for InnerRoute<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("InnerRoute")
    }
}

/// Runs an async function around the inner route: middleware. It may await the route, race it, or skip it.
///
/// The function is `async |cx: RequestContext<'_>, inner: InnerRoute<'_>| -> impl Outcome`. It is
/// cloned for each request, and the directive costs three allocations.
///
/// ```
/// use pathrail::prelude::*;
/// use std::time::Instant;
///
/// let timed = around(async |cx: RequestContext<'_>, inner: InnerRoute<'_>| {
///     let start = Instant::now();
///     let result = inner.await;
///     println!("{} took {:?}", cx.uri(), start.elapsed());
///     result
/// });
/// assert_eq!(testkit::get("/").run(&timed.complete("ok")).text(), "ok");
/// ```
#[doc(alias = "mapInnerRoute", alias = "mapRouteResultWith", alias = "mapRouteResultFuture", alias = "middleware")]
#[track_caller]
pub fn around<F, R>(function: F) -> Directive
where
    F: for<'r> Start<(RequestContext<'r>, InnerRoute<'r>), Output = R> + Clone + Send + Sync + 'static,
    R: Outcome,
{
    Directive::from_action(
        "around",
        Action::Around(Arc::new(move |cx, inner| {
            let function = function.clone();
            Box::pin(async move { function.start((cx, InnerRoute(inner))).await.into_verdict() })
        })),
    )
}
