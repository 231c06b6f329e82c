//! A connection's byte stream, shared by hyper and the task that drives hyper.

use std::io::{self, IoSlice};
use std::pin::Pin;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::{Context, Poll, ready};

use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};

use super::inbox::Inbox;
use super::outbox::Outbox;
use crate::link::Link;
use crate::machine::{Event, Listen, Traffic};
use crate::registry::{Stage, Ticket, Waiter};
use crate::transport::{self, Stream};

pub(super) fn aborted() -> io::Error {
    io::Error::new(io::ErrorKind::ConnectionAborted, "the server has shut down")
}

/// Until an upgrade, flushing and shutting down through `AsyncWrite` do nothing: they are the driver's job.
#[derive(Clone)]
pub(crate) struct Socket(Arc<Inner>);

struct Inner {
    wire: Mutex<Wire>,
    link: Arc<Link>,
    /// Keeps the connection registered for as long as anyone has the socket, even after an upgrade.
    ticket: Arc<Ticket>,
}

struct Wire {
    stream: Stream,
    inbox: Inbox,
    outbox: Outbox,
    is_shut_down: bool,
}

impl Socket {
    pub fn new(stream: Stream, link: Arc<Link>, ticket: Arc<Ticket>) -> Self {
        let wire = Wire { stream, inbox: Inbox::new(), outbox: Outbox::new(), is_shut_down: false };
        Self(Arc::new(Inner { wire: Mutex::new(wire), link, ticket }))
    }

    /// Waits for a head to begin, and for as much of it as is `enough`. Gives `false` if the input ends first.
    pub fn poll_head(&self, cx: &mut Context<'_>, mut enough: impl FnMut(&[u8]) -> bool) -> Poll<bool> {
        let Wire { stream, inbox, .. } = &mut *self.wire();
        loop {
            let start = inbox.start();
            if !start.is_empty() {
                self.0.link.machine().on(Event::HeadBegun);
                if enough(start) {
                    return Poll::Ready(true);
                }
            }
            if !ready!(inbox.poll_more(stream, cx)) {
                return Poll::Ready(false);
            }
        }
    }

    /// Takes the connection back from hyper, with the input that hyper has not used.
    pub fn take_back(&self, unused: &[u8]) {
        self.wire().inbox.unread(unused);
    }

    /// Adds output that does not come from hyper.
    pub fn queue(&self, bytes: &[u8]) {
        self.wire().outbox.queue(bytes);
    }

    /// Sends what has been gathered, listens, and reports.
    #[inline]
    pub fn end_turn(&self, listen: Listen, cx: &mut Context<'_>) -> io::Result<Traffic> {
        let Wire { stream, inbox, outbox, .. } = &mut *self.wire();
        let (output, sent) = outbox.end_turn(stream, cx)?;
        Ok(Traffic { input: inbox.end_turn(stream, listen, cx), output, sent })
    }

    pub fn poll_finish(&self, then_shut_down: bool, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        let Wire { stream, outbox, is_shut_down, .. } = &mut *self.wire();
        ready!(outbox.poll_flush(stream, cx))?;
        if then_shut_down {
            ready!(Pin::new(stream).poll_shutdown(cx))?;
            *is_shut_down = true;
        }
        Poll::Ready(Ok(()))
    }

    /// Throws some input away, and tells whether more may follow.
    pub fn poll_discard(&self, cx: &mut Context<'_>) -> Poll<bool> {
        let Wire { stream, inbox, .. } = &mut *self.wire();
        inbox.poll_discard(stream, cx)
    }

    pub(super) fn pulse(&self) -> Pulse {
        Pulse(self.clone())
    }

    #[inline]
    fn wire(&self) -> MutexGuard<'_, Wire> {
        self.0.wire.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Whether the socket is out of the server's hands. Then it must fail by itself at the end of a shutdown.
    #[inline]
    fn is_upgraded(&self, waiter: Waiter, cx: &Context<'_>) -> io::Result<bool> {
        if !self.0.link.is_upgraded() {
            return Ok(false);
        }
        self.0.ticket.subscribe(waiter, cx.waker());
        if self.0.ticket.has_reached(Stage::Aborted) { Err(aborted()) } else { Ok(true) }
    }
}

/// What a WebSocket needs to know of the server.
#[cfg(feature = "websocket")]
impl Socket {
    pub fn limits(&self) -> &crate::limits::Limits {
        self.0.link.limits()
    }

    /// Whether the server is shutting down. The reader is woken when it begins to.
    pub fn is_draining(&self, cx: &Context<'_>) -> bool {
        self.0.ticket.subscribe(Waiter::Reader, cx.waker());
        self.0.ticket.has_reached(Stage::Draining)
    }
}

/// Counts a client's signs of life: it has sent something, or made room for output that was waiting.
#[derive(Clone)]
pub(super) struct Pulse(Socket);

impl Pulse {
    pub fn beats(&self) -> u64 {
        let wire = self.0.wire();
        wire.inbox.reads + wire.outbox.reliefs
    }
}

impl Drop for Inner {
    /// However a response was cut short, it must not pass for whole.
    fn drop(&mut self) {
        let wire = self.wire.get_mut().unwrap_or_else(PoisonError::into_inner);
        if !wire.is_shut_down && self.link.machine().close_ends_response() {
            transport::reset_on_drop(&wire.stream);
        }
    }
}

impl AsyncRead for Socket {
    #[inline]
    fn poll_read(self: Pin<&mut Self>, cx: &mut Context<'_>, buffer: &mut ReadBuf<'_>) -> Poll<io::Result<()>> {
        let is_upgraded = self.is_upgraded(Waiter::Reader, cx)?;
        let Wire { stream, inbox, .. } = &mut *self.wire();
        // hyper asks twice for each head. An upgraded socket has no turns, so it must ask the stream each time.
        if inbox.is_exhausted() && !is_upgraded { Poll::Pending } else { inbox.poll_read(stream, cx, buffer) }
    }
}

impl AsyncWrite for Socket {
    fn poll_write(self: Pin<&mut Self>, cx: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        self.poll_write_vectored(cx, &[IoSlice::new(bytes)])
    }

    #[inline]
    fn poll_write_vectored(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        slices: &[IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        let is_upgraded = self.is_upgraded(Waiter::Writer, cx)?;
        let Wire { stream, outbox, .. } = &mut *self.wire();
        if is_upgraded { outbox.poll_write(stream, cx, slices) } else { outbox.poll_gather(stream, cx, slices) }
    }

    fn is_write_vectored(&self) -> bool {
        true
    }

    #[inline]
    fn poll_flush(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        if self.is_upgraded(Waiter::Writer, cx)? { self.poll_finish(false, cx) } else { Poll::Ready(Ok(())) }
    }

    fn poll_shutdown(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        if self.is_upgraded(Waiter::Writer, cx)? { self.poll_finish(true, cx) } else { Poll::Ready(Ok(())) }
    }
}
