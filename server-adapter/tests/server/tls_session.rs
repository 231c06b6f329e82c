//! The TLS session and client certificates.

use std::sync::Arc;

use pathrail::prelude::*;
use pathrail::rejection::{TlsClientIdentity, TlsClientUnverified};
use pathrail_hyper::tls::*;
use pathrail_hyper::{Server, TlsListener};
use rcgen::{BasicConstraints, CertificateParams, CertifiedIssuer, CustomExtension, DnType, IsCa, KeyPair, SanType};
use tokio::io::AsyncReadExt;
use tokio::net::TcpStream;
use tokio_rustls::TlsConnector;
use tokio_rustls::client::TlsStream;
use tokio_rustls::rustls::pki_types::{CertificateDer, PrivateKeyDer};
use tokio_rustls::rustls::server::WebPkiClientVerifier;
use tokio_rustls::rustls::{ClientConfig, RootCertStore, ServerConfig};

use crate::support::{Http1, Http2, Running, soon};
use crate::tls::example::provider;

type Identity = (Vec<CertificateDer<'static>>, PrivateKeyDer<'static>);

fn names(common: &str, alternatives: &[&str]) -> CertificateParams {
    let mut params = CertificateParams::new(Vec::from_iter(alternatives.iter().map(ToString::to_string))).unwrap();
    params.distinguished_name.push(DnType::CommonName, common);
    params
}

