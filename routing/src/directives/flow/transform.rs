//! Directives that change the request on its way in, or the result on its way out.

use crate::context::RequestContext;
use crate::dsl::{Directive, Outcome, Start};
use crate::message::{BoxFuture, Response};
use crate::rejection::{Cancel, Rejection, RejectionKind, Rejections};
use crate::result::RouteResult;
use crate::tree::{Action, Need, Verdict};
use http::request::Parts;
use pathrail_matcher::UriPath;
use std::fmt;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};

/// Gives the inner route another context.
///
/// ```
/// use pathrail::prelude::*;
///
/// let filled = map_request_context(|cx| if cx.is_body_empty() { cx.with_body("nothing") } else { cx });
/// let route = (filled & body_text()).handle(|text: String| text);
/// assert_eq!(testkit::post("/").run(&route).text(), "nothing");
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
    .needing(Need::Rewrite)
}

/// Lets `change` edit a copy of the request's head, which only the inner route sees.
///
/// A new URI does not change the unmatched path; [`map_unmatched_path`] does.
///
/// ```
/// use pathrail::http::Method;
/// use pathrail::prelude::*;
///
/// let route = (map_request(|head| head.method = Method::POST) & post()).complete("posted");
/// assert_eq!(testkit::get("/").run(&route).text(), "posted");
/// ```
#[doc(alias = "mapRequest")]
#[track_caller]
pub fn map_request(change: impl Fn(&mut Parts) + Send + Sync + 'static) -> Directive {
    Directive::from_filter("map_request", move |cx| {
        let mut head = cx.head().clone();
        change(&mut head);
        *cx = cx.with_head(head);
        Ok(())
    })
    .needing(Need::Rewrite)
}

/// Gives the inner route another path to match. What `map` returns is taken as percent-encoded text.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = (map_unmatched_path(|path| path.raw().to_lowercase()) & path("abc")).complete("found");
/// assert_eq!(testkit::get("/ABC").run(&route).text(), "found");
/// ```
#[doc(alias = "mapUnmatchedPath")]
#[track_caller]
pub fn map_unmatched_path(map: impl Fn(UriPath<'_>) -> String + Send + Sync + 'static) -> Directive {
    Directive::from_filter("map_unmatched_path", move |cx| {
        *cx = cx.with_unmatched_path(map(cx.unmatched_path()));
        Ok(())
    })
    .needing(Need::Rewrite)
}

/// Changes the inner route's response. Rejections and failures pass untouched.
///
/// ```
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

/// Shows `observe` each response of the inner route, with the [template](RequestContext::matched_template)
/// of the branch that made it. It allocates nothing, so it suits metrics. The context's unmatched path is empty.
///
/// To see the answers to rejections and failures too, [`seal`](crate::seal) the inner route.
///
/// ```
/// use pathrail::prelude::*;
///
/// let (sender, seen) = std::sync::mpsc::channel();
/// let metrics = on_response(move |cx, response| {
///     let _ = sender.send(format!("{:?} {}", cx.matched_template(), response.status().as_u16()));
/// });
/// let route = metrics.to(seal(path("users" / int().named("id")).complete("a user")));
/// testkit::get("/users/7").run(&route);
/// testkit::get("/nope").run(&route);
/// assert_eq!(seen.try_iter().collect::<Vec<_>>(), [r#"Some("/users/{id}") 200"#, "None 404"]);
/// ```
#[doc(alias = "metrics", alias = "MatchedPath")]
#[track_caller]
pub fn on_response(observe: impl Fn(RequestContext<'_>, &Response) + Send + Sync + 'static) -> Directive {
    Directive::from_response_change("on_response", move |cx, response| observe(cx, response))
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

/// Changes the inner route's rejections. Equal ones appear once, and cancellations are still pending.
///
/// ```
/// use pathrail::prelude::*;
///
/// let hidden = map_rejections(|_| Rejections::new());
/// assert_eq!(testkit::get("/").run(&(hidden & post()).complete("posted")).status(), 404);
/// ```
#[doc(alias = "mapRejections")]
#[track_caller]
pub fn map_rejections(map: impl Fn(Rejections) -> Rejections + Send + Sync + 'static) -> Directive {
    Directive::from_after("map_rejections", move |_, result| match result {
        RouteResult::Rejected(rejections) => map(rejections).into_verdict(),
        other => other.into(),
    })
}

/// Answers in the inner route's place if that rejects. `None` leaves the rejections as they are.
///
/// `recover` sees the list as [`map_rejections`] does. To wait, it returns a route with an async handler.
///
/// ```
/// use pathrail::prelude::*;
///
/// let recover = recover_rejections(|rejections| rejections.is_empty().then_some("the front page"));
/// let route = (recover & path("a") & post()).complete("posted");
/// assert_eq!(testkit::get("/b").run(&route).text(), "the front page");
/// assert_eq!(testkit::get("/a").run(&route).status(), 405);
/// ```
#[doc(alias = "recoverRejections", alias = "recoverRejectionsWith")]
#[track_caller]
pub fn recover_rejections<R: Outcome>(recover: impl Fn(&Rejections) -> R + Send + Sync + 'static) -> Directive {
    Directive::from_after("recover_rejections", move |_, result| {
        let RouteResult::Rejected(rejections) = &result else { return result.into() };
        match recover(rejections).into_verdict() {
            Verdict::Decline => result.into(),
            verdict => verdict,
        }
    })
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
    let cancels = move |rejection: &Rejection| rejection.downcast_ref().is_some_and(&cancels);
    Directive::from_action("cancel_rejections", Action::Cancel(Cancel::Matching(Arc::new(cancels))))
}

/// The inner route of an [`around`], which has an example. It starts when it is awaited.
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
#[doc(alias = "mapInnerRoute", alias = "mapRouteResultWith", alias = "mapRouteResultWithPF")]
#[doc(alias = "mapRouteResultFuture", alias = "middleware")]
#[track_caller]
pub fn around<F, R>(function: F) -> Directive
where
    F: for<'r> Start<(RequestContext<'r>, InnerRoute<'r>), Output = R> + Clone + Send + Sync + 'static,
    R: Outcome,
{
    Directive::from_around("around", function, |function, cx, inner| {
        Box::pin(async move { function.clone().start((cx, InnerRoute(inner.run()))).await.into_verdict() })
    })
}
