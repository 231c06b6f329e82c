//! Which requests open a WebSocket.

use pathrail::RouteService;

use super::*;
use crate::support::{Reply, loopback};

async fn ask(route: Route, method: &str, headers: &str) -> Reply {
    let mut client = InMemory::start(Server::new(route)).http1();
    client.send_head(method, "/", headers).await;
    if method == "HEAD" { client.reply_head().await } else { client.reply().await }
}

#[tokio::test]
async fn a_handshake_is_accepted_in_any_spelling() {
    for (usual, other) in [("", ""), (": Upgrade", ": keep-alive, Upgrade"), (": websocket", ": h2c, WebSocket")] {
        let reply = ask(echoing(), "GET", &HANDSHAKE.replacen(usual, other, 1)).await;
        let headers = ["upgrade", "connection", "sec-websocket-accept"].map(|name| reply.header(name).unwrap());
        assert_eq!((reply.status, headers), (101, ["websocket", "upgrade", "s3pPLMBiTxaQ9kYGzzhZRbK+xOo="]), "{other}");
    }
}

#[tokio::test]
async fn an_extension_that_is_offered_is_not_taken() {
    let reply = ask(echoing(), "GET", &format!("{HANDSHAKE}sec-websocket-extensions: permessage-deflate\r\n")).await;
    assert_eq!((reply.status, reply.header("sec-websocket-extensions")), (101, None));
}

#[tokio::test]
async fn a_faulty_handshake_is_told_what_it_lacks() {
    let cases = [
        ("upgrade: websocket", "x: y", "Upgrade must"),
        ("upgrade: websocket", "upgrade: websockets", "Upgrade must"),
        ("connection: Upgrade", "connection: keep-alive", "Connection must"),
        ("version: 13", "version: 8", "Version must be 13"),
        ("sec-websocket-version: 13", "x: y", "Version must be 13"),
        ("sec-websocket-key", "x", "Key must"),
        ("jZQ==", "==", "Key must"),
        ("dGhl", "dG!l", "Key must"),
        ("ZQ==", "ZQAA", "Key must"),
        ("13\r\n", "13\r\nsec-websocket-key: dGhlIHNhbXBsZSBub25jZQ==\r\n", "Key must"),
        ("13\r\n", "13\r\ncontent-length: 5\r\n", "no body"),
    ];
    for (good, bad, words) in cases {
        let reply = ask(echoing(), "GET", &HANDSHAKE.replacen(good, bad, 1)).await;
        reply.assert_says(400, words);
        assert_eq!(reply.header("sec-websocket-version"), Some("13"), "{bad}");
    }
}

#[tokio::test]
async fn only_get_over_http_1_1_is_upgraded() {
    assert_eq!(ask(echoing(), "POST", HANDSHAKE).await.status, 405);
    assert_eq!(ask(echoing(), "HEAD", HANDSHAKE).await.status, 400);
    let server = InMemory::start(Server::new(echoing()));
    server.http1().exchange(format!("GET / HTTP/1.0\r\n{HANDSHAKE}\r\n")).await.assert_says(400, "HTTP/1.1");
    server.http2().await.request("GET", "/").await.assert_says(400, "HTTP/1.1");
}

#[tokio::test]
async fn the_order_of_the_route_chooses_the_subprotocol() {
    let route = concat(["a", "b"].map(|name| handle_web_socket_messages_for_protocol(name, echo)));
    let cases = [
        ("b, a", 101, "a"),
        ("c\r\nsec-websocket-protocol: b", 101, "b"),
        ("c", 400, "a, b"),
        ("A, aa", 400, "a, b"),
        ("", 400, "a, b"),
    ];
    for (offers, status, named) in cases {
        let reply = ask(route.clone(), "GET", &format!("{HANDSHAKE}sec-websocket-protocol: {offers}\r\n")).await;
        assert_eq!((reply.status, reply.header("sec-websocket-protocol")), (status, Some(named)), "{offers:?}");
    }
}

#[tokio::test]
async fn a_frame_right_behind_the_handshake_is_not_lost() {
    let mut peer = Peer(InMemory::start(Server::new(echoing())).http1());
    let head = format!("GET / HTTP/1.1\r\nhost: a\r\n{HANDSHAKE}\r\n");
    peer.send([head.into_bytes(), frame(TEXT, "early")].concat()).await;
    assert_eq!(peer.0.reply_head().await.status, 101);
    peer.expect(TEXT, "early").await;
}

#[tokio::test]
async fn a_socket_opens_behind_a_mount_and_other_directives() {
    let outer = cors(Cors::any_origin()) & encode_response() & with_request_timeout(crate::support::SHORT);
    for route in [mount(RouteService::new(echoing())), outer.to(echoing())] {
        let mut peer = Peer::of(route).await;
        peer.send(frame(TEXT, "through")).await;
        peer.expect(TEXT, "through").await;
    }
}

#[tokio::test]
async fn a_socket_opens_under_another_server() {
    let (listener, address) = loopback().await;
    let app = axum::Router::new().fallback_service(RouteService::new(echoing()));
    tokio::spawn(async { axum::serve(listener, app).await });
    let mut peer = Peer::upgrade(Http1::connect(address).await).await;
    peer.send(frame(TEXT, "under axum")).await;
    peer.expect(TEXT, "under axum").await;
}

#[tokio::test]
async fn no_handler_runs_if_the_101_is_replaced() {
    let (ran, mut runs) = tokio::sync::mpsc::unbounded_channel();
    let route = handle_web_socket_messages(async move |_: WebSocket| ran.send(()).unwrap());
    let route = map_response(|_| pathrail::Reply::into_response(StatusCode::FORBIDDEN)).to(route);
    let mut server = Running::start(Server::new(route)).await;
    let mut client = server.http1().await;
    client.send_head("GET", "/", HANDSHAKE).await;
    assert_eq!(client.reply().await.status, 403);
    server.signal_shutdown();
    server.finished().await.unwrap();
    assert_eq!(crate::support::soon(runs.recv()).await, None);
}
