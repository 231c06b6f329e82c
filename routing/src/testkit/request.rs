use super::block_on::block_on;
use super::checked::{Checked, Ended};
use crate::context::{Connection, Exchange, RequestContext};
use crate::dsl::Route;
use crate::engine::{Indexed, Machine, Observer, Plain};
use crate::message::{Body, Reply};
use crate::service::normalize::normalize;
use crate::tree::End;
use http::{HeaderName, HeaderValue, Request};

/// A request to run against a route.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = extract(|cx| cx.headers().contains_key("x-debug")).handle(|on: bool| on.to_string());
/// assert_eq!(testkit::get("/").header("x-debug", "1").run(&route).text(), "true");
/// ```
#[derive(Debug)]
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
methods!(get "GET" post "POST" put "PUT" patch "PATCH" delete "DELETE");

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

    /// Adds a value to the request's extensions.
    pub fn attribute(mut self, value: impl Clone + Send + Sync + 'static) -> Self {
        self.request.extensions_mut().insert(value);
        self
    }

    /// Sets the peer's address and the scheme.
    pub fn connection(self, connection: Connection) -> Self {
        Self { connection, ..self }
    }

    /// Tries every branch in order instead of using the index. The result is always the same.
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
        if self.indexed { self.run_with(route, Indexed).await } else { self.run_with(route, Plain).await }
    }

    async fn run_with<O: Observer>(self, route: &Route, observer: O) -> Checked {
        let mut exchange = Exchange::new(self.request, self.connection);
        if let Err(refusal) = normalize(&mut exchange.head.uri) {
            return Checked::read(Ended::Refused, refusal.into_response(), None).await;
        }
        let root = End::Concat(route.node.clone().into_indexed());
        let mut machine = Machine::new(RequestContext::new(&exchange), observer);
        let (ended, response) = Ended::of(machine.run(&root).await);
        Checked::read(ended, response, machine.cx.template.cloned()).await
    }
}
