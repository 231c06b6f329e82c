//! A response's body, which tells its connection how far it has been sent.

use std::pin::Pin;
use std::task::{Context, Poll};

use bytes::{Buf, Bytes};
use http_body::{Body, Frame, SizeHint};

use crate::state::{InFlight, Unsent};

pub(crate) struct ResponseBody {
    body: pathrail::Body,
    in_flight: InFlight,
}

impl ResponseBody {
    #[inline]
    pub fn new(body: pathrail::Body, in_flight: InFlight) -> Self {
        Self { body, in_flight }
    }
}

impl Body for ResponseBody {
    type Data = Chunk;
    type Error = <pathrail::Body as Body>::Error;

    #[inline]
    fn poll_frame(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Result<Frame<Chunk>, Self::Error>>> {
        let polled = Pin::new(&mut self.body).poll_frame(cx);
        let state = self.in_flight.state();
        let chunk = |bytes| Chunk { bytes, unsent: state.http2.get().then(|| Unsent::begin(state)) };
        polled.map_ok(|frame| frame.map_data(chunk))
    }

    #[inline]
    fn is_end_stream(&self) -> bool {
        self.body.is_end_stream()
    }

    #[inline]
    fn size_hint(&self) -> SizeHint {
        self.body.size_hint()
    }
}

/// A piece of a response.
///
/// HTTP/2 holds it back while the client's window is shut, with the socket writable all along, so
/// only the piece itself can tell that the client has stopped reading.
pub(crate) struct Chunk {
    bytes: Bytes,
    unsent: Option<Unsent>,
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
        if let Some(unsent) = &self.unsent {
            unsent.record_progress();
        }
    }
}
