//! A response's body as hyper takes it, which tells the state machine how far it has been sent.

use std::pin::Pin;
use std::task::{Context, Poll, ready};

use bytes::{Buf, Bytes};
use http_body::{Body, Frame, SizeHint};
use pathrail::BoxError;

use super::source::Source;
use crate::link::{Owed, Reporter};
use crate::machine::Step;

/// HTTP/2 gets a body one frame at a time, because a stream that it has all of can no longer be reset.
const HTTP2_PIECE_SIZE: usize = 16 * 1024;

pub(crate) enum ResponseBody {
    /// HTTP/1 takes bytes that are at hand at once, so the exchange is already over.
    Whole(pathrail::Body),
    InPieces(Box<Pieces>),
}

pub(crate) struct Pieces {
    /// The body, unless there is a `source`.
    whole: pathrail::Body,
    source: Option<Box<Source>>,
    /// What is left of the last frame.
    rest: Bytes,
    is_http2: bool,
    owed: Owed,
}

impl ResponseBody {
    pub(super) fn in_pieces(whole: pathrail::Body, source: Option<Box<Source>>, owed: Owed, is_http2: bool) -> Self {
        Self::InPieces(Box::new(Pieces { whole, source, rest: Bytes::new(), is_http2, owed }))
    }
}

impl Pieces {
    fn poll_frame(&mut self, cx: &mut Context<'_>) -> Poll<Option<Result<Frame<Chunk>, BoxError>>> {
        if self.rest.is_empty() {
            let polled = match &mut self.source {
                Some(source) => source.poll_frame(cx),
                None => Pin::new(&mut self.whole).poll_frame(cx),
            };
            match ready!(polled?).map(Frame::into_data) {
                Some(Ok(data)) => self.rest = data,
                Some(Err(trailers)) => return Poll::Ready(Some(Ok(trailers.map_data(Chunk::untracked)))),
                None => return Poll::Ready(None),
            }
        }
        let size = if self.is_http2 { self.rest.len().min(HTTP2_PIECE_SIZE) } else { self.rest.len() };
        let reporter = self.is_http2.then(|| {
            self.owed.reporter.report(Step::Queued(size));
            self.owed.reporter.clone()
        });
        Poll::Ready(Some(Ok(Frame::data(Chunk { bytes: self.rest.split_to(size), reporter }))))
    }
}

impl Body for ResponseBody {
    type Data = Chunk;
    type Error = BoxError;

    #[inline]
    fn poll_frame(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Result<Frame<Chunk>, BoxError>>> {
        match self.get_mut() {
            Self::Whole(body) => Pin::new(body).poll_frame(cx).map_ok(|frame| frame.map_data(Chunk::untracked)),
            Self::InPieces(pieces) => pieces.poll_frame(cx),
        }
    }

    #[inline]
    fn is_end_stream(&self) -> bool {
        match self {
            Self::Whole(body) => body.is_end_stream(),
            Self::InPieces(pieces) => {
                pieces.rest.is_empty()
                    && pieces.source.as_deref().map_or_else(|| pieces.whole.is_end_stream(), Source::is_end_stream)
            }
        }
    }

    /// hyper asks only before the first frame.
    #[inline]
    fn size_hint(&self) -> SizeHint {
        match self {
            Self::Whole(body) => body.size_hint(),
            Self::InPieces(pieces) => match &pieces.source {
                Some(source) => source.length().map_or_else(SizeHint::new, SizeHint::with_exact),
                None => pieces.whole.size_hint(),
            },
        }
    }
}

/// A piece of a response.
///
/// HTTP/2 holds it back while the client's window is shut, with the socket writable all along, so
/// only the piece itself can tell that the client has stopped reading.
pub(crate) struct Chunk {
    bytes: Bytes,
    reporter: Option<Reporter>,
}

impl Chunk {
    #[inline]
    fn untracked(bytes: Bytes) -> Self {
        Self { bytes, reporter: None }
    }
}

impl Buf for Chunk {
    #[inline]
    fn remaining(&self) -> usize {
        self.bytes.len()
    }

    #[inline]
    fn chunk(&self) -> &[u8] {
        &self.bytes
    }

    #[inline]
    fn advance(&mut self, count: usize) {
        self.bytes.advance(count);
        if let Some(reporter) = self.reporter.as_ref().filter(|_| count > 0) {
            reporter.report(Step::Sent(count));
        }
    }
}

impl Drop for Chunk {
    #[inline]
    fn drop(&mut self) {
        if self.reporter.is_some() {
            self.advance(self.bytes.len());
        }
    }
}
