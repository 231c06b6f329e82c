//! A connection's byte stream, which reports its progress and closes without losing a response.

use std::future::poll_fn;
use std::io::{self, IoSlice};
use std::mem::MaybeUninit;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use bytes::Bytes;
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, AsyncWriteExt, ReadBuf};
use tokio::time::{Instant, Sleep, sleep, timeout};

use crate::registry::{Stage, Waiter};
use crate::state::State;

const HTTP2_PREFACE: &[u8] = b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n";

/// How much is read ahead of hyper: enough for most requests to take one read.
const READ_AHEAD_SIZE: usize = 2048;

/// Up to this size, copying slices together for one `send` costs less than a `writev` does.
const GATHER_SIZE: usize = 1024;

/// A closing socket throws input away until the client is quiet for this long,
const LINGER_QUIET: Duration = Duration::from_secs(2);
/// and for this long at most.
const LINGER_TIME: Duration = Duration::from_secs(30);

/// How long a response may make no progress after the client has ended its input.
const HALF_CLOSE_QUIET: Duration = Duration::from_secs(1);

/// What the server needs of a listener's stream.
pub(crate) trait Transport: AsyncRead + AsyncWrite + Unpin + Send + 'static {}

impl<T: AsyncRead + AsyncWrite + Unpin + Send + 'static> Transport for T {}

/// A stream whose type is hidden, so that hyper is compiled once, here, and not in each build of an application.
pub(crate) type Stream = Box<dyn Transport>;

pub(super) fn aborted() -> io::Error {
    io::Error::new(io::ErrorKind::ConnectionAborted, "the server has shut down")
}

pub(super) struct Socket {
    stream: Stream,
    /// Keeps the connection registered for as long as anyone has the socket, even after an upgrade.
    state: Arc<State>,
    /// Input that was read ahead of hyper.
    replay: Bytes,
    /// Runs from the end of input, and again from each write after it.
    half_closed: Option<Pin<Box<Sleep>>>,
}

impl Socket {
    pub fn new(stream: Stream, state: Arc<State>) -> Self {
        Self { stream, state, replay: Bytes::new(), half_closed: None }
    }

    /// Reads until the protocol is known. Later reads start again from the first byte.
    pub async fn starts_with_http2_preface(&mut self) -> io::Result<bool> {
        let mut start = Vec::with_capacity(READ_AHEAD_SIZE);
        while start.len() < HTTP2_PREFACE.len() && HTTP2_PREFACE.starts_with(&start) {
            if self.read_buf(&mut start).await? == 0 {
                break;
            }
        }
        self.replay = start.into();
        Ok(self.replay.starts_with(HTTP2_PREFACE))
    }

    /// Sends `last_words` and closes.
    ///
    /// Input that reaches a closed socket makes the kernel reset the connection, which can destroy
    /// a response on its way. So if there is input, or `expect_input`, it is first thrown away.
    pub async fn close(mut self, last_words: &[u8], expect_input: bool) {
        let closing = async {
            let farewell = async {
                self.stream.write_all(last_words).await?;
                self.stream.shutdown().await
            };
            timeout(LINGER_QUIET, farewell).await.ok()?.ok()?;
            if !expect_input {
                let waiting = poll_fn(|cx| Poll::Ready(self.poll_discard(cx))).await;
                (waiting == Poll::Ready(true)).then_some(())?;
            }
            while timeout(LINGER_QUIET, poll_fn(|cx| self.poll_discard(cx))).await.ok()? {}
            Some(())
        };
        timeout(LINGER_TIME, closing).await.ok();
    }

    /// Throws some input away, and tells whether more may follow.
    fn poll_discard(&mut self, cx: &mut Context<'_>) -> Poll<bool> {
        let mut space = [MaybeUninit::uninit(); 16 * 1024];
        let mut buffer = ReadBuf::uninit(&mut space);
        let read = ready!(Pin::new(&mut self.stream).poll_read(cx, &mut buffer));
        Poll::Ready(read.is_ok() && !buffer.filled().is_empty())
    }

