//! One file: its type, its validators and its bytes.

use crate::support::{ask, check_head, decoded, folder, found, serve, text};
use http_body_util::BodyExt;
use pathrail::inspect::{self, OpenApi};
use pathrail::prelude::*;
use std::fs::{self, File};
use std::time::{Duration, UNIX_EPOCH};

#[test]
fn the_extension_gives_the_type() {
    let cases = [
        ("a.html", "text/html; charset=utf-8", None),
        ("B.CSS", "text/css; charset=utf-8", None),
        ("a.mjs", "application/javascript", None),
        ("a.json", "application/json", None),
        ("a.wasm", "application/wasm", None),
        ("a.PNG", "image/png", None),
        ("a.unheard-of", "application/octet-stream", None),
        ("html", "application/octet-stream", None),
        ("a.css/b", "application/octet-stream", None),
        (".env", "application/octet-stream", None),
        ("app.css.gz", "text/css; charset=utf-8", Some("gzip")),
        ("a.svgz", "image/svg+xml", Some("gzip")),
        ("a.tar.gz", "application/gzip", None),
        ("a.gz", "application/gzip", None),
    ];
    let root = folder(&cases.map(|case| case.0));
    for (name, media_type, coding) in cases {
        let file = root.path().join(name);
        for route in [get_from_directory(root.path()), get_from_file(file), get_from_resource(name, name.as_bytes())] {
            let answer = ask(&route, "GET", &format!("/{name}"), &[("accept-encoding", "identity")]);
            assert_eq!((answer.header("content-type"), answer.header("content-encoding")), (Some(media_type), coding));
            assert_eq!(answer.text(), name);
        }
    }
}

#[test]
fn what_is_no_file_is_left_to_a_sibling() {
    let root = folder(&["a/b.txt", "app.css.gz"]);
    let long = format!("/{}", "n".repeat(5000));
    for target in ["/none", "/a", "/a/", "/", "/a/b.txt/", "/a/b.txt/c", "/app.css", &long] {
        let file = root.path().join(&target[1..]);
        let route = concat([get_from_directory(root.path()), get_from_file(file), complete("sibling")]);
        assert_eq!(ask(&route, "GET", target, &[("accept-encoding", "gzip")]).text(), "sibling", "{target}");
    }
    assert_eq!(found(&get_from_directory(root.path().join("none")), "/a"), None);
}

#[cfg(unix)]
#[test]
fn an_unreadable_file_is_not_found() {
    let root = folder(&["a"]);
    let file = root.path().join("a");
    fs::set_permissions(&file, std::os::unix::fs::PermissionsExt::from_mode(0o000)).unwrap();
    // The superuser can still read it.
    for route in [get_from_directory(root.path()), get_from_file(&file)] {
        assert_eq!(found(&route, "/a"), fs::read_to_string(&file).ok());
    }
}

#[test]
fn only_get_is_taken_whether_the_file_exists_or_not() {
    let root = folder(&["a"]);
    for target in ["/a", "/none"] {
        for route in [get_from_directory(root.path()), get_from_file(root.path().join(&target[1..]))] {
            let answer = ask(&route, "POST", target, &[]);
            assert_eq!((answer.status().as_u16(), answer.header("allow")), (405, Some("GET")));
        }
    }
}

#[test]
fn the_tag_follows_the_time_and_the_length() {
    let root = folder(&["a"]);
    let (file, route) = (root.path().join("a"), get_from_directory(root.path()));
    let rewritten = |content: &str, nanos| {
        fs::write(&file, content).unwrap();
        File::options()
            .write(true)
            .open(&file)
            .unwrap()
            .set_modified(UNIX_EPOCH + Duration::new(784_111_777, nanos))
            .unwrap();
        ask(&route, "GET", "/a", &[]).header("etag").unwrap().to_owned()
    };
    let tags = [rewritten("ab", 0), rewritten("abc", 0), rewritten("abd", 5_000_000)];
    let status = |headers: &[(&str, &str)]| ask(&route, "GET", "/a", headers).status().as_u16();
    assert_eq!(tags.each_ref().map(|tag| status(&[("if-none-match", tag)])), [200, 200, 304]);
    assert_eq!(tags.each_ref().map(|tag| status(&[("if-match", tag)])), [412, 412, 200]);
    assert_eq!(tags.each_ref().map(|tag| status(&[("if-range", tag), ("range", "bytes=1-")])), [200, 200, 206]);
    assert_eq!(status(&[("if-modified-since", "Sun, 06 Nov 1994 08:49:37 GMT")]), 304);
    assert_eq!(ask(&route, "GET", "/a", &[("if-none-match", &tags[0])]).text(), "abd");
}

