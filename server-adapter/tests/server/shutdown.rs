//! Graceful shutdown.

use std::io::ErrorKind;
use std::time::Instant;

use pathrail_hyper::Server;
use tokio::net::TcpStream;

use crate::support::{HUGE, Http1, Http2, Running, SHORT, app, gated_app, loopback, pause, soon};

#[tokio::test]
async fn requests_in_flight_finish_while_idle_and_silent_connections_close() {
    let (route, gate) = gated_app();
    let mut server = Running::start(Server::new(route)).await;
    let (mut silent, mut silent2) = (server.http1().await, server.http2().await);
    let (mut idle, mut idle2) = (server.http1().await, server.http2().await);
    let (mut busy, mut busy2) = (server.http1().await, server.http2().await);
    idle.request("GET", "/hello").await;
    idle2.request("GET", "/hello").await;
    busy.send_head("GET", "/gate", "").await;
    let response = busy2.send(Http2::head("GET", "/gate")).await;
    gate.wait_for_handlers(2).await;

    server.signal_shutdown();
    silent.assert_closed().await;
    idle.assert_closed().await;
    silent2.closed().await.unwrap();
    idle2.closed().await.unwrap();
    assert!(TcpStream::connect(server.address).await.is_err());
    assert!(!server.task.is_finished());

    gate.open();
    let reply = busy.reply().await;
    assert_eq!((reply.summary(), reply.header("connection")), ((200, "passed"), Some("close")));
    assert_eq!(Http2::reply(response).await.summary(), (200, "passed"));
    busy.assert_closed().await;
    server.finished().await.unwrap();
}

#[tokio::test]
async fn a_request_that_has_only_begun_to_arrive_is_answered() {
    let mut server = Running::app().await;
    let (mut first, mut later, mut upload) = (server.http1().await, server.http1().await, server.http1().await);
    later.request("GET", "/hello").await;
    first.send("GET /hello HTT").await;
    later.send("GET /hello HTT").await;
    upload.begin_post("/length", 4).await;

    server.signal_shutdown();
    pause(800).await;
    assert_eq!(first.exchange("P/1.1\r\nhost: test\r\n\r\n").await.status, 200);
    assert_eq!(later.exchange("P/1.1\r\nhost: test\r\n\r\n").await.status, 200);
    assert_eq!(upload.exchange("body").await.summary(), (200, "4"));
    server.finished().await.unwrap();
}

#[tokio::test]
async fn a_request_waiting_in_the_listeners_queue_is_answered() {
    let (listener, address) = loopback().await;
    let mut clients = Vec::new();
    for _ in 0..20 {
        let mut client = Http1::connect(address).await;
        client.send_head("GET", "/hello", "").await;
        clients.push(client);
    }
    soon(Server::new(app()).serve_until(listener, async {})).await.unwrap();
    for mut client in clients {
        assert_eq!(client.reply().await.summary(), (200, "hello"));
    }
}

#[tokio::test]
async fn a_response_on_its_way_is_sent_whole() {
    let mut server = Running::app().await;
    let (mut http1, mut http2) = (server.http1().await, server.http2().await);
    http1.send_head("GET", &format!("/bytes/{HUGE}"), "").await;
    http1.reply_head().await;
    let response = http2.send(Http2::head("GET", "/bytes/1000000")).await;
    http2.request("GET", "/bytes/0").await;

    server.signal_shutdown();
    pause(800).await;
    assert_eq!(Http2::reply(response).await.body.len(), 1_000_000);
    assert_eq!(http1.bytes_until_closed().await, HUGE);
    server.finished().await.unwrap();
}

#[tokio::test]
async fn busy_clients_are_told_to_close_and_lose_no_request() {
    let mut server = Running::app().await;
    let mut clients = tokio::task::JoinSet::new();
    for _ in 0..16 {
        let mut client = server.http1().await;
        clients.spawn(async move {
            loop {
                let reply = client.request("GET", "/hello").await;
                if reply.header("connection") == Some("close") {
                    return reply.status;
                }
            }
        });
    }
    pause(50).await;
    server.signal_shutdown();
    assert_eq!(clients.join_all().await, [200; 16]);
    server.finished().await.unwrap();
}

#[tokio::test]
async fn the_deadline_cuts_off_what_remains() {
    let (route, gate) = gated_app();
    let mut server = Running::start(Server::new(route).shutdown_timeout(SHORT)).await;
    let (mut http1, mut http2) = (server.http1().await, server.http2().await);
    http1.send_head("GET", "/gate", "").await;
    let response = http2.send(Http2::head("GET", "/gate")).await;
    gate.wait_for_handlers(2).await;

    let start = Instant::now();
    server.signal_shutdown();
    let error = server.finished().await.unwrap_err();
    assert!(start.elapsed() >= SHORT);
    assert_eq!(error.kind(), ErrorKind::TimedOut);
    assert!(error.to_string().contains("200ms cut off 2 open"), "{error}");
    http1.assert_closed().await;
    assert!(soon(response).await.is_err());
    gate.wait_for_handlers(0).await;
}

#[tokio::test]
async fn dropping_the_server_closes_its_connections() {
    let server = Running::app().await;
    let mut client = server.http1().await;
    assert_eq!(client.request("GET", "/hello").await.status, 200);
    server.task.abort();
    client.assert_closed().await;
}