    /// Fails once the client has left, so that a request it waited for is dropped.
    ///
    /// hyper can do this, but at the cost of a new read buffer for each request, and it takes a
    /// client that has only closed its sending side for one that has left.
    fn fail_if_client_left(&mut self, cx: &mut Context<'_>) -> io::Result<()> {
        if self.half_closed.is_none() && self.replay.is_empty() {
            let mut space = [MaybeUninit::uninit(); READ_AHEAD_SIZE];
            let mut buffer = ReadBuf::uninit(&mut space);
            match Pin::new(&mut self.stream).poll_read(cx, &mut buffer)? {
                Poll::Pending => {}
                Poll::Ready(()) if buffer.filled().is_empty() => {
                    self.half_closed = Some(Box::pin(sleep(HALF_CLOSE_QUIET)));
                    cx.waker().wake_by_ref();
                }
                Poll::Ready(()) => {
                    self.replay = Bytes::copy_from_slice(buffer.filled());
                    // hyper may be waiting for these bytes.
                    cx.waker().wake_by_ref();
                }
            }
        }
        match self.half_closed.as_mut().map(|quiet| quiet.as_mut().poll(cx)) {
            Some(Poll::Ready(())) => Err(io::Error::new(io::ErrorKind::UnexpectedEof, "the client has left")),
            _ => Ok(()),
        }
    }

    /// Once upgraded, the socket is out of the server's hands, so it must fail by itself.
    #[inline]
    fn fail_if_aborted(&self, waiter: Waiter, cx: &Context<'_>) -> io::Result<()> {
        if self.state.upgraded.get() {
            self.state.ticket.subscribe(waiter, cx.waker());
            if self.state.ticket.has_reached(Stage::Aborted) {
                return Err(aborted());
            }
        }
        Ok(())
    }

    fn poll_output<T>(
        &mut self,
        cx: &mut Context<'_>,
        operation: impl FnOnce(Pin<&mut Stream>, &mut Context<'_>) -> Poll<io::Result<T>>,
    ) -> Poll<io::Result<T>> {
        self.fail_if_aborted(Waiter::Writer, cx)?;
        let polled = operation(Pin::new(&mut self.stream), cx);
        self.state.write_blocked.set(polled.is_pending());
        if polled.is_pending() && self.state.input_abandoned.get() {
            // A client that reads only after it has written everything would wait for ever.
            while self.poll_discard(cx) == Poll::Ready(true) {}
        }
        polled
    }

    #[inline]
    fn record_write(&mut self, written: io::Result<usize>) -> io::Result<usize> {
        // HTTP/2 counts response data instead, or answering pings would pass for progress.
        if !self.state.http2.get() {
            self.state.sends.advance();
        }
        if let Some(quiet) = &mut self.half_closed {
            quiet.as_mut().reset(Instant::now() + HALF_CLOSE_QUIET);
        }
        written
    }
}

impl AsyncRead for Socket {
    fn poll_read(self: Pin<&mut Self>, cx: &mut Context<'_>, buffer: &mut ReadBuf<'_>) -> Poll<io::Result<()>> {
        let this = self.get_mut();
        let before = buffer.filled().len();
        if this.replay.is_empty() {
            this.fail_if_aborted(Waiter::Reader, cx)?;
            ready!(Pin::new(&mut this.stream).poll_read(cx, buffer))?;
        } else {
            buffer.put_slice(&this.replay.split_to(this.replay.len().min(buffer.remaining())));
        }
        if buffer.filled().len() > before && !this.state.has_request_in_flight() && !this.state.http2.get() {
            this.state.head_begun.set(true);
        }
        Poll::Ready(Ok(()))
    }
}

impl AsyncWrite for Socket {
    fn poll_write(self: Pin<&mut Self>, cx: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        let this = self.get_mut();
        let polled = this.poll_output(cx, |stream, cx| stream.poll_write(cx, bytes));
        polled.map(|written| this.record_write(written))
    }

    fn poll_write_vectored(
        self: Pin<&mut Self>,
        cx: &mut Context<'_>,
        slices: &[IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        if slices.iter().map(|slice| slice.len()).sum::<usize>() <= GATHER_SIZE {
            let mut space = [MaybeUninit::uninit(); GATHER_SIZE];
            let mut gathered = ReadBuf::uninit(&mut space);
            slices.iter().for_each(|slice| gathered.put_slice(slice));
            return self.poll_write(cx, gathered.filled());
        }
        let this = self.get_mut();
        let polled = this.poll_output(cx, |stream, cx| stream.poll_write_vectored(cx, slices));
        polled.map(|written| this.record_write(written))
    }

    fn is_write_vectored(&self) -> bool {
        self.stream.is_write_vectored()
    }

    fn poll_flush(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        let this = self.get_mut();
        ready!(this.poll_output(cx, Stream::poll_flush))?;
        // hyper flushes before it waits, so a request that is still in flight here is waiting.
        if this.state.has_request_in_flight() && !this.state.http2.get() {
            this.fail_if_client_left(cx)?;
        }
        Poll::Ready(Ok(()))
    }

    fn poll_shutdown(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        self.get_mut().poll_output(cx, Stream::poll_shutdown)
    }
}
