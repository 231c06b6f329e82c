//! TCP and Unix sockets, and what routes learn from them.

use pathrail_hyper::serve;
use tokio::net::TcpStream;

use crate::support::{Http1, Http2, app, loopback};

#[tokio::test]
async fn routes_see_the_tcp_peer_and_a_scheme_that_the_client_cannot_forge() {
    let (listener, address) = loopback().await;
    tokio::spawn(serve(listener, app()));

    let stream = TcpStream::connect(address).await.unwrap();
    let expected = format!("http Some({})", stream.local_addr().unwrap());
    let mut http1 = Http1::over(stream);
    assert_eq!(http1.request("GET", "/connection").await.body, expected);
    assert_eq!(http1.request("GET", "https://test/connection").await.body, expected);

    let stream = TcpStream::connect(address).await.unwrap();
    let expected = format!("http Some({})", stream.local_addr().unwrap());
    let request = http::Request::get("https://test/connection").body(()).unwrap();
    assert_eq!(Http2::over(stream).await.exchange(request).await.body, expected);
}

#[cfg(unix)]
#[tokio::test]
async fn a_unix_socket_serves_both_protocols_and_has_no_peer_address() {
    use tokio::net::{UnixListener, UnixStream};

    let path = std::env::temp_dir().join(format!("pathrail-test-{}.sock", std::process::id()));
    tokio::spawn(serve(UnixListener::bind(&path).unwrap(), app()));
    let streams = (UnixStream::connect(&path).await, UnixStream::connect(&path).await);
    std::fs::remove_file(&path).unwrap();

    let http1 = Http1::over(streams.0.unwrap()).request("GET", "/connection").await;
    let http2 = Http2::over(streams.1.unwrap()).await.request("GET", "/connection").await;
    assert_eq!([http1.summary(), http2.summary()], [(200, "http None"); 2]);
}
