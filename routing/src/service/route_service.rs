use super::head::{self, HeadEndpoints};
use super::normalize::normalize;
use super::timeout::{Deadline, Timer};
use crate::context::{Connection, Exchange, MethodClass, RequestContext};
use crate::dsl::Route;
use crate::engine::{Indexed, Machine};
use crate::message::{Body, BoxError, Reply, Response, StatusError};
use crate::result::RouteResult;
use crate::tree::End;
use http::{Method, Request, StatusCode};
use std::any::Any;
use std::fmt;
use std::future::poll_fn;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::pin::pin;
use std::sync::Arc;
use std::task::Poll;
use std::time::Duration;

/// A sealed route, ready to serve: a `tower::Service` for requests with any body.
///
/// Making one builds the route's indexes; cloning one is cheap. For each request it refuses a
/// malformed escape in the path with 400, removes dot segments, runs the route, and applies the
/// standard handlers to what is left. A panic becomes a logged 500.
///
/// ```
/// use pathrail::prelude::*;
/// use pathrail::{Connection, RouteService, http};
///
/// # #[tokio::main] async fn main() {
/// let service = RouteService::new((path("a") & get()).complete("A")).automatic_options(true);
/// let request = http::Request::options("/a").body(String::new()).unwrap();
/// let response = service.respond(request, Connection::new()).await;
/// assert_eq!(response.headers()["allow"], "GET, HEAD, OPTIONS");
/// # }
/// ```
#[doc(alias = "toFunction", alias = "toFlow")]
#[derive(Clone)]
#[must_use]
pub struct RouteService(pub(super) Arc<Settings>);

#[derive(Clone)]
pub(super) struct Settings {
    root: End,
    head_endpoints: Arc<HeadEndpoints>,
    head_from_get: bool,
    automatic_options: bool,
    expose_template: bool,
    timeout: Option<Duration>,
    timer: Option<Timer>,
}

impl RouteService {
    /// Indexes and seals `route`.
    pub fn new(route: Route) -> Self {
        let root = route.node.into_indexed();
        Self(Arc::new(Settings {
            head_endpoints: Arc::new(HeadEndpoints::of(&root)),
            root: End::Concat(root),
            head_from_get: true,
            automatic_options: false,
            expose_template: false,
            timeout: Some(Duration::from_secs(20)),
            timer: None,
        }))
    }

    /// Sets whether `get` also answers HEAD, where the path has no `head` of its own. On by default.
    #[doc(alias = "transparent-head-requests")]
    pub fn head_from_get(mut self, on: bool) -> Self {
        Arc::make_mut(&mut self.0).head_from_get = on;
        self
    }

    /// Sets whether an OPTIONS request that would get a 405 gets a 204 with `Allow`. Off by default.
    pub fn automatic_options(mut self, on: bool) -> Self {
        Arc::make_mut(&mut self.0).automatic_options = on;
        self
    }

    /// Sets whether responses carry [`Body::matched_template`] for outer tower layers. Off by default.
    pub fn expose_matched_template(mut self, on: bool) -> Self {
        Arc::make_mut(&mut self.0).expose_template = on;
        self
    }

    /// Sets how long a route may wait before the request gets a 503. The default is 20 seconds.
    ///
    /// Time spent on an upload does not count, and [`with_request_timeout`](crate::with_request_timeout)
    /// changes it for one route. It has no effect without a [`timer`](Self::timer).
    pub fn request_timeout(mut self, timeout: impl Into<Option<Duration>>) -> Self {
        Arc::make_mut(&mut self.0).timeout = timeout.into();
        self
    }

    /// Supplies a runtime's sleep function, such as `tokio::time::sleep`. `pathrail-hyper` does this for you.
    pub fn timer<F>(mut self, sleep: impl Fn(Duration) -> F + Send + Sync + 'static) -> Self
    where
        F: Future<Output = ()> + Send + 'static,
    {
        Arc::make_mut(&mut self.0).timer = Some(Arc::new(move |duration| Box::pin(sleep(duration))));
        self
    }

    /// Answers one request. Routing a synchronous hit allocates nothing.
    #[inline]
    pub fn respond<B>(
        &self,
        request: Request<B>,
        connection: Connection,
    ) -> impl Future<Output = Response> + Send + use<'_, B>
    where
        B: http_body::Body<Error: Into<BoxError>> + Send + 'static,
    {
        respond(&*self.0, Exchange::new(request.map(Body::new), connection))
    }
}

#[expect(clippy::manual_async_fn, reason = "an async fn would hold its arguments twice")]
pub(super) fn respond<S>(settings: S, mut exchange: Exchange) -> impl Future<Output = Response> + Send
where
    S: std::ops::Deref<Target = Settings> + Send,
{
    async move {
        let settings = &*settings;
        let refusal = normalize(&mut exchange.head.uri).err();
        exchange.timeout = settings.timeout;
        let exchange = &exchange;
        let mut cx = RequestContext::new(exchange);
        let is_head = cx.class == MethodClass::HEAD;
        if is_head && settings.head_from_get && !settings.head_endpoints.contains(cx.unmatched) {
            cx.class = MethodClass::HEAD_OR_GET;
        }
        let mut deadline = Deadline::default();
        let mut response = match refusal {
            Some(refusal) => refusal.into_response(),
            None => loop {
                let mut machine = Machine::new(cx, Indexed);
                let result = {
                    let mut run = pin!(machine.run(&settings.root));
                    poll_fn(|task| {
                        let polled = catch_unwind(AssertUnwindSafe(|| match run.as_mut().poll(task) {
                            Poll::Pending => {
                                deadline.poll(settings.timer.as_ref(), exchange, task).map(RouteResult::Complete)
                            }
                            ready => ready,
                        }));
                        polled.unwrap_or_else(|panic| Poll::Ready(RouteResult::Complete(panicked(&*panic))))
                    })
                    .await
                };
                if cx.class == MethodClass::HEAD && settings.head_from_get && is_refused(&result) {
                    cx.class = MethodClass::HEAD_OR_GET;
                    continue;
                }
                let mut response = result.seal();
                if settings.expose_template {
                    response.body_mut().set_matched_template(machine.cx.template.cloned());
                }
                break response;
            },
        };
        if response.status() == StatusCode::METHOD_NOT_ALLOWED {
            head::complete_allow(&mut response, settings.head_from_get, settings.automatic_options);
            if settings.automatic_options && exchange.head.method == Method::OPTIONS {
                response = head::options(response);
            }
        }
        if is_head {
            head::strip_body(&mut response, cx.class == MethodClass::HEAD_OR_GET);
        }
        response
    }
}

fn is_refused(result: &RouteResult) -> bool {
    match result {
        RouteResult::Complete(response) => response.status() == StatusCode::METHOD_NOT_ALLOWED,
        RouteResult::Rejected(_) => true,
        RouteResult::Failed(_) => false,
    }
}

#[cold]
fn panicked(panic: &(dyn Any + Send)) -> Response {
    let message = panic.downcast_ref::<String>().map(String::as_str).or_else(|| panic.downcast_ref().copied());
    tracing::error!(panic = ?message.unwrap_or("no message"), "a route panicked");
    StatusError::internal().into_response()
}

impl From<Route> for RouteService {
    fn from(route: Route) -> Self {
        Self::new(route)
    }
}

impl fmt::Debug for RouteService {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RouteService")
            .field("head_from_get", &self.0.head_from_get)
            .field("automatic_options", &self.0.automatic_options)
            .finish_non_exhaustive()
    }
}
