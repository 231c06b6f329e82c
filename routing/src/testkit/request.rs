use super::block_on::block_on;
use super::checked::{Checked, Ended, Routed};
use crate::compiler::compile;
use crate::context::{Connection, Exchange, RequestBody, RequestContext};
use crate::dsl::Route;
use crate::engine::Machine;
use crate::inspect::{Explanation, Tracer};
use crate::message::{Body, Reply, Target};
use crate::service::normalize::normalize;
use http::{HeaderName, HeaderValue, Request};
use std::fmt;

/// A request to run against a route.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = extract(|cx| cx.headers().contains_key("x-debug")).handle(|on: bool| on.to_string());
/// assert_eq!(testkit::get("/").header("x-debug", "1").run(&route).text(), "true");
/// ```
#[must_use = "call `run` to send the request"]
pub struct TestRequest {
    request: Request<Body>,
    connection: Connection,
    indexed: bool,
}

/// Starts a request with any method.
///
/// # Panics
/// If the method or the target is malformed.
#[track_caller]
pub fn request(method: impl AsRef<str>, target: impl AsRef<str>) -> TestRequest {
    let (method, target) = (method.as_ref(), target.as_ref());
    match Request::builder().method(method).uri(target).body(Body::empty()) {
        Ok(request) => request.into(),
        Err(error) => panic!("cannot make the request {method} {target:?}: {error}"),
    }
}

macro_rules! methods {
    ($($name:ident $method:literal)*) => {$(
        #[doc = concat!("Starts a ", $method, " [`request`].")]
        #[track_caller]
        pub fn $name(target: impl AsRef<str>) -> TestRequest {
            request($method, target)
        }
    )*};
}
methods!(get "GET" post "POST" put "PUT" patch "PATCH" delete "DELETE" head "HEAD" options "OPTIONS");

impl<B: Into<Body>> From<Request<B>> for TestRequest {
    fn from(request: Request<B>) -> Self {
        Self { request: request.map(Into::into), connection: Connection::new(), indexed: true }
    }
}

impl TestRequest {
    /// Adds a header.
    ///
    /// # Panics
    /// If the name or the value is malformed.
    #[track_caller]
    pub fn header(mut self, name: impl AsRef<str>, value: impl AsRef<[u8]>) -> Self {
        let (Ok(name), Ok(value)) = (HeaderName::try_from(name.as_ref()), HeaderValue::from_bytes(value.as_ref()))
        else {
            panic!("the header {:?} has a malformed name or value", name.as_ref());
        };
        self.request.headers_mut().append(name, value);
        self
    }

    /// Sets the body.
    pub fn body(mut self, body: impl Into<Body>) -> Self {
        *self.request.body_mut() = body.into();
        self
    }

    /// Sets the body to `value` as JSON, and the content type to `application/json` unless there is one.
    ///
    /// # Panics
    /// If `value` cannot be written as JSON.
    ///
    /// # Examples
    /// ```
    /// use pathrail::prelude::*;
    ///
    /// let route = json::<Vec<i32>>().handle(|numbers: Vec<i32>| Json(numbers.len()));
    /// assert_eq!(testkit::post("/").json([7, 8]).run(&route).json::<usize>(), 2);
    /// ```
    #[cfg(feature = "json")]
    #[track_caller]
    pub fn json(mut self, value: impl serde::Serialize) -> Self {
        let content_type = HeaderValue::from_static("application/json");
        self.request.headers_mut().entry(http::header::CONTENT_TYPE).or_insert(content_type);
        self.body(serde_json::to_vec(&value).expect("the value cannot be written as JSON"))
    }

    /// Adds a value to the request's extensions.
    pub fn attribute(mut self, value: impl Clone + Send + Sync + 'static) -> Self {
        self.request.extensions_mut().insert(value);
        self
    }

    /// Sets the peer's address and the scheme.
    pub fn connection(self, connection: Connection) -> Self {
        Self { connection, ..self }
    }

    /// Tries every branch in order, for the tests that the index changes no result. It is not public API.
    #[doc(hidden)]
    pub fn without_index(self) -> Self {
        Self { indexed: false, ..self }
    }

    /// Runs the route on this thread and reads the response.
    ///
    /// If the route needs a runtime's timers or sockets, use [`run_async`](Self::run_async).
    pub fn run(self, route: &Route) -> Checked {
        block_on(self.run_async(route))
    }

    /// Like [`run`](Self::run), inside an async test.
    pub async fn run_async(self, route: &Route) -> Checked {
        match self.indexed {
            true => self.run_with(route, Tracer::<true>::watching()).await,
            false => self.run_with(route, Tracer::<false>::watching()).await,
        }
    }

    /// Tells what `route` does with this request, up to the first handler, which does not run.
    ///
    /// Directives do run, with whatever code they were given, such as an authenticator. If one needs
    /// a runtime's timers or sockets, use [`explain_async`](Self::explain_async).
    ///
    /// ```
    /// use pathrail::prelude::*;
    ///
    /// let route = (path("users" / int()) & delete()).handle(|id: i32| format!("deleted {id}"));
    /// let text = testkit::delete("/users/ann").explain(&route).to_string();
    /// assert!(text.contains(r#"/users/{int}: missed at segment 2: expected `{int}`, found "ann""#));
    /// ```
    pub fn explain(self, route: &Route) -> Explanation {
        block_on(self.explain_async(route))
    }

    /// Like [`explain`](Self::explain), inside an async runtime.
    pub async fn explain_async(self, route: &Route) -> Explanation {
        self.route(route, Tracer::<false>::without_handlers()).await.explanation
    }

    async fn run_with<const INDEXED: bool>(self, route: &Route, tracer: Tracer<INDEXED>) -> Checked {
        let asked = (self.request.method().clone(), self.request.uri().path().to_owned());
        Checked::read(asked, self.route(route, tracer).await).await
    }

    async fn route<const INDEXED: bool>(self, route: &Route, tracer: Tracer<INDEXED>) -> Routed {
        let (head, body) = self.request.into_parts();
        let mut exchange = Exchange::new(head, RequestBody::new(body), self.connection);
        if let Err(refusal) = normalize(&mut exchange.head.uri) {
            let explanation = Explanation::refused(&exchange.head, &refusal);
            return Routed { ended: Ended::Refused, response: refusal.into_response(), template: None, explanation };
        }
        let root = if INDEXED { compile(&route.node) } else { route.node.clone() };
        let mut machine = Machine::new(&root, RequestContext::new(&exchange), tracer);
        machine.run().await;
        let ended = machine
            .seal_and_tell()
            .map_or(Ended::Completed, |refusal| refusal.map_or_else(Ended::Failed, Ended::Rejected));
        let response = machine.take_response();
        let rejections = if let Ended::Rejected(rejections) = &ended { Some(rejections.clone()) } else { None };
        let template = machine.cx.template().cloned();
        let explanation = machine.observer.explain(&exchange.head, response.status(), rejections);
        Routed { ended, response, template, explanation }
    }
}

/// It shows no value of a header or of the query, because a test may use real credentials.
impl fmt::Debug for TestRequest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TestRequest")
            .field("method", self.request.method())
            .field("target", &Target(self.request.uri().clone()))
            .field("headers", &Vec::from_iter(self.request.headers().keys()))
            .field("body", self.request.body())
            .finish_non_exhaustive()
    }
}
