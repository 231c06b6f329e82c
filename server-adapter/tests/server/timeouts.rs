//! Each timeout ends what has stalled, and spares what is only slow.

use std::time::{Duration, Instant};

use bytes::Bytes;
use pathrail_hyper::Server;

use crate::support::{HUGE, Http2, Running, SHORT, app, pause, soon};

/// A timeout that a client who acts every 50 ms stays well within, even on a busy machine.
const ROOMY: Duration = Duration::from_millis(700);

#[tokio::test]
async fn a_silent_connection_is_closed_after_the_head_timeout() {
    let server = Running::start(Server::new(app()).head_timeout(SHORT)).await;
    let start = Instant::now();
    server.http1().await.assert_closed().await;
    assert!(start.elapsed() >= SHORT);
    assert!(server.http2().await.closed().await.is_ok());
}

#[tokio::test(start_paused = true)]
async fn the_default_head_timeout_is_ten_seconds() {
    use tokio::io::AsyncReadExt;

    let server = Running::app().await;
    let mut client = server.http1().await;
    let start = tokio::time::Instant::now();
    assert_eq!(client.0.read(&mut [0]).await.unwrap(), 0);
    assert!((10..15).contains(&start.elapsed().as_secs()), "{:?}", start.elapsed());
}

#[tokio::test]
async fn half_a_head_gets_a_408_that_names_the_limit() {
    let server = Running::start(Server::new(app()).head_timeout(ROOMY)).await;
    let mut clients = [server.http1().await, server.http1().await, server.http1().await];
    clients[0].send("GET /hello HTTP/1.1\r\nhost: te").await;
    clients[1].send("PRI * HTTP/2").await;
    clients[2].request("GET", "/hello").await;
    clients[2].send("GET /hel").await;
    for mut client in clients {
        client.reply().await.assert_says(408, "limit of 700ms");
        client.assert_closed().await;
    }
}

#[tokio::test]
async fn trickling_a_head_does_not_put_off_its_timeout() {
    let server = Running::start(Server::new(app()).head_timeout(SHORT)).await;
    let mut client = server.http1().await;
    client.send("GET /hello HTTP/1.1\r\nhost: test\r\n").await;
    for _ in 0..40 {
        pause(25).await;
        client.send("x: y\r\n").await;
    }
    assert_eq!(client.exchange("\r\n").await.status, 408);
}

#[tokio::test]
async fn an_http2_client_that_ignores_goaway_is_closed() {
    let server = Running::start(Server::new(app()).head_timeout(SHORT)).await;
    let mut client = server.http1().await;
    client.send(b"PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n\0\0\0\x04\0\0\0\0\0").await;
    assert!(client.bytes_until_closed().await > 0);
}

#[tokio::test]
async fn an_idle_connection_is_closed_after_the_idle_timeout() {
    let server = Running::start(Server::new(app()).idle_timeout(SHORT)).await;
    let (mut http1, mut http2) = (server.http1().await, server.http2().await);
    let start = Instant::now();
    http1.request("GET", "/hello").await;
    http2.request("GET", "/hello").await;
    http1.assert_closed().await;
    assert!(start.elapsed() >= SHORT);
    assert!(http2.closed().await.is_ok());
}

#[tokio::test]
async fn the_head_timeout_does_not_apply_between_requests() {
    let server = Running::start(Server::new(app()).head_timeout(ROOMY).idle_timeout(None)).await;
    let (mut http1, mut http2) = (server.http1().await, server.http2().await);
    for wait in [1200, 0] {
        assert_eq!(http1.request("GET", "/hello").await.status, 200);
        assert_eq!(http2.request("GET", "/hello").await.status, 200);
        pause(wait).await;
    }
}

#[tokio::test]
async fn a_connection_in_use_is_not_idle() {
    let server = Running::start(Server::new(app()).idle_timeout(ROOMY).write_timeout(ROOMY)).await;
    let steady = async {
        let (mut http1, mut http2) = (server.http1().await, server.http2().await);
        for _ in 0..25 {
            assert_eq!(http1.request("GET", "/hello").await.status, 200);
            assert_eq!(http2.request("GET", "/hello").await.status, 200);
            pause(50).await;
        }
    };
    let slow = async |target, body: &str| {
        let (mut http1, mut http2) = (server.http1().await, server.http2().await);
        let replies = tokio::join!(http1.request("GET", target), http2.request("GET", target));
        assert_eq!((replies.0.summary(), replies.1.summary()), ((200, body), (200, body)));
    };
    let ticks = ".".repeat(25);
    tokio::join!(steady, slow("/sleep/1250", "slept"), slow("/ticks/25", &ticks));
}

