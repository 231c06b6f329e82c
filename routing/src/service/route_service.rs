use super::head::HeadEndpoints;
use super::respond::{Settings, respond};
use crate::compiler::compile;
use crate::context::{Budget, Connection, Exchange, RequestBody, Timeout};
use crate::dsl::Route;
use crate::message::{Body, BoxError, Response, StatusError};
use crate::rejection::Implied;
use crate::sharded::Sharded;
use http::Request;
use http::request::Parts;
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
pub struct RouteService(pub(super) Arc<Sharded<Arc<Settings>>>);

impl RouteService {
    /// Indexes and seals `route`.
    pub fn new(route: Route) -> Self {
        let settings = Settings {
            root: compile(&route.node),
            head_endpoints: Arc::new(HeadEndpoints::of(&route.node)),
            implied: Implied { head: true, options: false },
            expose_template: false,
            timeout: Timeout::new(Some(Duration::from_secs(20))),
            timer: None,
            budget: None,
        };
        Self::from_settings(settings).body_budget(96 << 20)
    }

    fn from_settings(settings: Settings) -> Self {
        Self(Arc::new(Sharded::new(Arc::new(settings))))
    }

    fn changed(self, change: impl FnOnce(&mut Settings)) -> Self {
        let mut settings = Settings::clone(&self.0);
        change(&mut settings);
        Self::from_settings(settings)
    }

    /// Sets whether `get` also answers HEAD, where no `head` takes the request. On by default.
    ///
    /// Put a `head` in front of its path's `get`. Behind it, it still comes first if plain path directives lead to
    /// it, but should it then reject, the route is run a second time for `get`.
    #[doc(alias = "transparent-head-requests")]
    pub fn head_from_get(self, on: bool) -> Self {
        self.changed(|settings| settings.implied.head = on)
    }

    /// Sets whether an OPTIONS request that would get a 405 gets a 204 with `Allow`. Off by default.
    pub fn automatic_options(self, on: bool) -> Self {
        self.changed(|settings| settings.implied.options = on)
    }

    /// Sets whether responses carry [`Body::matched_template`](crate::Body::matched_template) for outer tower layers. Off by default.
    pub fn expose_matched_template(self, on: bool) -> Self {
        self.changed(|settings| settings.expose_template = on)
    }

    /// Sets how long a route may wait before the request gets a 503. The default is 20 seconds.
    ///
    /// Time spent on an upload does not count, and [`with_request_timeout`](crate::with_request_timeout)
    /// changes it for one route. It has no effect without a [`timer`](Self::timer).
    pub fn request_timeout(self, timeout: impl Into<Option<Duration>>) -> Self {
        self.changed(|settings| settings.timeout = Timeout::new(timeout.into()))
    }

    /// Sets how many bytes of request bodies this service and its clones may hold at once. The default is 96 MiB.
    ///
    /// It counts what is buffered or decoded, as by `json` or [`body_bytes`](crate::body_bytes), and the window
    /// of a brotli or zstd decoder, until the request ends. A body that does not fit gets a 503 at once. Streamed bodies
    /// and those of up to 16 KiB do not count, and no body counts for more than half, so a route may allow bodies
    /// larger than the budget. `None` lifts it.
    ///
    /// ```
    /// use pathrail::prelude::*;
    ///
    /// let uploads = body_bytes().handle(|bytes: &pathrail::bytes::Bytes| bytes.len().to_string());
    /// let service = pathrail::RouteService::new(uploads).body_budget(512 << 20);
    /// ```
    pub fn body_budget(self, bytes: impl Into<Option<u64>>) -> Self {
        self.changed(|settings| settings.budget = bytes.into().map(|bytes| Arc::new(Sharded::new(Budget::new(bytes)))))
    }

    /// Supplies a runtime's sleep function, such as `tokio::time::sleep`. `pathrail-hyper` does this for you.
    pub fn timer<F>(self, sleep: impl Fn(Duration) -> F + Send + Sync + 'static) -> Self
    where
        F: Future<Output = ()> + Send + 'static,
    {
        self.changed(|settings| settings.timer = Some(Arc::new(move |duration| Box::pin(sleep(duration)))))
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
        respond(&**self.0, Exchange::new(head, RequestBody::new(body), connection))
    }

    /// The answer to a request that the server refuses, in the route's format and with its CORS headers.
    #[doc(hidden)]
    pub fn refuse(&self, head: Parts, connection: Connection, refusal: StatusError) -> Response {
        self.0.refuse(refusal, &Exchange::new(head, RequestBody::new(Body::empty()), connection))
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
            .field("head_from_get", &self.0.implied.head)
            .field("automatic_options", &self.0.implied.options)
            .finish_non_exhaustive()
    }
}
