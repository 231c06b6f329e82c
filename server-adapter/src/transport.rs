//! A listener's stream, and what can be done with the kinds of stream that the server knows.

use std::any::Any;
use std::io;
use std::pin::pin;
use std::task::{Context, Poll, Waker};
use std::time::Duration;

use socket2::{SockRef, TcpKeepalive};
use tokio::io::{AsyncRead, AsyncWrite, Interest, Ready};
use tokio::net::TcpStream;

/// A silent peer is probed after this long.
const KEEP_ALIVE_TIME: Duration = Duration::from_secs(60);

/// What the server needs of a listener's stream.
pub(crate) trait Transport: AsyncRead + AsyncWrite + Any + Unpin + Send {}

impl<T: AsyncRead + AsyncWrite + Any + Unpin + Send> Transport for T {}

/// A stream whose type is hidden, so that hyper is compiled once, here, and not in each build of an application.
pub(crate) type Stream = Box<dyn Transport>;

/// Sets the options of a TCP connection that has just been accepted.
pub(crate) fn configure(stream: &TcpStream) -> io::Result<()> {
    stream.set_nodelay(true)?;
    let socket = SockRef::from(stream);
    // A connection inherits from its listener, so this leaves the application's own choice alone.
    if !socket.keepalive()? {
        let probes = TcpKeepalive::new().with_time(KEEP_ALIVE_TIME);
        #[cfg(any(target_os = "linux", target_os = "android", target_os = "macos", target_os = "freebsd", windows))]
        let probes = probes.with_interval(Duration::from_secs(10));
        socket.set_tcp_keepalive(&probes)?;
    }
    // Linux otherwise takes megabytes, and reports room only when a third have gone: a slow reader looks stalled.
    #[cfg(any(target_os = "linux", target_os = "android"))]
    socket.set_tcp_notsent_lowat(32 * 1024)?;
    Ok(())
}

/// Has the peer see a reset when a TCP stream is dropped. Other streams have no such signal.
pub(crate) fn reset_on_drop(stream: &Stream) {
    if let Some(tcp) = socket::<TcpStream>(stream) {
        SockRef::from(tcp).set_linger(Some(Duration::ZERO)).ok();
    }
}

/// Whether the kernel knows that the peer has stopped sending, though there is still input to read.
pub(crate) fn has_peer_closed(stream: &Stream) -> bool {
    fn says_closed(readiness: impl Future<Output = io::Result<Ready>>) -> bool {
        let polled = pin!(readiness).poll(&mut Context::from_waker(Waker::noop()));
        matches!(polled, Poll::Ready(Ok(ready)) if ready.is_read_closed())
    }
    #[cfg(unix)]
    if let Some(unix) = socket::<tokio::net::UnixStream>(stream) {
        return says_closed(unix.ready(Interest::READABLE));
    }
    socket::<TcpStream>(stream).is_some_and(|tcp| says_closed(tcp.ready(Interest::READABLE)))
}

/// The socket that `stream` is, or that its TLS runs over.
fn socket<Socket: Any>(stream: &Stream) -> Option<&Socket> {
    let stream: &dyn Any = &**stream;
    #[cfg(feature = "rustls")]
    if let Some(tls) = stream.downcast_ref::<tokio_rustls::server::TlsStream<Socket>>() {
        return Some(tls.get_ref().0);
    }
    stream.downcast_ref()
}
