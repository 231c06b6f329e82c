//! The handler's end of a WebSocket.

use std::fmt;
use std::future::poll_fn;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};
use std::time::Duration;

use futures_core::Stream;
use tokio::sync::oneshot;
use tokio::task::coop::consume_budget;

use super::message::{Closed, Message};
use super::state::Shared;

/// Room for a frame is reserved on the word of its header, so there has to be some limit.
const LARGEST_LIMIT: usize = 1 << 30;

/// An open WebSocket. It closes when its handler returns: with 1000, or with 1011 after an error or a panic.
///
/// Pings and closes are answered whatever the handler is waiting for. A handler is never cancelled: it learns of the
/// end from [`recv`](Self::recv), [`send`](Self::send) or [`closed`](Self::closed), which are all safe to use in
/// `select!`. A clone is the same socket, and may go to another task. As a `Stream`, it gives what `recv` does.
///
/// ```
/// use pathrail_hyper::websocket::*;
/// use std::time::Duration;
///
/// async fn echo(socket: WebSocket) -> Result<(), Closed> {
///     socket.set_max_message_size(8);
///     socket.set_keep_alive(Duration::from_secs(30));
///     while let Some(message) = socket.recv().await {
///         socket.send(message).await?;
///     }
///     Ok(())
/// }
///
/// # #[tokio::main(flavor = "current_thread")]
/// # async fn main() -> Result<(), Closed> {
/// let (request, client) = test_client("/");
/// request.run(&handle_web_socket_messages(echo));
/// client.send("short").await?;
/// assert_eq!(client.recv().await, Some("short".into()));
/// client.send("far too long").await?;
/// assert_eq!(client.closed().await.code(), 1009);
/// # Ok(())
/// # }
/// ```
#[derive(Clone)]
pub struct WebSocket {
    pub(super) shared: Shared,
    /// A test's client has no handler. It closes when the last of these is dropped.
    pub(super) _keeps_open: Option<Arc<oneshot::Sender<()>>>,
}

impl WebSocket {
    pub(super) fn new() -> Self {
        Self { shared: Shared::new(), _keeps_open: None }
    }

    /// Waits for the next message. It gives `None` once the socket has closed and all that came has been taken.
    ///
    /// While 64 KiB of messages are waiting to be taken, nothing more is read, not even a ping or a close.
    #[doc(alias = "next", alias = "receive")]
    pub async fn recv(&self) -> Option<Message> {
        let message = poll_fn(|cx| self.shared.lock().poll_recv(cx)).await;
        if message.is_none() {
            // A loop that misses the end must not keep the thread.
            consume_budget().await;
        }
        message
    }

    /// Queues a message, which is written as soon as the handler waits. It waits itself while 64 KiB are queued.
    ///
    /// # Errors
    /// If either side has closed, or the connection has broken. A handler that returns this error has not failed.
    pub async fn send(&self, message: impl Into<Message>) -> Result<(), Closed> {
        let mut message = Some(message.into());
        let sent = poll_fn(|cx| {
            let mut state = self.shared.lock();
            state.poll_room(cx).map_ok(|()| message.take().into_iter().for_each(|message| state.send(message)))
        });
        let sent = sent.await;
        if sent.is_err() {
            consume_budget().await;
        }
        sent
    }

    /// Waits until the socket closes, and throws away the messages that come first. It is for a handler that only sends.
    pub async fn closed(&self) -> Closed {
        consume_budget().await;
        poll_fn(|cx| self.shared.lock().poll_closed(cx)).await
    }

    /// Closes, after the messages that are queued. The codes from 4000 to 4999 are the application's own.
    ///
    /// The reason is cut to 123 bytes. With a code that RFC 6455 does not let anyone send, neither is sent.
    pub fn close(&self, code: u16, reason: &str) {
        self.shared.lock().close(code.into(), reason);
    }

    /// Sets the most bytes that a message from the peer may have. The default is 8 MiB, and the most is 1 GiB.
    ///
    /// A larger one closes the socket with 1009. Nothing is read before the handler first waits.
    #[doc(alias = "max_frame_size")]
    pub fn set_max_message_size(&self, bytes: usize) {
        self.shared.lock().max_message_size = bytes.min(LARGEST_LIMIT);
    }

    /// Sends a ping after `interval` without input, and drops the connection after another. It is off by default.
    ///
    /// An interval under a millisecond counts as one.
    #[doc(alias = "periodic-keep-alive-max-idle", alias = "ping_interval")]
    pub fn set_keep_alive(&self, interval: impl Into<Option<Duration>>) {
        let interval = interval.into().map(|interval| interval.max(Duration::from_millis(1)));
        let mut state = self.shared.lock();
        state.keep_alive = interval;
        state.wake_pump();
    }
}

impl Stream for WebSocket {
    type Item = Message;

    fn poll_next(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Message>> {
        self.shared.lock().poll_recv(cx)
    }
}

impl fmt::Debug for WebSocket {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let closed = self.shared.lock().closed.clone();
        f.debug_struct("WebSocket").field("closed", &closed).finish_non_exhaustive()
    }
}
