//! A server without settings enforces the documented timeouts. The clock is virtual.

use std::io::ErrorKind;

use pathrail_hyper::Server;
use tokio::io::AsyncBufReadExt;
use tokio::time::{self, Instant};

use crate::support::{HUGE, Http1, Running, gated_app, pause};

/// Runs `work` on a clock that jumps to the next timer, and asserts that it takes `seconds` or a little more.
async fn takes<T>(seconds: u64, work: impl Future<Output = T>) -> T {
    time::pause();
    let start = Instant::now();
    let result = work.await;
    let passed = start.elapsed().as_secs();
    time::resume();
    assert!((seconds - 1..seconds + 8).contains(&passed), "{passed} s, not {seconds}");
    result
}

/// A connection that has sent `bytes`, and on which the server has stayed silent for `seconds`.
async fn after_silence(server: &Running, bytes: &str, seconds: u64) -> Http1 {
    let mut client = server.http1().await;
    client.send(bytes).await;
    pause(100).await;
    takes(seconds, client.0.fill_buf()).await.unwrap();
    client
}

#[tokio::test]
async fn a_head_may_take_10_seconds() {
    let server = Running::app().await;
    after_silence(&server, "", 10).await.assert_closed().await;

    let mut client = after_silence(&server, "GET /hello HTTP/1.1\r\nhost: te", 10).await;
    client.reply().await.assert_says(408, "limit of 10s");
    client.assert_closed().await;
}

#[tokio::test]
async fn a_connection_may_idle_for_60_seconds() {
    let server = Running::app().await;
    let mut client = server.http1().await;
    client.request("GET", "/hello").await;
    assert_eq!(takes(60, client.0.fill_buf()).await.unwrap(), b"");
}

#[tokio::test]
async fn a_body_may_stall_for_20_seconds() {
    let server = Running::app().await;
    let half = "POST /length HTTP/1.1\r\nhost: test\r\ncontent-length: 10\r\n\r\nhalf";
    after_silence(&server, half, 20).await.reply().await.assert_says(408, "limit of 20s");
}

#[tokio::test]
async fn a_handler_may_wait_for_20_seconds() {
    let server = Running::app().await;
    let request = "GET /sleep/60000 HTTP/1.1\r\nhost: test\r\n\r\n";
    after_silence(&server, request, 20).await.reply().await.assert_says(503, "20s");
}

#[tokio::test]
async fn a_client_may_stop_reading_for_30_seconds() {
    let mut server = Running::start(Server::new(gated_app().0).shutdown_timeout(None)).await;
    let mut client = server.http1().await;
    client.send_head("GET", &format!("/bytes/{HUGE}"), "").await;
    client.reply_head().await;
    pause(100).await;

    // Reading would be progress, so only the end of a shutdown shows when the connection closes.
    server.signal_shutdown();
    takes(30, server.task).await.unwrap().unwrap();
}

#[tokio::test]
async fn a_shutdown_may_take_25_seconds() {
    let (route, gate) = gated_app();
    let mut server = Running::start(Server::new(route).request_timeout(None)).await;
    let mut client = server.http1().await;
    client.send_head("GET", "/gate", "").await;
    gate.wait_for_handlers(1).await;

    server.signal_shutdown();
    let error = takes(25, server.task).await.unwrap().unwrap_err();
    assert!(error.kind() == ErrorKind::TimedOut && error.to_string().contains("25s"), "{error}");
}
