//! TLS, configured as the `tls` example does it.

#[allow(dead_code, reason = "the example's `main` is not called")]
#[path = "../../examples/tls.rs"]
pub mod example;

use std::sync::Arc;

use pathrail_hyper::{Server, TlsListener};
use tokio::io::AsyncReadExt;
use tokio::net::TcpStream;
use tokio_rustls::TlsConnector;
use tokio_rustls::client::TlsStream;
use tokio_rustls::rustls::{ClientConfig, RootCertStore};

use crate::support::{HUGE, Http1, Http2, Running, SHORT, app, soon};

struct Https {
    server: Running,
    roots: Arc<RootCertStore>,
}

impl Https {
    async fn start(server: Server) -> Self {
        let made = rcgen::generate_simple_self_signed(["localhost".to_owned()]).unwrap();
        let (chain, key) = (made.cert.pem(), made.signing_key.serialize_pem());
        let config = example::tls_config(chain.as_bytes(), key.as_bytes()).unwrap();
        let mut roots = RootCertStore::empty();
        roots.add(made.cert.der().clone()).unwrap();
        let server = Running::start_on(server, |tcp| TlsListener::new(tcp, config)).await;
        Self { server, roots: Arc::new(roots) }
    }

    async fn connect(&self, protocols: &[&str]) -> TlsStream<TcpStream> {
        let mut config = ClientConfig::builder_with_provider(example::provider())
            .with_safe_default_protocol_versions()
            .unwrap()
            .with_root_certificates(self.roots.clone())
            .with_no_client_auth();
        config.alpn_protocols = protocols.iter().map(|name| name.as_bytes().to_vec()).collect();
        let tcp = TcpStream::connect(self.server.address).await.unwrap();
        let handshake = TlsConnector::from(Arc::new(config)).connect("localhost".try_into().unwrap(), tcp);
        soon(handshake).await.unwrap()
    }
}

#[tokio::test]
async fn the_example_negotiates_http2_and_falls_back_to_http1() {
    let https = Https::start(Server::new(example::route())).await;
    let stream = https.connect(&["http/1.1", "h2"]).await;
    assert_eq!(stream.get_ref().1.alpn_protocol(), Some(&b"h2"[..]));
    assert_eq!(Http2::over(stream).await.request("GET", "/hello/h2").await.body, "hello h2");

    for protocols in [&["http/1.1"][..], &[]] {
        let mut client = Http1::over(https.connect(protocols).await);
        assert_eq!(client.request("GET", "/hello/h1").await.body, "hello h1");
    }
}

#[test]
fn the_example_names_a_key_that_it_cannot_read() {
    let error = example::tls_config(b"", b"not a key").unwrap_err();
    assert!(error.to_string().contains("private key"), "{error}");
}

#[tokio::test]
async fn routes_see_https_and_the_peer() {
    let https = Https::start(Server::new(app())).await;
    let stream = https.connect(&["h2"]).await;
    let expected = format!("https Some({})", stream.get_ref().0.local_addr().unwrap());
    assert_eq!(Http2::over(stream).await.request("GET", "/connection").await.body, expected);
}

#[tokio::test]
async fn a_stalled_or_broken_handshake_holds_nobody_up() {
    let mut https = Https::start(Server::new(app()).head_timeout(None)).await;
    let mut stalled = https.server.http1().await;
    let mut cleartext = https.server.http1().await;
    cleartext.send_head("GET", "/hello", "").await;
    cleartext.bytes_until_closed().await;
    assert_eq!(Http1::over(https.connect(&[]).await).request("GET", "/hello").await.status, 200);

    https.server.signal_shutdown();
    stalled.assert_closed().await;
    https.server.finished().await.unwrap();
}

#[tokio::test]
async fn the_head_timeout_covers_the_handshake() {
    let https = Https::start(Server::new(app()).head_timeout(SHORT)).await;
    let mut client = https.server.http1().await;
    client.send([0x16, 0x03, 0x01]).await;
    client.assert_closed().await;
}

#[tokio::test]
async fn an_idle_connection_ends_with_close_notify() {
    let https = Https::start(Server::new(app()).idle_timeout(SHORT)).await;
    let mut client = Http1::over(https.connect(&[]).await);
    client.request("GET", "/hello").await;
    assert_eq!(soon(client.0.read(&mut [0])).await.unwrap(), 0);
}

#[tokio::test]
async fn an_unread_body_does_not_cost_the_response() {
    let https = Https::start(Server::new(app())).await;
    let mut client = Http1::over(https.connect(&[]).await);
    client.begin_post("/forbidden", HUGE).await;
    assert_eq!(client.exchange(vec![b'x'; HUGE]).await.status, 403);
}
