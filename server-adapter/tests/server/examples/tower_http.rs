//! Static files, CORS and compression from tower-http, mounted.

use std::io::Read;
use std::path::Path;

use flate2::read::GzDecoder;
use pathrail::RouteService;
use pathrail::http::{HeaderValue, Method};
use pathrail::prelude::*;
use pathrail_hyper::Server;
use tower_http::compression::Compression;
use tower_http::services::ServeDir;

use crate::support::{Reply, Running};

fn app() -> Route {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/server/examples/site");
    let routes = concat([
        path("files").to(redirect("/files/", StatusCode::PERMANENT_REDIRECT)),
        path_prefix("files").to(mount(ServeDir::new(folder))),
        (path("count" / number::<u8>()) & get())
            .handle(|to: u8| (1..=to).map(|n| format!("{n}\n")).collect::<String>()),
    ]);
    let layered = tower_http::cors::Cors::new(Compression::new(RouteService::new(routes)))
        .allow_origin([HeaderValue::from_static("https://app.example")])
        .allow_methods([Method::GET]);
    mount(layered)
}

async fn ask(method: &str, target: &str, headers: &str) -> Reply {
    let server = Running::start(Server::new(app())).await;
    let mut client = server.http1().await;
    client.send_head(method, target, headers).await;
    client.reply().await
}

#[tokio::test]
async fn a_file_is_served_whole_or_in_part() {
    let whole = ask("GET", "/files/digits.txt", "").await;
    assert_eq!((whole.summary(), whole.header("content-type")), ((200, "0123456789"), Some("text/plain")));

    let part = ask("GET", "/files/digits.txt", "range: bytes=2-4\r\n").await;
    assert_eq!((part.summary(), part.header("content-range")), ((206, "234"), Some("bytes 2-4/10")));
    assert_eq!(ask("GET", "/files/digits.txt", "range: bytes=20-\r\n").await.status, 416);
}

#[tokio::test]
async fn an_unchanged_file_is_not_sent_again() {
    let first = ask("GET", "/files/digits.txt", "").await;
    for (condition, validator) in [("if-modified-since", "last-modified"), ("if-none-match", "etag")] {
        let header = format!("{condition}: {}\r\n", first.header(validator).unwrap());
        assert_eq!(ask("GET", "/files/digits.txt", &header).await.summary(), (304, ""), "{header}");
    }
}

#[tokio::test]
async fn head_states_the_length_of_a_file_and_of_a_reply() {
    let server = Running::start(Server::new(app())).await;
    for (target, length) in [("/files/digits.txt", "10"), ("/count/3", "6")] {
        for reply in server.on_both("HEAD", target).await {
            assert_eq!((reply.summary(), reply.header("content-length")), ((200, ""), Some(length)), "{target}");
        }
    }
}

#[tokio::test]
async fn a_folder_redirects_within_the_prefix() {
    let server = Running::start(Server::new(app())).await;
    for (target, location) in [("/files/guide?page=2", "/files/guide/?page=2"), ("/files", "/files/")] {
        for reply in server.on_both("GET", target).await {
            assert_eq!(reply.header("location"), Some(location));
        }
    }
    ask("GET", "/files/guide/", "").await.assert_says(200, "The guide");
}

#[tokio::test]
async fn nothing_outside_the_folder_is_served() {
    for target in ["/files/../mod.rs", "/files/..%2Fmod.rs", "/files../mod.rs", "/filesdigits.txt", "/files/none"] {
        assert_eq!(ask("GET", target, "").await.status, 404, "target: {target}");
    }
}

#[tokio::test]
async fn cors_admits_one_origin() {
    let allowed = "access-control-allow-origin";
    let preflight = "origin: https://app.example\r\naccess-control-request-method: GET\r\n";
    let preflight = ask("OPTIONS", "/count/3", preflight).await;
    assert_eq!((preflight.status, preflight.header(allowed)), (200, Some("https://app.example")));

    let missing = ask("GET", "/nothing", "origin: https://app.example\r\n").await;
    assert_eq!((missing.status, missing.header(allowed)), (404, Some("https://app.example")));
    assert_eq!(ask("GET", "/count/3", "origin: https://other.example\r\n").await.header(allowed), None);
}

#[tokio::test]
async fn a_reply_is_compressed_for_a_client_that_asks() {
    let plain = testkit::get("/count/200").run_async(&app()).await;
    let packed = testkit::get("/count/200").header("accept-encoding", "gzip").run_async(&app()).await;
    assert_eq!((plain.header("content-encoding"), packed.header("content-encoding")), (None, Some("gzip")));

    let mut unpacked = String::new();
    GzDecoder::new(packed.bytes()).read_to_string(&mut unpacked).unwrap();
    assert_eq!(unpacked, plain.text());
    assert!(unpacked.ends_with("199\n200\n"));
}
