//! What hyper does when it is left to itself.
//!
//! The adapter is built on these facts. If a new hyper changes one, the code that makes up for it
//! needs another look.

use std::future::poll_fn;
use std::io;
use std::net::SocketAddr;

use bytes::Bytes;
use http::{Request, Response};
use http_body_util::{BodyExt, Full};
use hyper::body::Incoming;
use hyper::service::service_fn;
use hyper_util::rt::{TokioExecutor, TokioIo, TokioTimer};
use hyper_util::server::conn::auto::Builder;
use hyper_util::server::graceful::GracefulShutdown;
use tokio::io::AsyncReadExt;
use tokio::net::TcpStream;
use tokio::time::timeout;

use crate::support::{Http1, Http2, SHORT, loopback, pause, soon};

/// Describes the request, unless its path asks for something else.
async fn service(mut request: Request<Incoming>) -> io::Result<Response<Full<Bytes>>> {
    let respond = |status: u16, body: String| Ok(Response::builder().status(status).body(Full::from(body)).unwrap());
    let uri = request.uri().clone();
    if let Some(upgrade) = request.extensions_mut().remove::<hyper::upgrade::OnUpgrade>() {
        tokio::spawn(async {
            let (mut input, mut output) = tokio::io::split(TokioIo::new(upgrade.await.unwrap()));
            tokio::io::copy(&mut input, &mut output).await
        });
        let protocol = request.extensions().get::<hyper::ext::Protocol>();
        let response = Response::builder()
            .status(if request.method() == "CONNECT" { 200 } else { 101 })
            .header("protocol", protocol.map_or("", |protocol| protocol.as_str()));
        return Ok(response.body(Full::default()).unwrap());
    }
    match uri.path() {
        "/fail" => Err(io::Error::other("failed")),
        "/empty" => respond(200, String::new()),
        "/status" => respond(uri.query().unwrap().parse().unwrap(), "body".to_owned()),
        "/read" => respond(200, request.collect().await.map_err(io::Error::other)?.to_bytes().len().to_string()),
        "/who" => {
            let hosts = request.headers().get_all("host").iter().count();
            respond(200, format!("{:?} {:?} {hosts}", uri.scheme_str(), uri.host()))
        }
        path => respond(200, path.to_owned()),
    }
}

async fn bare_with(configure: impl FnOnce(&mut Builder<TokioExecutor>)) -> SocketAddr {
    let mut builder = Builder::new(TokioExecutor::new());
    configure(&mut builder);
    let (listener, address) = loopback().await;
    tokio::spawn(async move {
        while let Ok((stream, _)) = listener.accept().await {
            let connection = builder.serve_connection_with_upgrades(TokioIo::new(stream), service_fn(service));
            tokio::spawn(connection.into_owned());
        }
    });
    address
}

async fn bare() -> SocketAddr {
    bare_with(|_| {}).await
}

async fn http2(address: SocketAddr) -> Http2 {
    Http2::over(TcpStream::connect(address).await.unwrap()).await
}

async fn status_of(address: SocketAddr, target: &[u8]) -> u16 {
    let request = [b"GET ", target, b" HTTP/1.1\r\n\r\n"].concat();
    Http1::connect(address).await.exchange(request).await.status
}

#[tokio::test]
async fn most_bytes_pass_raw_in_a_path() {
    let address = bare().await;
    for byte in 0..=u8::MAX {
        let passes = byte.is_ascii_graphic() && !b"<>`".contains(&byte);
        let status = status_of(address, &[b'/', byte, b'x']).await;
        assert_eq!(status, if passes { 200 } else { 400 }, "byte {byte:#x}");
    }
    assert_eq!(status_of(address, b"/?`").await, 200);
    assert_eq!(status_of(address, b"/?\"").await, 400);
    assert_eq!(Http1::connect(address).await.request("GET", "/é#fragment").await.body, "/é");
}

#[tokio::test]
async fn escapes_and_dot_segments_are_not_looked_at() {
    let mut client = Http1::connect(bare().await).await;
    for path in ["/%", "/%zz", "/%00", "/%2F", "/%FF", "//", "/./a/.."] {
        assert_eq!(client.request("GET", path).await.summary(), (200, path));
    }
}