#[test]
fn the_tag_of_an_embedded_file_follows_its_content() {
    let tag = |content: &'static [u8]| ask(&get_from_resource("a", content), "GET", "/", &[]).headers()["etag"].clone();
    assert_eq!(tag(b"one"), tag(b"one"));
    assert_ne!(tag(b"one"), tag(b"two"));
}

#[tokio::test]
async fn files_of_any_size_come_whole_and_head_agrees() {
    let root = folder(&[]);
    let plain = get_from_directory(root.path());
    let coded = encode_response().to(plain.clone());
    for length in [0, 1, 2600, 65_536, 65_537, 262_144, 262_145] {
        fs::write(root.path().join("a.txt"), text(length)).unwrap();
        for route in [&plain, &coded] {
            let headers = [("accept-encoding", "gzip")];
            assert!(decoded(&ask(route, "GET", "/a.txt", &headers)) == text(length).as_bytes(), "{length}");
            check_head(route, "/a.txt", &headers).await;
        }
    }
}

#[tokio::test]
async fn a_large_file_is_read_as_it_is_sent() {
    let root = folder(&[]);
    let file = File::create(root.path().join("a")).unwrap();
    file.set_len(1 << 33).unwrap();
    let route = get_from_directory(root.path());
    assert_eq!(serve(&route, "HEAD", "/a", &[]).await.headers()["content-length"], "8589934592");
    assert_eq!(ask(&route, "GET", "/a", &[("range", "bytes=-3")]).bytes(), [0; 3]);

    let mut body = serve(&route, "GET", "/a", &[]).await.into_body();
    assert!(body.chunk().await.unwrap().unwrap().len() <= 256 << 10);
    file.set_len(300_000).unwrap();
    assert!(body.collect().await.unwrap_err().to_string().contains("shrunk"));
}

#[tokio::test]
async fn the_test_kit_can_block_inside_a_runtime() {
    let root = folder(&["a"]);
    let route = get_from_directory(root.path());
    for _ in 0..300 {
        assert_eq!(found(&route, "/a").unwrap(), "a");
    }
}

#[test]
fn file_routes_can_be_inspected() {
    let route = encode_response().to(concat([
        path("logo").to(get_from_file("logo.png")),
        path_prefix("static").to(get_from_directory("public")),
        path_prefix("app").to(get_from(Files::directory("app").index("index.html"))),
    ]));
    let listed: Vec<String> = inspect::endpoints(&route).iter().map(ToString::to_string).collect();
    assert_eq!(listed, ["GET /logo", "GET /static/{*path}", "GET /app/{*path}", "GET /app"]);
    assert!(inspect::lint(&route).is_empty(), "{:?}", inspect::lint(&route));
    assert!(testkit::get("/static/a").explain(&route).to_string().contains("get_from_directory"));

    let document = OpenApi::new("files", "1").document(&route);
    assert_eq!(document["paths"]["/static/{path}"]["get"]["parameters"][0]["x-multi-segment"], true);
    assert!(document["paths"]["/logo"]["get"]["responses"]["200"]["content"]["image/png"].is_object());
}

#[tokio::test]
async fn a_chunk_that_is_still_held_is_not_filled_again() {
    let (root, content) = (folder(&[]), Vec::from_iter((0..3_000_000_u32).map(|at| (at % 251) as u8)));
    std::fs::write(root.path().join("a"), &content).unwrap();
    for held in 0..4 {
        let mut body = serve(&get_from_directory(root.path()), "GET", "/a", &[]).await.into_body();
        let (mut chunks, mut received) = (std::collections::VecDeque::new(), Vec::new());
        while let Some(chunk) = body.chunk().await.unwrap() {
            chunks.push_back(chunk);
            received.extend(chunks.drain(..chunks.len().saturating_sub(held)).flatten());
        }
        received.extend(chunks.into_iter().flatten());
        assert!(received == content, "with {held} chunks held");
    }
}
