use pathrail::http::Request;
use pathrail::prelude::*;
use pathrail::testkit::Checked;
use pathrail::{RouteService, http};
use std::fs;
use std::io::Read;
use tempfile::TempDir;
use tower_service::Service;

pub type Headers<'text> = &'text [(&'text str, &'text str)];

pub fn ask(route: &Route, method: &str, target: &str, headers: Headers<'_>) -> Checked {
    headers
        .iter()
        .fold(testkit::request(method, target), |request, (name, value)| request.header(name, value))
        .run(route)
}

/// The response of a service, which also answers HEAD, with its body unread.
pub async fn serve(route: &Route, method: &str, target: &str, headers: Headers<'_>) -> Response {
    let request = Request::builder().method(method).uri(target);
    let request = headers.iter().fold(request, |request, (name, value)| request.header(*name, *value));
    RouteService::new(route.clone()).call(request.body(Body::empty()).unwrap()).await.unwrap()
}

/// Checks that HEAD gets the status and the headers that GET does, and its length if that is known.
pub async fn check_head(route: &Route, target: &str, headers: Headers<'_>) {
    let (mut get, head) = (serve(route, "GET", target, headers).await, serve(route, "HEAD", target, headers).await);
    if let Some(length) = pathrail::http_body::Body::size_hint(get.body()).exact().filter(|_| get.status() != 304) {
        get.headers_mut().insert(http::header::CONTENT_LENGTH, length.into());
    }
    assert_eq!((head.status(), head.headers()), (get.status(), get.headers()), "{target} {headers:?}");
    assert_eq!(head.body().as_bytes(), Some(&[][..]));
}

/// Text in which no stretch of ten bytes comes twice.
pub fn text(length: usize) -> String {
    let mut text: String = (0..length.div_ceil(5)).map(|n| format!("{n:04} ")).collect();
    text.truncate(length);
    text
}

/// What `bytes` decode to, and whether they are a whole stream.
pub fn decode_start(coding: &str, bytes: &[u8]) -> (Vec<u8>, bool) {
    let mut reader: Box<dyn Read> = match coding {
        "gzip" => Box::new(flate2::read::GzDecoder::new(bytes)),
        "deflate" => Box::new(flate2::read::ZlibDecoder::new(bytes)),
        "br" => Box::new(brotli::Decompressor::new(bytes, 4096)),
        "zstd" => Box::new(zstd::Decoder::new(bytes).unwrap()),
        _ => Box::new(bytes),
    };
    let mut plain = Vec::new();
    let is_whole = reader.read_to_end(&mut plain).is_ok();
    (plain, is_whole)
}

#[track_caller]
pub fn decoded(answer: &Checked) -> Vec<u8> {
    let (plain, is_whole) = decode_start(answer.header("content-encoding").unwrap_or_default(), answer.bytes());
    assert!(is_whole, "{:?}", answer.headers());
    plain
}

/// A new folder in which each of these files holds its own name.
pub fn folder(names: &[&str]) -> TempDir {
    let root = tempfile::tempdir().unwrap();
    for name in names {
        let file = root.path().join(name);
        fs::create_dir_all(file.parent().unwrap()).unwrap();
        fs::write(file, name).unwrap();
    }
    root
}

/// The text of a 200, or `None` for "not found".
#[track_caller]
pub fn found(route: &Route, target: &str) -> Option<String> {
    let answer = testkit::get(target).run(route);
    if answer.rejected() {
        assert_eq!(answer.rejections(), [], "{target}");
        return None;
    }
    assert_eq!(answer.status(), 200, "{target}");
    Some(answer.text().to_owned())
}
