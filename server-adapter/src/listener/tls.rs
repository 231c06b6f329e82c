//! TLS over another listener, with rustls.

use std::sync::Arc;
use std::{fmt, io};

use tokio_rustls::TlsAcceptor;
use tokio_rustls::rustls::ServerConfig;
use tokio_rustls::server::TlsStream;

use super::{Accepted, Listener};
use crate::transport::Transport;

/// Puts TLS over another listener. Routes see the scheme `https`.
///
/// ```no_run
/// use pathrail::prelude::*;
/// use pathrail_hyper::{TlsListener, rustls, serve};
///
/// # async fn run(config: rustls::ServerConfig) -> std::io::Result<()> {
/// let tcp = tokio::net::TcpListener::bind("127.0.0.1:8443").await?;
/// serve(TlsListener::new(tcp, config), complete("hello")).await
/// # }
/// ```
pub struct TlsListener<Inner> {
    inner: Inner,
    acceptor: TlsAcceptor,
}

impl<Inner: Listener> TlsListener<Inner> {
    /// Wraps `inner`. If `config` names no ALPN protocol, HTTP/2, 1.1 and 1.0 are offered.
    pub fn new(inner: Inner, mut config: ServerConfig) -> Self {
        if config.alpn_protocols.is_empty() {
            config.alpn_protocols = [&b"h2"[..], b"http/1.1", b"http/1.0"].map(Vec::from).into();
        }
        Self { inner, acceptor: TlsAcceptor::from(Arc::new(config)) }
    }
}

impl<Inner: Listener> Listener for TlsListener<Inner> {
    type Stream = TlsStream<Inner::Stream>;

    async fn accept(&mut self) -> io::Result<Accepted<Self::Stream>> {
        let accepted = self.inner.accept().await?;
        Ok(secure(accepted, self.acceptor.clone()))
    }
}

#[cfg(not(feature = "tls-session"))]
fn secure<Stream: Transport>(accepted: Accepted<Stream>, acceptor: TlsAcceptor) -> Accepted<TlsStream<Stream>> {
    accepted.with_tls(move |stream| acceptor.accept(stream))
}

/// Also leaves the session where the connection's requests will find it.
#[cfg(feature = "tls-session")]
fn secure<Stream: Transport>(accepted: Accepted<Stream>, acceptor: TlsAcceptor) -> Accepted<TlsStream<Stream>> {
    let slot = crate::tls::SessionSlot::default();
    let session = Some(Arc::clone(&slot));
    let secured = accepted.with_tls(move |stream| async move {
        let stream = acceptor.accept(stream).await?;
        slot.get_or_init(|| stream.get_ref().1.into());
        Ok(stream)
    });
    Accepted { session, ..secured }
}

impl<Inner: fmt::Debug> fmt::Debug for TlsListener<Inner> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("TlsListener").field("inner", &self.inner).finish_non_exhaustive()
    }
}
