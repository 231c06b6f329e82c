//! A connection's input, with what has been read ahead of hyper.

use std::io;
use std::mem::{MaybeUninit, take};
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use bytes::{Buf, BytesMut};
use tokio::io::{AsyncRead, ReadBuf};

use crate::machine::{Input, Listen};
use crate::transport::{self, Stream};

/// The most that is read ahead to see whether a client has left.
const READ_AHEAD_SIZE: usize = 256 * 1024;

/// As much as hyper's first read takes.
const PIECE_SIZE: usize = 8 * 1024;

pub(super) struct Inbox {
    ahead: BytesMut,
    state: Input,
    /// Input has been thrown away, so nothing after it may be parsed.
    has_gap: bool,
    /// How many reads have brought input.
    pub reads: u64,
}

impl Inbox {
    pub fn new() -> Self {
        Self { ahead: BytesMut::new(), state: Input::Unwatched, has_gap: false, reads: 0 }
    }

    #[inline]
    pub fn poll_read(
        &mut self,
        stream: &mut Stream,
        cx: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        if self.has_gap {
            return Poll::Ready(Ok(()));
        }
        if self.ahead.is_empty() {
            return self.poll_stream(stream, cx, buffer);
        }
        let count = self.ahead.len().min(buffer.remaining());
        buffer.put_slice(&self.ahead[..count]);
        self.skip(count);
        Poll::Ready(Ok(()))
    }

    /// Whether a read has found nothing in this turn, so that more input will wake the task.
    #[inline]
    pub fn is_exhausted(&self) -> bool {
        self.state == Input::Watched && self.ahead.is_empty() && !self.has_gap
    }

    /// Puts `bytes` back in front of the input.
    pub fn unread(&mut self, bytes: &[u8]) {
        if !bytes.is_empty() {
            let later = std::mem::replace(&mut self.ahead, bytes.into());
            self.ahead.extend_from_slice(&later);
        }
    }

    /// The input that is at hand, less the blank lines that may come before a request.
    pub fn start(&mut self) -> &[u8] {
        self.skip(self.ahead.iter().take_while(|byte| matches!(byte, b'\r' | b'\n')).count());
        &self.ahead
    }

    /// Reads one piece ahead, and tells whether more may follow. Waiting for it takes no buffer.
    pub fn poll_more(&mut self, stream: &mut Stream, cx: &mut Context<'_>) -> Poll<bool> {
        let mut space = [MaybeUninit::uninit(); PIECE_SIZE];
        let mut buffer = ReadBuf::uninit(&mut space);
        let read = ready!(self.poll_stream(stream, cx, &mut buffer));
        self.ahead.extend_from_slice(buffer.filled());
        Poll::Ready(read.is_ok() && !buffer.filled().is_empty())
    }

    /// Throws some input away, and tells whether more may follow.
    pub fn poll_discard(&mut self, stream: &mut Stream, cx: &mut Context<'_>) -> Poll<bool> {
        self.has_gap = true;
        let more = !self.ahead.is_empty() || ready!(self.poll_more(stream, cx));
        self.ahead.clear();
        Poll::Ready(more)
    }

    /// Deals with input that nobody has asked for in this turn, and reports the state of the input.
    #[inline]
    pub fn end_turn(&mut self, stream: &mut Stream, listen: Listen, cx: &mut Context<'_>) -> Input {
        if self.state == Input::Unwatched && listen != Listen::No {
            self.listen(stream, listen, cx);
        }
        let state = self.state;
        if state == Input::Watched {
            self.state = Input::Unwatched;
        }
        state
    }

    fn listen(&mut self, stream: &mut Stream, listen: Listen, cx: &mut Context<'_>) {
        let reads = self.reads;
        if listen == Listen::Discard {
            let mut pieces = 0..READ_AHEAD_SIZE / PIECE_SIZE;
            while pieces.next().is_some() && self.poll_discard(stream, cx) == Poll::Ready(true) {}
        } else {
            while self.ahead.len() < READ_AHEAD_SIZE && self.poll_more(stream, cx) == Poll::Ready(true) {}
            if self.state == Input::Unwatched && transport::has_peer_closed(stream) {
                self.state = Input::Ended;
            }
        }
        if self.reads != reads {
            // hyper may want these bytes, and there may be more to throw away.
            cx.waker().wake_by_ref();
        }
    }

    #[inline]
    fn poll_stream(
        &mut self,
        stream: &mut Stream,
        cx: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        let room = buffer.remaining();
        let polled = Pin::new(stream).poll_read(cx, buffer);
        let has_read = buffer.remaining() < room;
        self.reads += u64::from(has_read);
        self.state = match (self.state, &polled) {
            (Input::Failed, _) | (_, Poll::Ready(Err(_))) => Input::Failed,
            (Input::Ended, _) => Input::Ended,
            (_, Poll::Pending) => Input::Watched,
            (_, Poll::Ready(Ok(()))) if has_read || room == 0 => Input::Unwatched,
            (_, Poll::Ready(Ok(()))) => Input::Ended,
        };
        polled
    }

    fn skip(&mut self, count: usize) {
        if count == self.ahead.len() {
            drop(take(&mut self.ahead));
        } else {
            self.ahead.advance(count);
        }
    }
}