#[tokio::test]
async fn the_limits_on_a_head_are_wide() {
    let address = bare().await;
    assert_eq!(status_of(address, &[b'/'; 65_534]).await, 200);
    assert_eq!(status_of(address, &[b'/'; 65_535]).await, 414);
    for (count, status) in [(100, 200), (101, 431)] {
        let request = format!("GET / HTTP/1.1\r\n{}\r\n", "a: b\r\n".repeat(count));
        assert_eq!(Http1::connect(address).await.exchange(request).await.status, status);
    }
    let mut unfinished = b"GET / HTTP/1.1\r\na: ".to_vec();
    unfinished.resize(417_792, b'b');
    assert_eq!(Http1::connect(address).await.exchange(unfinished).await.status, 431);

    assert_eq!(http2(address).await.request("GET", &"/".repeat(16_000)).await.status, 200);
    assert_eq!(http2(address).await.request("GET", &"/".repeat(16_384)).await.status, 431);
}

#[tokio::test]
async fn the_form_of_a_target_is_not_checked_against_the_method() {
    let mut client = Http1::connect(bare().await).await;
    let cases =
        [("OPTIONS", "*", "*"), ("GET", "*", "*"), ("GET", "a:1", ""), ("GET", "foo", ""), ("GET", "http://a", "/")];
    for (method, target, path) in cases {
        assert_eq!(client.request(method, target).await.summary(), (200, path));
    }
}

