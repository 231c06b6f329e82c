//! The way from the service inside a layer back to the directive.

use crate::message::{Body, BoxError, Reply, Response, StatusError};
use futures_channel::oneshot;
use http::Request;
use smallvec::SmallVec;
use std::convert::Infallible;
use std::fmt;
use std::pin::Pin;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::{Context, Poll, Waker};
use tower_service::Service;
use tracing::Span;

/// One call of the route by the layer.
pub(super) struct Call {
    pub(super) request: Request<Body>,
    pub(super) span: Span,
    pub(super) answer: oneshot::Sender<Response>,
}

/// It travels through the layer in the request's extensions.
#[derive(Clone, Default)]
pub(super) struct Link(Arc<Mutex<State>>);

#[derive(Default)]
struct State {
    calls: SmallVec<[Box<Call>; 1]>,
    directive: Option<Waker>,
    is_called: bool,
    is_closed: bool,
}

impl Link {
    pub(super) fn poll_call(&self, task: &Context<'_>) -> Poll<Box<Call>> {
        let mut state = self.lock();
        let call = (!state.calls.is_empty()).then(|| state.calls.remove(0));
        state.directive = call.is_none().then(|| task.waker().clone());
        call.map_or(Poll::Pending, Poll::Ready)
    }

    /// Whether the layer has passed the request on.
    pub(super) fn is_called(&self) -> bool {
        self.lock().is_called
    }

    /// Ends the calls that wait, and all later ones.
    pub(super) fn close(&self) {
        let mut state = self.lock();
        let calls = std::mem::take(&mut state.calls);
        (state.is_closed, state.directive) = (true, None);
        drop(state);
        drop(calls);
    }

    fn send(&self, call: Box<Call>) {
        let mut state = self.lock();
        if !state.is_closed {
            state.is_called = true;
            state.calls.push(call);
            state.directive.take().into_iter().for_each(Waker::wake);
        }
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The service that [`Route::layer`](crate::Route::layer) gives to a layer. Calling it runs the route.
///
/// Name it to write a function that takes any layer:
///
/// ```
/// use pathrail::prelude::*;
///
/// fn unchanged(route: Route) -> Route {
///     route.layer(tower_layer::layer_fn(|inner: pathrail::LayeredRoute| inner))
/// }
/// assert_eq!(testkit::get("/").run(&unchanged(complete("same"))).text(), "same");
/// ```
#[derive(Clone, Debug)]
pub struct LayeredRoute(());

impl LayeredRoute {
    pub(super) fn new() -> Self {
        Self(())
    }
}

impl<B: http_body::Body<Error: Into<BoxError>> + Send + 'static> Service<Request<B>> for LayeredRoute {
    type Response = Response;
    type Error = Infallible;
    type Future = LayeredRouteFuture;

    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Infallible>> {
        Poll::Ready(Ok(()))
    }

    fn call(&mut self, request: Request<B>) -> LayeredRouteFuture {
        let (answer, answered) = oneshot::channel();
        let call = Call { request: request.map(Body::new), span: Span::none(), answer };
        LayeredRouteFuture { unsent: Some(Box::new(call)), answered }
    }
}

/// The future of a call to a [`LayeredRoute`].
#[must_use = "the route does not run until this is awaited"]
pub struct LayeredRouteFuture {
    unsent: Option<Box<Call>>,
    answered: oneshot::Receiver<Response>,
}

impl Future for LayeredRouteFuture {
    type Output = Result<Response, Infallible>;

    fn poll(mut self: Pin<&mut Self>, task: &mut Context<'_>) -> Poll<Self::Output> {
        if let Some(mut call) = self.unsent.take() {
            call.span = Span::current();
            match call.request.extensions_mut().remove::<Link>() {
                Some(link) => link.send(call),
                None => tracing::error!("a layer has dropped the request's extensions, so its route cannot be reached"),
            }
        }
        Pin::new(&mut self.answered)
            .poll(task)
            .map(|answer| Ok(answer.unwrap_or_else(|_| StatusError::internal().into_response())))
    }
}

impl fmt::Debug for LayeredRouteFuture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("LayeredRouteFuture")
    }
}
