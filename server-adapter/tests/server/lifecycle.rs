//! Connections in more than one state at once: clients that leave, busy routes, late uploads, stalled streams.

use std::convert::Infallible;
use std::time::Duration;

use bytes::Bytes;
use futures_util::{StreamExt, stream};
use pathrail::prelude::*;
use pathrail_hyper::Server;
use tokio::sync::mpsc;
use tokio::time::{Instant, timeout};

use crate::support::{Http2, InMemory, Running, SHORT, app, be_busy, gated_app, pause, soon};

const SECOND: Duration = Duration::from_secs(1);

#[tokio::test]
async fn a_client_that_leaves_input_behind_still_cancels_its_handler_and_frees_its_slot() {
    let post = |length: usize, sent: usize| {
        format!("POST /gate HTTP/1.1\r\nhost: test\r\ncontent-length: {length}\r\n\r\n{}", "x".repeat(sent))
    };
    let cases = [
        (post(0, 0), "G"),
        (post(0, 1), ""),
        (post(32 << 10, 32 << 10), ""),
        (post(300_000, 300_000), ""),
        (post(9, 4), ""),
    ];
    let cases = cases.map(async |(request, more)| {
        let (route, gate) = gated_app();
        let server = Running::start(Server::new(route).request_timeout(None).max_connections(1)).await;
        let mut client = server.http1().await;
        client.send(request).await;
        gate.wait_for_handlers(1).await;
        client.send(more).await;
        drop(client);
        gate.wait_for_handlers(0).await;
        assert_eq!(server.http1().await.request("GET", "/hello").await.status, 200);
    });
    futures_util::future::join_all(cases).await;
}

#[tokio::test]
async fn a_client_that_leaves_cancels_a_busy_handler() {
    let (route, gate) = gated_app();
    let held = gate.clone();
    let busy = path("busy").handle(async move || tokio::join!(held.pass(), be_busy()).0);
    let server = Running::start(Server::new(busy.or(route)).request_timeout(None)).await;
    let (mut http1, mut http2) = (server.http1().await, server.http2().await);
    http1.send_head("GET", "/busy", "").await;
    let response = http2.send(Http2::head("GET", "/busy")).await;
    gate.wait_for_handlers(2).await;
    drop((http1, response));
    gate.wait_for_handlers(0).await;
}

#[tokio::test]
async fn a_busy_stream_is_not_taken_for_a_client_that_does_not_read() {
    let pieces = || {
        Body::from_stream(stream::iter([0, 3]).then(async |time| {
            timeout(SHORT * time, be_busy()).await.ok();
            Ok::<_, Infallible>("x".repeat(100_000))
        }))
    };
    let server = Running::start(Server::new(get().handle(pieces)).write_timeout(SHORT)).await;
    let (mut http1, mut http2) = (server.http1().await, server.http2().await);
    assert_eq!(http1.request("GET", "/").await.body.len(), 200_000);
    assert_eq!(http2.request("GET", "/").await.body.len(), 200_000);
}

#[cfg(target_os = "linux")]
#[tokio::test]
async fn a_reader_too_slow_to_drain_the_kernels_buffer_in_time_is_not_cut_off() {
    let server = Running::start(Server::new(app()).write_timeout(Duration::from_millis(1500))).await;
    let mut client = server.http1().await;
    client.send_head("GET", &format!("/bytes/{}", 12 << 20), "").await;
    client.reply_head().await;
    for _ in 0..64 {
        pause(50).await;
        client.text(16 << 10).await;
    }
    client.text(11 << 20).await;
}

/// Answers 202 at once, and has a task read at most `/N` pieces of the body and report their size.
fn accepting() -> (Server, mpsc::UnboundedReceiver<Option<usize>>) {
    let (report, reports) = mpsc::unbounded_channel();
    let route = (path(number::<usize>()) & body_stream()).handle(move |pieces: usize, mut body: Body| {
        let report = report.clone();
        tokio::spawn(async move {
            let mut size = Some(0);
            for _ in 0..pieces {
                match body.chunk().await {
                    Ok(None) => break,
                    chunk => size = size.zip(chunk.ok().flatten()).map(|(size, chunk)| size + chunk.len()),
                }
            }
            report.send(size)
        });
        StatusCode::ACCEPTED
    });
    (Server::new(route.or(app())).head_timeout(SECOND).idle_timeout(SECOND), reports)
}

