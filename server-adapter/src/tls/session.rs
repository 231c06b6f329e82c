//! What a TLS handshake has settled.

use std::sync::{Arc, OnceLock};

use tokio_rustls::rustls::{CipherSuite, ProtocolVersion, ServerConnection};

use super::certificate::ClientCertificate;

/// Where a connection's handshake leaves its session.
pub(crate) type SessionSlot = Arc<OnceLock<TlsSession>>;

/// What the TLS handshake of a request's connection has settled. It is cheap to clone.
///
/// It is among the request's extensions. In a test, or under another server, put one there.
///
/// ```
/// use pathrail::prelude::*;
/// use pathrail_hyper::tls::*;
///
/// let route = extract_ssl_session().handle(|session: &TlsSession| format!("{:?}", session.server_name()));
/// assert_eq!(testkit::get("/").attribute(TlsSession::new()).run(&route).text(), "None");
/// ```
#[doc(alias = "SSLSession", alias = "Tls-Session-Info")]
#[derive(Clone, Debug, Default)]
pub struct TlsSession {
    version: Option<ProtocolVersion>,
    cipher_suite: Option<CipherSuite>,
    alpn_protocol: Option<Arc<[u8]>>,
    server_name: Option<Arc<str>>,
    client_certificate: Option<ClientCertificate>,
}

impl TlsSession {
    /// A session of which nothing is known, for a test.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the client's certificate, which routes then take as verified.
    #[must_use]
    pub fn with_client_certificate(self, certificate: ClientCertificate) -> Self {
        Self { client_certificate: Some(certificate), ..self }
    }

    /// The version of TLS.
    pub fn protocol_version(&self) -> Option<ProtocolVersion> {
        self.version
    }

    /// The cipher suite.
    pub fn cipher_suite(&self) -> Option<CipherSuite> {
        self.cipher_suite
    }

    /// The protocol that ALPN has chosen, such as `h2`.
    pub fn alpn_protocol(&self) -> Option<&[u8]> {
        self.alpn_protocol.as_deref()
    }

    /// The host that the client asked for by SNI. A request may name another.
    pub fn server_name(&self) -> Option<&str> {
        self.server_name.as_deref()
    }

    /// The certificate that the client has shown.
    pub fn client_certificate(&self) -> Option<&ClientCertificate> {
        self.client_certificate.as_ref()
    }
}

/// Reads a connection whose handshake is over. Before that, the client's certificate is left out.
impl From<&ServerConnection> for TlsSession {
    fn from(connection: &ServerConnection) -> Self {
        let chain =
            connection.peer_certificates().filter(|_| !connection.is_handshaking()).and_then(<[_]>::split_first);
        Self {
            version: connection.protocol_version(),
            cipher_suite: connection.negotiated_cipher_suite().map(|suite| suite.suite()),
            alpn_protocol: connection.alpn_protocol().map(Arc::from),
            server_name: connection.server_name().map(Arc::from),
            client_certificate: chain
                .map(|(own, rest)| ClientCertificate::with_intermediates(own.clone(), rest.into())),
        }
    }
}
