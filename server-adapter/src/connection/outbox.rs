//! A connection's output. Small writes are gathered, and sent together as soon as the connection's task waits.
//!
//! So pipelined responses share a system call, and none is held behind a route that waits. hyper's `pipeline_flush`
//! would hold them for as long as there is more input.

use std::cell::Cell;
use std::io::{self, IoSlice};
use std::mem::{replace, take};
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use tokio::io::AsyncWrite;

use crate::machine::Output;
use crate::polling::despite_budget;
use crate::transport::Stream;

/// The most that is gathered. A larger write goes straight to the socket.
const GATHER_SIZE: usize = 16 * 1024;

/// How often a connection may write before it lets other tasks run.
///
/// This stands in for tokio's budget, which a busy route would use up before any write.
const WRITES_PER_TURN: u8 = 32;

thread_local! {
    /// Output nearly always leaves in the turn that makes it, so a thread's connections take turns with one buffer.
    static SPARE: Cell<Vec<u8>> = const { Cell::new(Vec::new()) };
}

pub(super) struct Outbox {
    gathered: Vec<u8>,
    /// Whether the stream may hold output of its own, as TLS does.
    needs_flush: bool,
    /// What has come of writing in this turn.
    state: Output,
    writes: u8,
    sent: usize,
    was_blocked: bool,
    /// How often the client has made room for output that was waiting.
    pub reliefs: u64,
}

impl Outbox {
    pub fn new() -> Self {
        let (gathered, state) = (Vec::new(), Output::Flushed);
        Self { gathered, needs_flush: false, state, writes: 0, sent: 0, was_blocked: false, reliefs: 0 }
    }

    pub fn queue(&mut self, bytes: &[u8]) {
        self.gathered.extend_from_slice(bytes);
    }

    #[inline]
    pub fn poll_gather(
        &mut self,
        stream: &mut Stream,
        cx: &mut Context<'_>,
        slices: &[IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        let length: usize = slices.iter().map(|slice| slice.len()).sum();
        if self.gathered.len() + length > GATHER_SIZE {
            if self.writes == WRITES_PER_TURN {
                self.state = Output::Flowing;
                cx.waker().wake_by_ref();
                return Poll::Pending;
            }
            self.writes += 1;
            if length > GATHER_SIZE {
                return despite_budget(cx, |cx| self.poll_write(stream, cx, slices));
            }
            ready!(despite_budget(cx, |cx| self.poll_empty(stream, cx)))?;
        }
        if self.gathered.capacity() == 0 {
            self.gathered = SPARE.try_with(Cell::take).unwrap_or_default();
        }
        slices.iter().for_each(|slice| self.queue(slice));
        Poll::Ready(Ok(length))
    }

    /// Writes without gathering.
    pub fn poll_write(
        &mut self,
        stream: &mut Stream,
        cx: &mut Context<'_>,
        slices: &[IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        ready!(self.poll_empty(stream, cx))?;
        self.record(match slices {
            [only] => Pin::new(stream).poll_write(cx, only),
            _ => Pin::new(stream).poll_write_vectored(cx, slices),
        })
    }

    #[inline]
    pub fn poll_flush(&mut self, stream: &mut Stream, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        ready!(self.poll_empty(stream, cx))?;
        if self.needs_flush {
            ready!(self.record(Pin::new(stream).poll_flush(cx).map_ok(|()| 0)))?;
            self.needs_flush = false;
        }
        Poll::Ready(Ok(()))
    }

    /// Sends what has been gathered. Reports the state of the output, and the bytes sent in this turn.
    #[inline]
    pub fn end_turn(&mut self, stream: &mut Stream, cx: &mut Context<'_>) -> io::Result<(Output, usize)> {
        let _ = self.poll_flush(stream, cx)?;
        if self.gathered.is_empty() && self.gathered.capacity() > 0 {
            // This fails only while the thread ends.
            let _ = SPARE.try_with(|spare| spare.set(take(&mut self.gathered)));
        }
        self.writes = 0;
        Ok((replace(&mut self.state, Output::Flushed), take(&mut self.sent)))
    }

    #[inline]
    fn poll_empty(&mut self, stream: &mut Stream, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        while !self.gathered.is_empty() {
            let polled = Pin::new(&mut *stream).poll_write(cx, &self.gathered);
            match ready!(self.record(polled))? {
                0 => return Poll::Ready(Err(io::ErrorKind::WriteZero.into())),
                count if count == self.gathered.len() => self.gathered.clear(),
                count => drop(self.gathered.drain(..count)),
            }
        }
        Poll::Ready(Ok(()))
    }

    #[inline]
    fn record(&mut self, polled: Poll<io::Result<usize>>) -> Poll<io::Result<usize>> {
        match polled {
            Poll::Pending => (self.state, self.was_blocked) = (Output::Blocked, true),
            Poll::Ready(Ok(count @ 1..)) => {
                (self.sent, self.needs_flush) = (self.sent.wrapping_add(count), true);
                self.reliefs += u64::from(take(&mut self.was_blocked));
            }
            Poll::Ready(_) => {}
        }
        polled
    }
}
