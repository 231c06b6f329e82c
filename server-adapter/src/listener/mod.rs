//! Where connections come from.

#[cfg(feature = "rustls")]
mod tls;

use std::net::SocketAddr;
use std::pin::Pin;
use std::{fmt, io};

use pathrail::Connection;
use tokio::io::{AsyncRead, AsyncWrite};
use tokio::net::{TcpListener, TcpStream};

#[cfg(feature = "rustls")]
pub use tls::TlsListener;

/// A source of connections. Tokio's `TcpListener` and `UnixListener` are listeners.
///
/// This one turns away peers that are not on the same machine:
///
/// ```
/// use pathrail_hyper::{Accepted, Listener};
/// use tokio::net::{TcpListener, TcpStream};
///
/// struct LocalOnly(TcpListener);
///
/// impl Listener for LocalOnly {
///     type Stream = TcpStream;
///
///     async fn accept(&mut self) -> std::io::Result<Accepted<TcpStream>> {
///         loop {
///             let accepted = Listener::accept(&mut self.0).await?;
///             if accepted.peer().is_some_and(|peer| peer.ip().is_loopback()) {
///                 return Ok(accepted);
///             }
///         }
///     }
/// }
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a listener that a server can accept connections from",
    note = "use `tokio::net::TcpListener::bind(address).await?`; a `std` listener converts with `from_std`"
)]
pub trait Listener: Send {
    /// The bytes of one connection.
    type Stream: AsyncRead + AsyncWrite + Unpin + Send + 'static;

    /// Waits for the next connection.
    ///
    /// No other connection is accepted meanwhile, so leave a handshake to [`Accepted::with_tls`].
    /// After an error the server logs it, pauses and calls this again. At shutdown the future is
    /// dropped unfinished.
    fn accept(&mut self) -> impl Future<Output = io::Result<Accepted<Self::Stream>>> + Send;
}

/// A connection that a [`Listener`] has accepted.
pub struct Accepted<Stream> {
    opening: Opening<Stream>,
    peer: Option<SocketAddr>,
    #[cfg(feature = "tls-session")]
    pub(crate) session: Option<crate::tls::SessionSlot>,
}

enum Opening<Stream> {
    Plain(Stream),
    Tls(Pin<Box<dyn Future<Output = io::Result<Stream>> + Send>>),
}

impl<Stream: Send + 'static> Accepted<Stream> {
    /// A connection in the clear, from `peer` if it has an IP address.
    pub fn new(stream: Stream, peer: Option<SocketAddr>) -> Self {
        Self {
            opening: Opening::Plain(stream),
            peer,
            #[cfg(feature = "tls-session")]
            session: None,
        }
    }

    /// The address that routes will see as the peer's.
    pub fn peer(&self) -> Option<SocketAddr> {
        self.peer
    }

    /// Adds a TLS handshake, from any TLS library, and makes the scheme `https`.
    ///
    /// The handshake runs in the connection's own task, under the server's head timeout.
    pub fn with_tls<Secured, Handshake>(
        self,
        handshake: impl FnOnce(Stream) -> Handshake + Send + 'static,
    ) -> Accepted<Secured>
    where
        Handshake: Future<Output = io::Result<Secured>> + Send,
    {
        let peer = self.peer;
        let secured = async move { handshake(self.open().await?).await };
        Accepted {
            opening: Opening::Tls(Box::pin(secured)),
            peer,
            #[cfg(feature = "tls-session")]
            session: None,
        }
    }

    pub(crate) fn connection(&self) -> Connection {
        let connection = Connection::new().with_tls(matches!(self.opening, Opening::Tls(_)));
        self.peer.map_or(connection, |peer| connection.with_peer(peer))
    }

    /// Wraps the stream, now or once its handshake is done.
    pub(crate) fn map<Wrapped: 'static>(self, wrap: fn(Stream) -> Wrapped) -> Accepted<Wrapped> {
        let opening = match self.opening {
            Opening::Plain(stream) => Opening::Plain(wrap(stream)),
            Opening::Tls(handshake) => Opening::Tls(Box::pin(async move { handshake.await.map(wrap) })),
        };
        Accepted {
            opening,
            peer: self.peer,
            #[cfg(feature = "tls-session")]
            session: self.session,
        }
    }

    pub(crate) async fn open(self) -> io::Result<Stream> {
        match self.opening {
            Opening::Plain(stream) => Ok(stream),
            Opening::Tls(handshake) => handshake.await,
        }
    }
}

impl<Stream: Send + 'static> fmt::Debug for Accepted<Stream> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Accepted").field("connection", &self.connection()).finish_non_exhaustive()
    }
}

/// Sets `TCP_NODELAY`, TCP keep-alive and, on Linux, `TCP_NOTSENT_LOWAT` on each connection.
impl Listener for TcpListener {
    type Stream = TcpStream;

    async fn accept(&mut self) -> io::Result<Accepted<TcpStream>> {
        let (stream, peer) = TcpListener::accept(self).await?;
        if let Err(error) = crate::transport::configure(&stream) {
            tracing::debug!(%error, %peer, "cannot set a connection's TCP options");
        }
        Ok(Accepted::new(stream, Some(peer)))
    }
}

/// Its connections have no peer address.
#[cfg(unix)]
impl Listener for tokio::net::UnixListener {
    type Stream = tokio::net::UnixStream;

    async fn accept(&mut self) -> io::Result<Accepted<Self::Stream>> {
        let (stream, _) = tokio::net::UnixListener::accept(self).await?;
        Ok(Accepted::new(stream, None))
    }
}