#[tokio::test]
async fn a_stalled_body_gets_a_408() {
    let server = Running::start(Server::new(app()).body_timeout(SHORT)).await;
    let mut http1 = server.http1().await;
    http1.begin_post("/length", 10).await;
    let reply = http1.exchange("half").await;
    reply.assert_says(408, "limit of 200ms");
    assert_eq!(reply.header("connection"), Some("close"));
    http1.assert_closed().await;

    let mut http2 = server.http2().await;
    let (response, mut body) = http2.begin_post("/length").await;
    body.send_data(Bytes::from("half"), false).unwrap();
    Http2::reply(response).await.assert_says(408, "limit of 200ms");
    assert_eq!(http2.request("GET", "/hello").await.status, 200);
}

#[tokio::test]
async fn a_slow_but_live_upload_outlasts_every_timeout() {
    let server = Server::new(app()).head_timeout(ROOMY).idle_timeout(ROOMY).body_timeout(ROOMY).request_timeout(ROOMY);
    let server = Running::start(server).await;
    let (mut http1, mut http2) = (server.http1().await, server.http2().await);
    http1.begin_post("/length", 30).await;
    let (response, mut body) = http2.begin_post("/length").await;
    for sent in 1..=30 {
        pause(50).await;
        http1.send("x").await;
        body.send_data(Bytes::from("x"), sent == 30).unwrap();
    }
    assert_eq!(http1.reply().await.summary(), (200, "30"));
    assert_eq!(Http2::reply(response).await.summary(), (200, "30"));
}

#[tokio::test]
async fn a_slow_handler_gets_a_503_and_the_connection_serves_on() {
    let server = Running::start(Server::new(app()).request_timeout(SHORT)).await;
    for reply in server.on_both("GET", "/sleep/60000").await {
        reply.assert_says(503, "200ms");
    }
}

#[tokio::test]
async fn the_request_timeout_runs_though_a_body_is_left_unread_or_has_ended() {
    let server = Running::start(Server::new(app()).request_timeout(SHORT)).await;
    for target in ["/sleep/60000", "/read-then-sleep/60000"] {
        let mut client = server.http1().await;
        client.begin_post(target, 4).await;
        assert_eq!(client.exchange("body").await.status, 503, "{target}");
    }
}

#[tokio::test]
async fn a_client_that_stops_reading_is_closed_after_the_write_timeout() {
    let mut server = Running::start(Server::new(app()).write_timeout(SHORT)).await;
    let target = format!("/bytes/{HUGE}");
    let (mut http1, mut http2) = (server.http1().await, server.http2().await);
    http1.send_head("GET", &target, "").await;
    http1.reply_head().await;
    // This client reads the socket and answers pings, but never opens its window.
    let _response = soon(http2.send(Http2::head("GET", &target)).await).await.unwrap();
    http2.closed().await.ok();

    server.signal_shutdown();
    server.finished().await.unwrap();
    assert!(http1.bytes_until_closed().await < HUGE);
}

#[tokio::test]
async fn a_slow_but_live_download_outlasts_every_timeout() {
    let server = Running::start(Server::new(app()).idle_timeout(ROOMY).write_timeout(ROOMY)).await;
    let http1 = async {
        let mut client = server.http1().await;
        client.send_head("GET", &format!("/bytes/{HUGE}"), "").await;
        client.reply_head().await;
        for _ in 0..32 {
            pause(50).await;
            client.text(HUGE / 32).await;
        }
        assert_eq!(client.request("GET", "/hello").await.status, 200);
    };
    let http2 = async {
        let mut client = server.http2().await;
        let response = client.send(Http2::head("GET", "/bytes/500000")).await;
        let (mut body, mut total) = (soon(response).await.unwrap().into_body(), 0);
        while let Some(data) = soon(body.data()).await {
            pause(50).await;
            let length = data.unwrap().len();
            body.flow_control().release_capacity(length).unwrap();
            total += length;
        }
        assert_eq!(total, 500_000);
    };
    tokio::join!(http1, http2);
}

#[tokio::test]
async fn timeouts_may_be_off_or_enormous() {
    for timeout in [None, Some(Duration::MAX)] {
        let server = Server::new(app())
            .head_timeout(timeout)
            .idle_timeout(timeout)
            .body_timeout(timeout)
            .write_timeout(timeout)
            .request_timeout(timeout)
            .shutdown_timeout(timeout);
        let mut server = Running::start(server).await;
        let mut client = server.http1().await;
        client.begin_post("/length", 1).await;
        pause(20).await;
        assert_eq!(client.exchange("x").await.summary(), (200, "1"));
        server.signal_shutdown();
        server.finished().await.unwrap();
    }
}