#[tokio::test]
async fn host_and_scheme_are_whatever_the_client_sends() {
    let address = bare().await;
    let mut client = Http1::connect(address).await;
    assert_eq!(client.exchange("GET /who HTTP/1.1\r\n\r\n").await.body, "None None 0");
    assert_eq!(client.exchange("GET /who HTTP/1.1\r\nhost: a\r\nhost: b\r\n\r\n").await.body, "None None 2");
    assert_eq!(client.request("GET", "https://a/who").await.body, r#"Some("https") Some("a") 1"#);

    let mut client = http2(address).await;
    assert_eq!(client.request("GET", "/who").await.body, r#"Some("http") Some("test") 0"#);
    let differing = Request::get("https://a/who").header("host", "b").body(()).unwrap();
    assert_eq!(client.exchange(differing).await.body, r#"Some("https") Some("a") 1"#);
    assert_eq!(client.exchange(Request::get("/who").body(()).unwrap()).await.body, "None None 0");
}

#[tokio::test]
async fn an_unread_body_ends_an_http1_connection_and_an_http2_stream() {
    let address = bare().await;
    let mut client = Http1::connect(address).await;
    let whole = "POST / HTTP/1.1\r\ncontent-length: 4\r\n\r\nbody";
    assert_eq!(client.exchange(whole).await.status, 200);
    client.begin_post("/", 4).await;
    assert_eq!(client.reply().await.status, 200);
    client.assert_closed().await;

    let mut client = http2(address).await;
    let (response, mut body) = client.begin_post("/").await;
    assert_eq!(Http2::reply(response).await.status, 200);
    assert_eq!(soon(poll_fn(|cx| body.poll_reset(cx))).await.unwrap(), h2::Reason::NO_ERROR);
    assert_eq!(client.request("GET", "/").await.status, 200);
}

#[tokio::test]
async fn continue_goes_out_only_when_the_body_is_read() {
    let address = bare().await;
    for (path, status) in [("/read", 100), ("/", 200)] {
        let mut client = Http1::connect(address).await;
        client.send_head("POST", path, "content-length: 4\r\nexpect: 100-continue\r\n").await;
        assert_eq!(client.reply().await.status, status);
    }
}

#[tokio::test]
async fn only_http1_omits_a_body_that_must_not_be_sent() {
    let address = bare().await;
    let mut client = Http1::connect(address).await;
    assert_eq!(client.request("HEAD", "/four").await.header("content-length"), Some("5"));
    assert_eq!(client.request("HEAD", "/empty").await.header("content-length"), None);
    assert_eq!(client.request("GET", "/status?204").await.summary(), (204, ""));
    assert_eq!(client.request("GET", "/status?103").await.status, 500);

    let mut client = http2(address).await;
    assert_eq!(client.request("GET", "/status?204").await.summary(), (204, "body"));
    assert_eq!(client.request("GET", "/status?304").await.summary(), (304, "body"));
    // The client takes data in answer to HEAD for a protocol error.
    let response = client.send(Http2::head("HEAD", "/four")).await;
    let data = soon(async { response.await?.into_body().data().await.transpose() }).await;
    assert_eq!(data.unwrap_err().reason(), Some(h2::Reason::PROTOCOL_ERROR));
}

#[tokio::test]
async fn a_failing_service_gives_no_response() {
    let address = bare().await;
    let mut client = Http1::connect(address).await;
    client.send_head("GET", "/fail", "").await;
    client.assert_closed().await;
    let mut client = http2(address).await;
    assert!(soon(client.send(Http2::head("GET", "/fail")).await).await.unwrap_err().is_reset());
}

#[tokio::test(start_paused = true)]
async fn by_default_nothing_times_out() {
    let address = bare().await;
    let starts =
        ["", "GET / HT", "POST /read HTTP/1.1\r\ncontent-length: 4\r\n\r\n", "PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n"];
    for start in starts {
        let mut client = Http1::connect(address).await;
        tokio::io::AsyncWriteExt::write_all(&mut client.0, start.as_bytes()).await.unwrap();
        // In steps, because the paused clock jumps ahead of the sockets.
        for _ in 0..10 {
            let minute = std::time::Duration::from_secs(60);
            assert!(timeout(minute, client.0.read_to_end(&mut Vec::new())).await.is_err(), "{start:?}");
        }
    }
}

#[tokio::test]
async fn the_header_timeout_covers_silence_and_idleness_and_says_nothing() {
    let address = bare_with(|builder| {
        builder.http1().timer(TokioTimer::new()).header_read_timeout(SHORT * 3);
    })
    .await;
    let mut clients = [Http1::connect(address).await, Http1::connect(address).await, Http1::connect(address).await];
    clients[1].send("GET / HT").await;
    clients[2].request("GET", "/").await;
    for mut client in clients {
        client.assert_closed().await;
    }
}

#[tokio::test]
#[should_panic(expected = "no timer set")]
async fn a_header_timeout_without_a_timer_panics() {
    let mut builder = hyper::server::conn::http1::Builder::new();
    let stream = TokioIo::new(tokio::io::duplex(1).0);
    builder.header_read_timeout(SHORT).serve_connection(stream, service_fn(service)).await.ok();
}

#[tokio::test]
async fn http2_allows_200_streams() {
    let mut client = http2(bare().await).await;
    client.request("GET", "/").await;
    assert_eq!(client.sender.current_max_send_streams(), 200);
}

/// Serves one connection under hyper-util's graceful shutdown.
async fn watched() -> (Http1, GracefulShutdown) {
    let (listener, address) = loopback().await;
    let client = Http1::connect(address).await;
    let stream = TokioIo::new(listener.accept().await.unwrap().0);
    let builder = Builder::new(TokioExecutor::new()).http2_only();
    let graceful = GracefulShutdown::new();
    // `http2_only` is ignored where upgrades are served.
    let connection = builder.serve_connection_with_upgrades(stream, service_fn(service));
    tokio::spawn(graceful.watch(connection.into_owned()));
    (client, graceful)
}

#[tokio::test]
async fn graceful_shutdown_has_no_deadline() {
    let starts: [&[u8]; 2] = [
        b"POST /read HTTP/1.1\r\ncontent-length: 4\r\nexpect: 100-continue\r\n\r\n",
        b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n\0\0\0\x04\0\0\0\0\0",
    ];
    for start in starts {
        let (mut client, graceful) = watched().await;
        client.send(start).await;
        client.text(1).await;
        assert!(timeout(SHORT, graceful.shutdown()).await.is_err());
    }
}

#[tokio::test]
async fn graceful_shutdown_drops_half_a_head_on_a_used_connection() {
    let (mut client, graceful) = watched().await;
    client.request("GET", "/").await;
    client.send("GET / HT").await;
    pause(50).await;
    soon(graceful.shutdown()).await;
    client.assert_closed().await;
}

#[tokio::test]
async fn graceful_shutdown_forgets_upgraded_sockets_and_tunnels() {
    for (method, target, status) in [("GET", "/", 101), ("CONNECT", "test:1", 200)] {
        let (mut client, graceful) = watched().await;
        client.send_head(method, target, "connection: upgrade\r\nupgrade: echo\r\n").await;
        assert_eq!(client.reply().await.status, status);
        soon(graceful.shutdown()).await;
        client.send("ping").await;
        assert_eq!(client.text(4).await, "ping");
    }
}

#[tokio::test]
async fn a_websocket_over_http2_is_a_connect_that_must_be_enabled() {
    let address = bare_with(|builder| {
        builder.http2().enable_connect_protocol();
    })
    .await;
    let mut client = http2(address).await;
    client.request("GET", "/").await;
    assert!(client.sender.is_extended_connect_protocol_enabled());
    let mut request = Http2::head("CONNECT", "/");
    request.extensions_mut().insert(h2::ext::Protocol::from("websocket"));
    let response = soon(client.send(request).await).await.unwrap();
    assert_eq!(response.headers()["protocol"], "websocket");
}
