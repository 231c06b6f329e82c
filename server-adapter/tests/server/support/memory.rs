//! A server whose connections are in memory, for tests in paused time.

use std::io;
use std::pin::Pin;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::task::{Context, Poll};

use pathrail_hyper::{Accepted, Listener, Server};
use tokio::io::{AsyncRead, AsyncWrite, DuplexStream, ReadBuf, duplex};
use tokio::sync::mpsc;

use super::{Http1, Http2};

pub struct InMemory {
    connect: mpsc::UnboundedSender<Accepted<Counted>>,
    writes: Arc<AtomicUsize>,
}

impl InMemory {
    pub fn start(server: Server) -> Self {
        let (connect, incoming) = mpsc::unbounded_channel();
        tokio::spawn(server.serve(Incoming(incoming)));
        Self { connect, writes: Arc::default() }
    }

    /// A connection from `peer` that holds 4 KiB each way.
    pub fn connect(&self, peer: &str) -> DuplexStream {
        let (near, far) = duplex(4096);
        self.connect.send(Accepted::new(Counted(far, Arc::clone(&self.writes)), peer.parse().ok())).unwrap();
        near
    }

    pub fn http1(&self) -> Http1<DuplexStream> {
        Http1::over(self.connect(""))
    }

    pub async fn http2(&self) -> Http2 {
        Http2::over(self.connect("")).await
    }

    /// How often the server has written to a connection.
    pub fn writes(&self) -> usize {
        self.writes.load(Ordering::Relaxed)
    }
}

struct Incoming(mpsc::UnboundedReceiver<Accepted<Counted>>);

impl Listener for Incoming {
    type Stream = Counted;

    async fn accept(&mut self) -> io::Result<Accepted<Counted>> {
        self.0.recv().await.ok_or(io::ErrorKind::NotConnected.into())
    }
}

struct Counted(DuplexStream, Arc<AtomicUsize>);

impl AsyncRead for Counted {
    fn poll_read(mut self: Pin<&mut Self>, cx: &mut Context<'_>, buffer: &mut ReadBuf<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.0).poll_read(cx, buffer)
    }
}

impl AsyncWrite for Counted {
    fn poll_write(mut self: Pin<&mut Self>, cx: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        self.1.fetch_add(1, Ordering::Relaxed);
        Pin::new(&mut self.0).poll_write(cx, bytes)
    }

    fn poll_flush(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.0).poll_flush(cx)
    }

    fn poll_shutdown(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut self.0).poll_shutdown(cx)
    }
}
