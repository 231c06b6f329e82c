//! Event streams at shutdown.

use std::io::Read;

use futures_util::{StreamExt, stream};
use pathrail::prelude::*;
use pathrail_hyper::Server;
use tokio::io::AsyncReadExt;

use crate::support::{Http2, Running, SHORT, pause, soon};

fn one_event_then_silence() -> EventStream {
    EventStream::new(stream::iter([ServerSentEvent::new("one")]).chain(stream::pending()))
}

#[tokio::test]
async fn a_quiet_stream_ends_in_good_order_on_both_protocols() {
    let mut server = Running::start(Server::new(handle(one_event_then_silence)).shutdown_timeout(None)).await;
    let (mut http1, mut http2) = (server.http1().await, server.http2().await);
    http1.send_head("GET", "/", "").await;
    http1.reply_head().await;
    assert_eq!(http1.chunk().await.as_deref(), Some("data: one\n\n"));
    let mut body = soon(http2.send(Http2::head("GET", "/")).await).await.unwrap().into_body();
    assert_eq!(soon(body.data()).await.unwrap().unwrap(), "data: one\n\n");

    server.signal_shutdown();
    assert_eq!(http1.chunk().await, None);
    while let Some(data) = soon(body.data()).await {
        assert_eq!(data.unwrap(), "");
    }
    server.finished().await.unwrap();
}

#[tokio::test]
async fn a_busy_stream_in_gzip_ends_between_events_and_with_its_checksum() {
    let route = encode_response().handle(|| EventStream::new(stream::repeat_with(|| ServerSentEvent::new("more"))));
    let mut server = Running::start(Server::new(route).shutdown_timeout(None)).await;
    let mut client = server.http1().await;
    // HTTP/1.0 has no chunks to undo.
    client.send("GET / HTTP/1.0\r\naccept-encoding: gzip\r\n\r\n").await;
    assert_eq!(client.reply_head().await.header("content-encoding"), Some("gzip"));

    server.signal_shutdown();
    let (mut packed, mut text) = (Vec::new(), String::new());
    soon(client.0.read_to_end(&mut packed)).await.unwrap();
    flate2::read::GzDecoder::new(&packed[..]).read_to_string(&mut text).unwrap();
    assert!(!text.is_empty() && text.split_inclusive("\n\n").all(|event| event == "data: more\n\n"));
    server.finished().await.unwrap();
}

#[tokio::test]
async fn a_stream_that_starts_during_the_shutdown_ends_too() {
    let route = body_text().handle(|_: &str| one_event_then_silence());
    let mut server = Running::start(Server::new(route).shutdown_timeout(None)).await;
    let mut client = server.http1().await;
    client.begin_post("/", 1).await;
    pause(50).await;
    server.signal_shutdown();
    pause(50).await;
    assert_eq!(client.exchange("x").await.summary(), (200, "data: one\n\n"));
    server.finished().await.unwrap();
}

#[tokio::test]
async fn other_streams_last_until_the_deadline() {
    let own =
        || ([("content-type", "text/event-stream")], Body::from_stream(stream::pending::<std::io::Result<String>>()));
    for route in [handle(own), handle(|| one_event_then_silence().run_to_end())] {
        let mut server = Running::start(Server::new(route).shutdown_timeout(SHORT * 4)).await;
        let mut client = server.http1().await;
        client.send_head("GET", "/", "").await;
        client.reply_head().await;
        server.signal_shutdown();
        assert_eq!(server.finished().await.unwrap_err().kind(), std::io::ErrorKind::TimedOut);
    }
}
