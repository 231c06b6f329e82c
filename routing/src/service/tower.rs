//! The tower interface.
//!
//! Its future must own the request that routes borrow from, so it needs a box. A thread reuses those.

use super::respond::{Settings, respond};
use super::route_service::RouteService;
use crate::context::{Exchange, RequestBody};
use crate::message::{BoxError, Response};
use crate::sharded::Shard;
use http::Request;
use http::request::Parts;
use std::cell::RefCell;
use std::convert::Infallible;
use std::fmt;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};

const SPARE_LIMIT: usize = 32;

thread_local! {
    static SPARE: RefCell<Vec<Pin<Box<dyn Reusable>>>> = const { RefCell::new(Vec::new()) };
}

/// Room for the future of one request, whose type cannot be named.
trait Reusable: Send {
    fn start(self: Pin<&mut Self>, settings: Shard<Arc<Settings>>, head: Parts, body: RequestBody);
    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Response>;
    fn clear(self: Pin<&mut Self>);
}

pin_project_lite::pin_project! {
    struct Room<Make, F> {
        make: Make,
        #[pin]
        future: Option<F>,
    }
}

impl<Make, F> Reusable for Room<Make, F>
where
    Make: Fn(Shard<Arc<Settings>>, Exchange) -> F + Send,
    F: Future<Output = Response> + Send,
{
    fn start(self: Pin<&mut Self>, settings: Shard<Arc<Settings>>, head: Parts, body: RequestBody) {
        let mut room = self.project();
        let connection = head.extensions.get().copied().unwrap_or_default();
        room.future.set(Some((room.make)(settings, Exchange::new(head, body, connection))));
    }

    fn poll(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Response> {
        self.project().future.as_pin_mut().map_or(Poll::Pending, |future| future.poll(cx))
    }

    fn clear(self: Pin<&mut Self>) {
        self.project().future.set(None);
    }
}

/// The future of a call to a [`RouteService`] through tower.
#[must_use = "the request is not routed until this is awaited"]
pub struct ResponseFuture(Option<Pin<Box<dyn Reusable>>>);

#[inline]
fn spare_room() -> Pin<Box<dyn Reusable>> {
    let spare = SPARE.try_with(|spare| spare.borrow_mut().pop()).ok().flatten();
    spare.unwrap_or_else(|| Box::pin(Room { make: respond, future: None }))
}

impl Future for ResponseFuture {
    type Output = Result<Response, Infallible>;

    #[inline]
    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        self.0.as_mut().map_or(Poll::Pending, |room| room.as_mut().poll(cx)).map(Ok)
    }
}

impl Drop for ResponseFuture {
    fn drop(&mut self) {
        let Some(mut room) = self.0.take() else { return };
        room.as_mut().clear();
        // This fails only while the thread ends, and then the box is simply freed.
        let _ = SPARE.try_with(|spare| {
            let mut spare = spare.borrow_mut();
            if spare.len() < SPARE_LIMIT {
                spare.push(room);
            }
        });
    }
}

impl fmt::Debug for ResponseFuture {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("ResponseFuture")
    }
}

/// The peer and the scheme come from a [`Connection`](crate::Connection) in the request's extensions, if there is one.
impl<B> tower_service::Service<Request<B>> for RouteService
where
    B: http_body::Body<Error: Into<BoxError>> + Send + 'static,
{
    type Response = Response;
    type Error = Infallible;
    type Future = ResponseFuture;

    #[inline]
    fn poll_ready(&mut self, _: &mut Context<'_>) -> Poll<Result<(), Infallible>> {
        Poll::Ready(Ok(()))
    }

    #[inline]
    fn call(&mut self, request: Request<B>) -> ResponseFuture {
        let (mut room, settings) = (spare_room(), self.0.local());
        let (head, body) = request.into_parts();
        let body = RequestBody::new(body);
        room.as_mut().start(settings, head, body);
        ResponseFuture(Some(room))
    }
}
