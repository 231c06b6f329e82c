//! A request's body as a stream that is taken only when it is read, so that it can also come back unread.

use super::request_body::RequestBody;
use super::request_context::RequestContext;
use crate::message::{Body, BoxError, StatusError};
use crate::rejection::{Rejection, default};
use crate::result::{Error, Stop};
use bytes::Bytes;
use http::StatusCode;
use http_body::{Frame, SizeHint};
use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::task::{Context, Poll};

/// Knows a lent body again.
pub(crate) struct Loan(Option<(usize, Arc<AtomicBool>)>);

impl RequestContext<'_> {
    /// The body, under the size limit that `limit` gives at the first read.
    pub(crate) fn lend_body(self, limit: impl Fn() -> u64 + Send + Unpin + 'static) -> (Body, Loan) {
        if self.body.is_empty() {
            return (Body::empty(), Loan(None));
        }
        let is_read = Arc::default();
        let body = Body::new(Lent { source: self.body.clone(), limit, is_read: Arc::clone(&is_read), taken: None });
        let address = body.stream_address();
        (body, Loan(address.map(|address| (address, is_read))))
    }
}

impl Loan {
    /// Gives `body` back, unless it is the lent one and has not been read.
    pub(crate) fn unless_returned(&self, body: Body) -> Option<Body> {
        let is_same = match &self.0 {
            // While the count is 2, the lent body is alive, so no other has its address.
            Some((address, is_read)) => {
                body.stream_address() == Some(*address)
                    && Arc::strong_count(is_read) == 2
                    && !is_read.load(Ordering::Relaxed)
            }
            None => http_body::Body::is_end_stream(&body),
        };
        (!is_same).then_some(body)
    }
}

struct Lent<Limit> {
    source: RequestBody,
    limit: Limit,
    is_read: Arc<AtomicBool>,
    taken: Option<Body>,
}

impl<Limit: Fn() -> u64 + Unpin> http_body::Body for Lent<Limit> {
    type Data = Bytes;
    type Error = BoxError;

    fn poll_frame(mut self: Pin<&mut Self>, task: &mut Context<'_>) -> Poll<Option<Result<Frame<Bytes>, BoxError>>> {
        let Self { source, limit, is_read, taken } = &mut *self;
        is_read.store(true, Ordering::Relaxed);
        let body = match taken {
            Some(body) => body,
            None => taken.insert(source.take(limit()).map_err(unreadable)?),
        };
        Pin::new(body).poll_frame(task)
    }

    fn is_end_stream(&self) -> bool {
        self.taken.as_ref().is_some_and(Body::is_end_stream)
    }

    fn size_hint(&self) -> SizeHint {
        self.taken.as_ref().map_or_else(|| self.source.size_hint(), Body::size_hint)
    }
}

fn unreadable(error: Error) -> BoxError {
    match error.0 {
        Stop::Rejection(Rejection::RequestEntityTooLarge(large)) => {
            StatusError::new(StatusCode::PAYLOAD_TOO_LARGE, default::too_large(large.limit)).into()
        }
        Stop::Failure(failure) => failure.into_inner(),
        other => Error(other).to_string().into(),
    }
}
