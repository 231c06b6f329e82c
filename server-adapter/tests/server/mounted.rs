//! A mounted service is under the same rules as a handler, on each protocol.

use std::time::Duration;

use axum::routing::any;
use axum::{Router, body};
use bytes::Bytes;
use http::HeaderMap;
use pathrail::prelude::*;
use pathrail_hyper::Server;
use tower_http::services::ServeDir;

use crate::support::{Http2, InMemory, Reply, Running, SHORT, be_busy, gated_app, pause, scripted};

/// Asks on HTTP/1.0, 1.1 and 2.
async fn on_each(server: &Running, method: &str, target: &str) -> [Reply; 3] {
    let mut old = server.http1().await;
    old.send(format!("{method} {target} HTTP/1.0\r\n\r\n")).await;
    let old = if method == "HEAD" { old.reply_head().await } else { old.reply().await };
    let [http1, http2] = server.on_both(method, target).await;
    [old, http1, http2]
}

#[tokio::test]
async fn what_it_says_of_its_body_is_checked() {
    let stream = |script| body::Body::new(scripted(script));
    let service = Router::new()
        .route("/short", any(async || ([("content-length", "5")], "hello world")))
        .route("/long", any(async || ([("content-length", "50")], "hello world")))
        .route("/both", any(async || ([("content-length", "5"), ("transfer-encoding", "chunked")], "hello world")))
        .route("/broken", any(async move || stream("! unsent")))
        .route("/cut", any(async move || ([("content-length", "50")], stream("hello world"))));
    let server = Running::start(Server::new(mount(service))).await;
    for (targets, status, words) in
        [(&["/short", "/long", "/both"][..], 200, "hello world"), (&["/broken", "/cut"], 500, "failed")]
    {
        for target in targets {
            on_each(&server, "GET", target).await.iter().for_each(|reply| reply.assert_says(status, words));
        }
    }
}

#[tokio::test]
async fn the_request_timeout_ends_it_when_it_is_busy() {
    let service = Router::new().fallback(async || be_busy().await);
    let server = Running::start(Server::new(mount(service)).request_timeout(SHORT)).await;
    on_each(&server, "GET", "/").await.iter().for_each(|reply| reply.assert_says(503, "200ms"));
}

#[tokio::test(start_paused = true)]
async fn a_slow_upload_to_it_does_not_use_up_the_request_timeout() {
    let service = Router::new().fallback(async |body: Bytes| body);
    let server = InMemory::start(Server::new(mount(service)).request_timeout(SHORT));
    let (mut old, mut http1, mut http2) = (server.http1(), server.http1(), server.http2().await);
    old.send("POST / HTTP/1.0\r\ncontent-length: 4\r\n\r\n").await;
    http1.begin_post("/", 4).await;
    let (response, mut body) = http2.begin_post("/").await;
    pause(3000).await;
    body.send_data(Bytes::from("four"), true).unwrap();
    for reply in [old.exchange("four").await, http1.exchange("four").await, Http2::reply(response).await] {
        assert_eq!(reply.summary(), (200, "four"));
    }
}

#[tokio::test(start_paused = true)]
async fn a_client_that_leaves_input_behind_cancels_it() {
    let gate = gated_app().1;
    let held = gate.clone();
    let service = Router::new().fallback(async move |_unread: body::Body| held.pass().await);
    let server = InMemory::start(Server::new(mount(service)).request_timeout(None).body_timeout(Duration::MAX));
    for (version, length) in [("1.0", 0), ("1.0", 32 << 10), ("1.1", 0), ("1.1", 32 << 10)] {
        let mut client = server.http1();
        client.send(format!("POST / HTTP/{version}\r\nhost: test\r\ncontent-length: {length}\r\n\r\n")).await;
        gate.wait_for_handlers(1).await;
        client.send("x".repeat(length + 1)).await;
        drop(client);
        gate.wait_for_handlers(0).await;
    }
}

#[tokio::test(start_paused = true)]
async fn it_gets_the_cookie_fields_of_http2_as_one() {
    let service = Router::new().fallback(async |headers: HeaderMap| headers["cookie"].as_bytes().to_vec());
    let mut request = Http2::head("GET", "/");
    for crumb in ["a=1", "b=2", "c=3"] {
        request.headers_mut().append("cookie", crumb.parse().unwrap());
    }
    let server = InMemory::start(Server::new(mount(service)));
    assert_eq!(server.http2().await.exchange(request).await.body, "a=1; b=2; c=3");
}

#[tokio::test]
async fn a_file_service_does_not_serve_what_its_sibling_guards() {
    let files = ServeDir::new(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/server/examples"));
    let guard = Router::new().fallback(async || StatusCode::UNAUTHORIZED);
    let route = concat([path_prefix("site").to(mount(guard)), reject_empty_response().to(mount(files))]);
    let server = Running::start(Server::new(route)).await;
    let cases = [
        ("/mod.rs", 200),
        ("/site/digits.txt", 401),
        ("/%73ite/digits.txt", 401),
        ("/a/../site/digits.txt", 401),
        ("//site/digits.txt", 404),
        ("/site%2Fdigits.txt", 404),
        ("/%2fsite/digits.txt", 404),
        ("/.%2Fsite/digits.txt", 404),
    ];
    for (target, status) in cases {
        for method in ["GET", "HEAD"] {
            for reply in on_each(&server, method, target).await {
                assert_eq!(reply.status, status, "{method} {target}");
            }
        }
    }
}
