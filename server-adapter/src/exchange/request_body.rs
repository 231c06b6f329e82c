//! A request's body: it fails when the client stalls, and what a route leaves unread is cleared up.

use std::future::poll_fn;
use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use bytes::Bytes;
use http::header::EXPECT;
use http::{Request, StatusCode, Version};
use http_body::{Body, Frame, SizeHint};
use hyper::body::Incoming;
use pathrail::{BoxError, StatusError};
use tokio::sync::oneshot::{self, error::TryRecvError};
use tokio::time::{Sleep, sleep, timeout};

/// An unread HTTP/1 body is read to its end, to keep the connection, if it is no larger than this
const DRAIN_SIZE: u64 = 256 * 1024;
/// and takes no longer than this. The response waits, so that it can say whether more may follow.
const DRAIN_TIME: Duration = Duration::from_millis(250);

/// `None` for a request without a body, which so costs no allocation.
pub(super) struct RequestBody(Option<Box<Reading>>);

struct Reading {
    incoming: Incoming,
    timeout: Option<Duration>,
    /// Runs while the reader waits for the client.
    stall: Option<Pin<Box<Sleep>>>,
    /// False while the client waits for `100 Continue`, which reading would send, and after a failure.
    drainable: bool,
    /// Where the body goes if it is dropped before its end.
    give_back: Option<oneshot::Sender<Box<Reading>>>,
}

impl RequestBody {
    /// Wraps the body of `request`. Unless hyper can deal with it unread, an [`Unread`] comes too.
    #[inline]
    pub fn wrap(request: Request<Incoming>, timeout: Option<Duration>) -> (Request<Self>, Option<Unread>) {
        if request.body().is_end_stream() {
            return (request.map(|_| Self(None)), None);
        }
        let (give_back, unread) = (request.version() != Version::HTTP_2).then(oneshot::channel).unzip();
        let drainable = !request.headers().contains_key(EXPECT);
        let reading = |incoming| Reading { incoming, timeout, stall: None, drainable, give_back };
        (request.map(|incoming| Self(Some(Box::new(reading(incoming))))), unread.map(Unread))
    }
}

impl Reading {
    fn poll_frame(&mut self, cx: &mut Context<'_>) -> Poll<Option<Result<Frame<Bytes>, BoxError>>> {
        if let Poll::Ready(frame) = Pin::new(&mut self.incoming).poll_frame(cx) {
            self.stall = None;
            return Poll::Ready(frame.map(|frame| frame.map_err(Into::into)));
        }
        let Some(limit) = self.timeout else {
            return Poll::Pending;
        };
        ready!(self.stall.get_or_insert_with(|| Box::pin(sleep(limit))).as_mut().poll(cx));
        let message = format!("The request's body stalled for longer than the limit of {limit:?}.");
        Poll::Ready(Some(Err(StatusError::new(StatusCode::REQUEST_TIMEOUT, message).into())))
    }

    /// Reads to the end, or gives `None` on finding that the body is broken or too large.
    async fn drain(&mut self) -> Option<()> {
        let mut allowance = DRAIN_SIZE;
        while self.incoming.size_hint().lower() <= allowance {
            let Some(frame) = poll_fn(|cx| Pin::new(&mut self.incoming).poll_frame(cx)).await else {
                return Some(());
            };
            allowance = allowance.checked_sub(frame.ok()?.data_ref().map_or(0, Bytes::len) as u64)?;
        }
        None
    }
}

impl Body for RequestBody {
    type Data = Bytes;
    type Error = BoxError;

    fn poll_frame(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Result<Frame<Bytes>, BoxError>>> {
        let Some(reading) = &mut self.0 else {
            return Poll::Ready(None);
        };
        let polled = reading.poll_frame(cx);
        match polled {
            Poll::Ready(None) => self.0 = None,
            _ => reading.drainable = !matches!(polled, Poll::Ready(Some(Err(_)))),
        }
        polled
    }

    #[inline]
    fn is_end_stream(&self) -> bool {
        self.0.as_ref().is_none_or(|reading| reading.incoming.is_end_stream())
    }

    fn size_hint(&self) -> SizeHint {
        self.0.as_ref().map_or(SizeHint::with_exact(0), |reading| reading.incoming.size_hint())
    }
}

impl Drop for RequestBody {
    fn drop(&mut self) {
        if let Some(mut reading) = self.0.take()
            && !reading.incoming.is_end_stream()
            && let Some(give_back) = reading.give_back.take()
        {
            // If the response has already begun, hyper drains the rest or closes.
            give_back.send(reading).ok();
        }
    }
}

/// Receives an HTTP/1 body that the route dropped before its end.
pub(super) struct Unread(oneshot::Receiver<Box<Reading>>);

/// What remains of a request's body once its response is ready.
pub(super) enum Leftover {
    None,
    /// The response's body or another task may yet read it.
    StillHeld,
    /// It will never be read, so the connection cannot carry another request.
    Abandoned,
}

impl Unread {
    pub async fn settle(mut self) -> Leftover {
        match self.0.try_recv() {
            Err(TryRecvError::Closed) => Leftover::None,
            Err(TryRecvError::Empty) => Leftover::StillHeld,
            Ok(reading) if !reading.drainable => Leftover::Abandoned,
            // Boxed to keep the future of every other request small.
            Ok(mut reading) => match Box::pin(timeout(DRAIN_TIME, reading.drain())).await {
                Ok(Some(())) => Leftover::None,
                _ => Leftover::Abandoned,
            },
        }
    }
}
