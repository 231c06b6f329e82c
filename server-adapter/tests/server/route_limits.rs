//! The limits that the routing crate enforces, as a client meets them: time, memory and depth.

use std::io::Write;
use std::time::Duration;

use bytes::Bytes;
use flate2::Compression;
use flate2::write::GzEncoder;
use pathrail::RouteService;
use pathrail::prelude::*;
use pathrail_hyper::Server;

use crate::support::{Http2, InMemory, Running, SHORT, app, be_busy, gated_app, pause};

#[tokio::test]
async fn the_request_timeout_ends_a_busy_handler() {
    let server = Running::start(Server::new(get().handle(async || be_busy().await)).request_timeout(SHORT)).await;
    for reply in server.on_both("GET", "/").await {
        reply.assert_says(503, "200ms");
    }
}

/// Has a task read the body, waits for it, and answers after `/N` milliseconds more.
fn read_by_a_task(timeout: Duration) -> Server {
    let route = (path(number::<u64>()) & body_stream()).handle(async |time: u64, mut body: Body| {
        tokio::spawn(async move { while body.chunk().await.unwrap().is_some() {} }).await.unwrap();
        pause(time).await;
        "read"
    });
    Server::new(route).request_timeout(timeout)
}

#[tokio::test]
async fn an_upload_that_a_task_reads_does_not_use_up_the_request_timeout() {
    let server = Running::start(read_by_a_task(2 * SHORT)).await;
    let (mut http1, mut http2) = (server.http1().await, server.http2().await);
    http1.begin_post("/0", 4).await;
    let (response, mut body) = http2.begin_post("/0").await;
    pause(1000).await;
    body.send_data(Bytes::from("four"), true).unwrap();
    assert_eq!(http1.exchange("four").await.summary(), (200, "read"));
    assert_eq!(Http2::reply(response).await.summary(), (200, "read"));
}

#[tokio::test(start_paused = true)]
async fn the_request_timeout_counts_from_the_last_read() {
    let server = InMemory::start(read_by_a_task(Duration::from_millis(2300)));
    let mut client = server.http2().await;
    let (response, mut body) = client.begin_post("/60000").await;
    pause(100).await;
    body.send_data(Bytes::from("four"), true).unwrap();
    let start = tokio::time::Instant::now();
    assert_eq!(Http2::reply(response).await.status, 503);
    assert!((2300..2900).contains(&start.elapsed().as_millis()), "{:?}", start.elapsed());
}

#[tokio::test(start_paused = true)]
async fn inflated_bodies_past_the_budget_are_refused_until_it_is_free_again() {
    let gate = gated_app().1;
    let held = gate.clone();
    let route = (decode_request() & body_bytes()).handle(async move |_: &Bytes| held.pass().await);
    let server = InMemory::start(Server::new(RouteService::new(route).body_budget(1 << 20)));
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(&[0; 200_000]).unwrap();
    let gzipped = Bytes::from(encoder.finish().unwrap());

    let mut client = server.http2().await;
    #[expect(clippy::async_yields_async, reason = "the response is awaited after other requests")]
    let mut send = async || {
        let mut request = Http2::head("POST", "/");
        request.headers_mut().insert("content-encoding", "gzip".parse().unwrap());
        let (response, mut body) = client.open(request, false).await;
        body.send_data(gzipped.clone(), true).unwrap();
        tokio::spawn(Http2::reply(response))
    };
    let mut responses = Vec::new();
    for _ in 0..24 {
        responses.push(send().await);
    }
    pause(100).await;
    gate.open();
    let replies = futures_util::future::try_join_all(responses).await.unwrap();
    let [served, refused] = [200, 503].map(|status| replies.iter().filter(|reply| reply.status == status).count());
    assert!((1..=5).contains(&served) && served + refused == 24, "{served} served and {refused} refused");
    assert_eq!(send().await.await.unwrap().status, 200);
}

#[tokio::test]
async fn routes_built_too_deep_are_refused_and_the_server_serves_on() {
    fn nested() -> Route {
        let passing = around(async |_: RequestContext<'_>, inner: InnerRoute<'_>| inner.await);
        path_end().complete("the end").or((path_prefix("a") & passing).handle(nested))
    }
    let server = Running::start(Server::new(nested().or(app()))).await;
    for (segments, status) in [(3000, 400), (20, 200)] {
        for reply in server.on_both("GET", &"/a".repeat(segments)).await {
            assert_eq!(reply.status, status, "{segments} segments");
        }
    }
}

#[tokio::test(start_paused = true)]
async fn the_servers_refusals_have_the_routes_format_for_errors() {
    let formatted = || Server::new(app().format_errors(|error| format!("<{}>", error.status().as_u16())));
    let server = InMemory::start(formatted());
    let too_long = format!("/{}", "a".repeat(9000));
    assert_eq!(server.http1().request("GET", &too_long).await.summary(), (414, "<414>"));
    assert_eq!(server.http2().await.request("GET", &too_long).await.summary(), (414, "<414>"));
    assert_eq!(server.http1().exchange("GET / HTTP/1.1\r\n\r\n").await.summary(), (400, "<400>"));
    assert_eq!(server.http1().request("CONNECT", "test:80").await.summary(), (501, "<501>"));

    let reply = InMemory::start(formatted().max_connections(0)).http1().request("GET", "/").await;
    assert_eq!((reply.summary(), reply.header("retry-after")), ((503, "<503>"), Some("1")));
}