#[tokio::test(start_paused = true)]
async fn an_upload_may_outlive_its_response_and_ends_with_its_last_byte() {
    let chunked = "transfer-encoding: chunked\r\n";
    let framings = [
        ("content-length: 30\r\n", "x", ""),
        (chunked, "1\r\nx\r\n", "0\r\n\r\n"),
        (chunked, "1\r\nx\r\n", "0\r\na: b\r\n\r\n"),
    ];
    for ((field, piece, end), (target, size)) in
        framings.into_iter().flat_map(|it| [(it, ("/99", 30)), (it, ("/2", 2))])
    {
        let (server, mut reports) = accepting();
        let server = InMemory::start(server);
        let mut client = server.http1();
        client.send_head("POST", target, field).await;
        assert_eq!(client.reply().await.status, 202);
        for _ in 0..30 {
            pause(100).await;
            client.send(piece).await;
        }
        client.send(end).await;
        pause(1).await;
        assert_eq!(reports.try_recv(), Ok(Some(size)), "{target} with {end:?}");
        assert_eq!(client.request("GET", "/hello").await.status, 200);
    }
}

#[tokio::test(start_paused = true)]
async fn an_http2_upload_may_outlive_its_response() {
    let (server, mut reports) = accepting();
    let server = InMemory::start(server);
    let mut client = server.http2().await;
    let (response, mut body) = client.begin_post("/99").await;
    assert_eq!(Http2::reply(response).await.status, 202);
    for sent in 1..=30 {
        pause(100).await;
        body.send_data(Bytes::from("x"), sent == 30).unwrap();
    }
    assert_eq!(soon(reports.recv()).await, Some(Some(30)));
}

#[tokio::test(start_paused = true)]
async fn half_a_head_behind_a_request_falls_under_the_head_timeout() {
    let server = InMemory::start(Server::new(app()).head_timeout(SECOND));
    let post = "POST /length HTTP/1.1\r\nhost: test\r\ncontent-length: 2\r\n\r\nab";
    for requests in ["GET /sleep/5000 HTTP/1.1\r\nhost: test\r\n\r\n", post, &post.repeat(3)] {
        let mut client = server.http1();
        client.send(format!("{requests}GET /hello HTTP/1.1\r\n")).await;
        for _ in requests.matches("host") {
            assert_eq!(client.reply().await.status, 200);
        }
        let start = Instant::now();
        assert_eq!(client.reply().await.status, 408);
        assert!((1000..1300).contains(&start.elapsed().as_millis()), "{:?}", start.elapsed());
    }
}

#[tokio::test(start_paused = true)]
async fn blank_lines_between_requests_are_idleness() {
    let server = InMemory::start(Server::new(app()).head_timeout(SECOND).idle_timeout(3 * SECOND));
    let mut client = server.http1();
    for blank in ["\r\n", "\n", "\r\n\r\n"] {
        assert_eq!(client.request("GET", "/hello").await.status, 200);
        client.send(blank).await;
        pause(2500).await;
    }
    client.send("\r\n").await;
    timeout(SECOND, client.assert_closed()).await.unwrap();
}

#[tokio::test(start_paused = true)]
async fn a_stream_that_is_not_read_fails_by_itself() {
    let server = InMemory::start(Server::new(app()).write_timeout(3 * SHORT));
    let mut client = Http2::with_window(server.connect(""), 10_000).await;
    let download = client.send(Http2::head("GET", "/bytes/1000000")).await;
    assert_eq!(client.request("GET", "/sleep/2200").await.summary(), (200, "slept"));
    let mut body = download.await.unwrap().into_body();
    while soon(body.data()).await.expect("the stream should be reset").is_ok() {}
    assert_eq!(client.request("GET", "/hello").await.status, 200);
}

#[tokio::test(start_paused = true)]
async fn uploads_that_wait_hold_up_no_other() {
    let server = InMemory::start(Server::new(gated_app().0));
    let mut client = server.http2().await;
    let mut waiting = Vec::new();
    let large = Bytes::from(vec![b'x'; 6 << 20]);
    for _ in 0..15 {
        let (response, mut body) = client.begin_post("/gate").await;
        body.send_data(large.clone(), true).unwrap();
        waiting.push((response, body));
    }
    pause(100).await;
    let (response, mut body) = client.begin_post("/length").await;
    body.send_data(large.slice(..1_500_000), true).unwrap();
    assert_eq!(Http2::reply(response).await.summary(), (200, "1500000"));
}

#[tokio::test(start_paused = true)]
async fn pipelined_responses_share_a_write_but_never_wait_for_a_handler() {
    let server = InMemory::start(Server::new(gated_app().0));
    let get = |target| format!("GET {target} HTTP/1.1\r\nhost: test\r\n\r\n");
    let (mut client, start) = (server.http1(), Instant::now());
    client.send(get("/hello").repeat(10) + &get("/gate") + &get("/hello")).await;
    for _ in 0..10 {
        assert_eq!(client.reply().await.summary(), (200, "hello"));
    }
    assert_eq!((server.writes(), start.elapsed()), (1, Duration::ZERO));
}
