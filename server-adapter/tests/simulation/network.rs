//! Connections in memory. Dropping an end without shutting it down looks to the other end like a reset.

use std::io;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use pathrail_hyper::{Accepted, Listener};
use tokio::io::{AsyncRead, AsyncWrite, DuplexStream, ReadBuf, duplex};
use tokio::sync::{mpsc, watch};

pub struct End {
    pipe: DuplexStream,
    /// Whether this end has been shut down, or will count as such when it is dropped.
    orderly: watch::Sender<bool>,
    other: watch::Receiver<bool>,
}

impl End {
    /// A switch that makes dropping this end an orderly close.
    pub fn orderly(&self) -> watch::Sender<bool> {
        self.orderly.clone()
    }

    /// Waits until the server has dropped its end.
    pub fn released(&self) -> impl Future<Output = ()> + use<> {
        let mut other = self.other.clone();
        async move { while other.changed().await.is_ok() {} }
    }
}

impl AsyncRead for End {
    fn poll_read(mut self: Pin<&mut Self>, cx: &mut Context<'_>, buffer: &mut ReadBuf<'_>) -> Poll<io::Result<()>> {
        let room = buffer.remaining();
        ready!(Pin::new(&mut self.pipe).poll_read(cx, buffer))?;
        let is_reset = room > 0 && buffer.remaining() == room && !*self.other.borrow();
        Poll::Ready(if is_reset { Err(io::ErrorKind::ConnectionReset.into()) } else { Ok(()) })
    }
}

impl AsyncWrite for End {
    fn poll_write(mut self: Pin<&mut Self>, cx: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        Pin::new(&mut self.pipe).poll_write(cx, bytes)
    }

    fn poll_flush(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<io::Result<()>> {
        Poll::Ready(Ok(()))
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        self.orderly.send_replace(true);
        Pin::new(&mut self.pipe).poll_shutdown(cx)
    }
}

pub struct Network(mpsc::UnboundedSender<End>);

pub struct Incoming(mpsc::UnboundedReceiver<End>);

pub fn new() -> (Incoming, Network) {
    let (sender, receiver) = mpsc::unbounded_channel();
    (Incoming(receiver), Network(sender))
}

impl Network {
    pub fn connect(&self, capacity: usize) -> End {
        let (near, far) = duplex(capacity);
        let ((client, of_client), (server, of_server)) = (watch::channel(false), watch::channel(false));
        self.0.send(End { pipe: far, orderly: server, other: of_client }).ok();
        End { pipe: near, orderly: client, other: of_server }
    }
}

impl Listener for Incoming {
    type Stream = End;

    async fn accept(&mut self) -> io::Result<Accepted<End>> {
        let end = self.0.recv().await.ok_or(io::ErrorKind::NotConnected)?;
        Ok(Accepted::new(end, Some(([192, 0, 2, 1], 1).into())))
    }
}
