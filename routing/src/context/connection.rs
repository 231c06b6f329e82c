use std::net::SocketAddr;

/// What the server knows about the connection that a request came in on.
///
/// `pathrail-hyper` supplies it. Under another server, put one into the request's extensions.
///
/// ```
/// let connection = pathrail::Connection::new().with_peer(([10, 0, 0, 1], 4711).into()).with_tls(true);
/// assert_eq!(connection.peer().unwrap().port(), 4711);
/// assert_eq!(connection.scheme(), "https");
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Connection {
    peer: Option<SocketAddr>,
    tls: bool,
}

impl Connection {
    /// A connection without TLS from an unknown peer.
    pub const fn new() -> Self {
        Self { peer: None, tls: false }
    }

    /// Sets the address of the other end.
    #[must_use]
    pub const fn with_peer(self, peer: SocketAddr) -> Self {
        Self { peer: Some(peer), ..self }
    }

    /// Sets whether the connection uses TLS.
    #[must_use]
    pub const fn with_tls(self, tls: bool) -> Self {
        Self { tls, ..self }
    }

    /// The address of the other end, which may be a proxy. A Unix socket has none.
    pub const fn peer(self) -> Option<SocketAddr> {
        self.peer
    }

    /// `https` or `http`, by the listener and not by what the client claims.
    pub const fn scheme(self) -> &'static str {
        if self.tls { "https" } else { "http" }
    }
}
