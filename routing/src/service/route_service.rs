use super::head::HeadEndpoints;
use super::respond::{Settings, respond};
use crate::context::{Connection, Exchange, RequestBody};
use crate::dsl::Route;
use crate::message::{BoxError, Response};
use crate::tree::End;
use http::Request;
use std::fmt;
use std::sync::Arc;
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

    /// Sets whether `get` also answers HEAD, where no `head` takes the request. On by default.
    ///
    /// Put a `head` in front of its path's `get`. Behind it, it still comes first if plain path directives lead to
    /// it, but should it then reject, the route is run a second time for `get`.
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

    /// Sets whether responses carry [`Body::matched_template`](crate::Body::matched_template) for outer tower layers. Off by default.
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
        let (head, body) = request.into_parts();
        respond(&*self.0, Exchange::new(head, RequestBody::new(body), connection))
    }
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