struct Authority(CertifiedIssuer<'static, KeyPair>);

impl Authority {
    fn new() -> Self {
        let mut params = names("the authority", &[]);
        params.is_ca = IsCa::Ca(BasicConstraints::Unconstrained);
        Self(CertifiedIssuer::self_signed(params, KeyPair::generate().unwrap()).unwrap())
    }

    fn issue(&self, params: CertificateParams) -> Identity {
        let key = KeyPair::generate().unwrap();
        let certificate = params.signed_by(&key, &self.0).unwrap();
        (vec![certificate.der().clone(), self.0.der().clone()], key.serialize_der().try_into().unwrap())
    }

    fn roots(&self) -> Arc<RootCertStore> {
        let mut roots = RootCertStore::empty();
        roots.add(self.0.der().clone()).unwrap();
        roots.into()
    }

    async fn serve(&self, route: Route, is_optional: bool) -> Running {
        let verifier = WebPkiClientVerifier::builder_with_provider(self.roots(), provider());
        let verifier = if is_optional { verifier.allow_unauthenticated() } else { verifier };
        let (chain, key) = self.issue(names("the server", &["localhost"]));
        let config = ServerConfig::builder_with_provider(provider()).with_safe_default_protocol_versions().unwrap();
        let config = config.with_client_cert_verifier(verifier.build().unwrap()).with_single_cert(chain, key).unwrap();
        Running::start_on(Server::new(route), |tcp| TlsListener::new(tcp, config)).await
    }

    fn client(&self, identity: Option<Identity>, protocol: &str) -> TlsConnector {
        let config = ClientConfig::builder_with_provider(provider()).with_safe_default_protocol_versions().unwrap();
        let config = config.with_root_certificates(self.roots());
        let mut config = match identity {
            Some((chain, key)) => config.with_client_auth_cert(chain, key).unwrap(),
            None => config.with_no_client_auth(),
        };
        config.alpn_protocols = vec![protocol.into()];
        Arc::new(config).into()
    }
}

async fn connect(client: &TlsConnector, server: &Running) -> TlsStream<TcpStream> {
    let tcp = TcpStream::connect(server.address).await.unwrap();
    soon(client.connect("localhost".try_into().unwrap(), tcp)).await.unwrap()
}

fn app() -> Route {
    concat([
        (path("session") & extract_ssl_session()).handle(|session: &TlsSession| {
            let protocol = session.alpn_protocol().map(String::from_utf8_lossy);
            format!("{:?}", (session.protocol_version(), session.cipher_suite(), protocol, session.server_name()))
        }),
        (path("me") & extract_client_certificate())
            .handle(|client: &ClientCertificate| format!("{} and {}", client.subject(), client.intermediates().len())),
        (path("billing") & require_client_certificate_identity(r"billing\.internal")).complete("welcome"),
    ])
}

#[tokio::test]
async fn routes_see_what_the_handshake_settled() {
    let authority = Authority::new();
    let server = authority.serve(app(), true).await;
    let stream = connect(&authority.client(None, "h2"), &server).await;
    let (version, suite) = (stream.get_ref().1.protocol_version(), stream.get_ref().1.negotiated_cipher_suite());
    let expected = format!("{:?}", (version, suite.map(|suite| suite.suite()), Some("h2"), Some("localhost")));
    assert_eq!(Http2::over(stream).await.request("GET", "/session").await.body, expected);
}

#[tokio::test]
async fn each_request_has_the_certificate_of_its_own_connection_also_when_resumed() {
    let authority = Authority::new();
    let server = authority.serve(app(), true).await;
    let billing = authority.client(Some(authority.issue(names("b", &["billing.internal"]))), "http/1.1");
    let shop = authority.client(Some(authority.issue(names("s", &["shop.internal"]))), "http/1.1");
    let guest = authority.client(None, "http/1.1");
    let (unverified, other) = ((403, "needs a client certificate"), (403, "is not allowed"));
    let cases = [
        (billing, (200, "CN=b and 1"), (200, "welcome")),
        (shop, (200, "CN=s"), other),
        (guest, unverified, unverified),
    ];
    for (client, me, billing) in cases.iter().chain(&cases) {
        let mut client = Http1::over(connect(client, &server).await);
        client.request("GET", "/me").await.assert_says(me.0, me.1);
        client.request("GET", "/billing").await.assert_says(billing.0, billing.1);
    }
}

#[tokio::test]
async fn the_handshake_fails_without_a_required_certificate_or_with_a_foreign_one() {
    let authority = Authority::new();
    let foreign = Authority::new().issue(names("b", &["billing.internal"]));
    for (is_optional, identity) in [(false, None), (true, Some(foreign))] {
        let server = authority.serve(app(), is_optional).await;
        let mut stream = connect(&authority.client(identity, "http/1.1"), &server).await;
        let error = soon(stream.read_u8()).await.unwrap_err();
        assert!(error.to_string().contains("alert"), "{error}");
    }
}

#[test]
fn a_request_without_a_session_is_refused() {
    assert_eq!(testkit::get("/session").run(&app()).status(), 400);
    assert_eq!(
        testkit::get("/session").connection(pathrail::Connection::new().with_tls(true)).run(&app()).status(),
        500
    );
    for target in ["/me", "/billing"] {
        assert_eq!(testkit::get(target).run(&app()).rejections(), [Rejection::from(TlsClientUnverified::new())]);
    }
}

fn certificate(params: CertificateParams) -> ClientCertificate {
    ClientCertificate::new(params.self_signed(&KeyPair::generate().unwrap()).unwrap().der().clone())
}

#[test]
fn the_common_name_counts_only_without_host_names() {
    let mut with_uri = names("ann", &[]);
    with_uri.subject_alt_names.push(SanType::URI("spiffe://example/ann".try_into().unwrap()));
    let with_alternatives = |content: &[u8]| {
        let mut params = names("ann", &[]);
        params.custom_extensions.push(CustomExtension::from_oid_content(&[2, 5, 29, 17], content.into()));
        params
    };
    let cases = [
        (names("ann", &[]), &["ann"][..]),
        (names("ann", &["a.example", "10.0.0.1", "2001:db8:0:0::1"]), &["a.example", "10.0.0.1", "2001:db8::1"]),
        (with_uri, &["ann"]),
        (with_alternatives(b"\x30\x03\x82\x01\xff"), &[]),
        (with_alternatives(b"\x30\x03\x87\x01\x01"), &[]),
        (with_alternatives(b"\x04\x00"), &[]),
    ];
    for (params, identities) in cases {
        assert_eq!(certificate(params).identities(), identities);
    }
    assert!(ClientCertificate::new(b"no certificate".to_vec().into()).identities().is_empty());
}

#[test]
fn the_pattern_must_match_a_whole_name() {
    let cases = [
        ("ann", "ann", true),
        ("ann", "anna", false),
        ("ann", "joann", false),
        ("ann", "ann\n", false),
        ("ann", "Ann", false),
        ("(?i)ann", "Ann", true),
        ("ann|anna", "anna", true),
        ("ann|bob", "annbob", false),
        (r"node-\d+", "node-12", true),
    ];
    for (pattern, name, passes) in cases {
        let session = TlsSession::new().with_client_certificate(certificate(names(name, &[])));
        let checked =
            testkit::get("/").attribute(session).run(&require_client_certificate_identity(pattern).complete(()));
        assert_eq!(checked.handled(), passes, "{pattern} {name:?}");
        assert!(passes || checked.rejections() == [Rejection::from(TlsClientIdentity::new())]);
    }
}

#[test]
#[should_panic = "is not a regular expression"]
fn a_pattern_cannot_undo_its_anchors() {
    let _ = require_client_certificate_identity("a)|(?:b");
}

#[cfg(feature = "websocket")]
#[tokio::test]
async fn a_web_socket_over_tls_takes_the_certificate_along() {
    use pathrail_hyper::websocket::{WebSocket, handle_web_socket_messages};

    let greet = async |client: &ClientCertificate, socket: WebSocket| socket.send(client.subject()).await;
    let authority = Authority::new();
    let server = authority.serve(extract_client_certificate().to(handle_web_socket_messages(greet)), false).await;
    let stream = connect(&authority.client(Some(authority.issue(names("ann", &[]))), "http/1.1"), &server).await;
    let (mut socket, _) = soon(tokio_tungstenite::client_async("wss://localhost/", stream)).await.unwrap();
    let first = soon(futures_util::StreamExt::next(&mut socket)).await;
    assert_eq!(first.unwrap().unwrap().to_text().unwrap(), "CN=ann");
}
