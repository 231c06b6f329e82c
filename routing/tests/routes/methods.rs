//! 404 or 405, HEAD and OPTIONS.

use http_body::Body as _;
use pathrail::http::Request;
use pathrail::prelude::*;
use pathrail::{Connection, RouteService};

async fn send(service: &RouteService, method: &str, target: &str) -> Response {
    service.respond(Request::builder().method(method).uri(target).body(Body::empty()).unwrap(), Connection::new()).await
}

fn status_and_allow(response: &Response) -> (u16, &str) {
    (response.status().as_u16(), response.headers().get("allow").map_or("", |allow| allow.to_str().unwrap()))
}

#[test]
fn a_method_outside_its_path_swaps_404_and_405() {
    let answers = |route: &Route| {
        [testkit::get("/nope"), testkit::get("/b"), testkit::delete("/nope")].map(|request| {
            let checked = request.run(route);
            format!("{} {}", checked.status().as_u16(), checked.header("allow").unwrap_or("-"))
        })
    };
    let method_first = concat([(get() & path("a")).complete("A"), (post() & path("b")).complete("B")]);
    assert_eq!(answers(&method_first), ["404 -", "404 -", "405 GET, POST"]);
    let path_first = concat([(path("a") & get()).complete("A"), (path("b") & post()).complete("B")]);
    assert_eq!(answers(&path_first), ["404 -", "405 POST", "404 -"]);
}

#[tokio::test]
async fn head_is_answered_by_its_own_branch_or_else_by_get() {
    let service = RouteService::new(concat([
        (path("file") & get()).complete("the file"),
        (path("file") & head() & respond_with_header("content-length", "1000")).complete(()),
        (path("page") & get() & respond_with_header("etag", "\"1\"")).complete("a page"),
    ]));
    let file = send(&service, "HEAD", "/file").await;
    assert_eq!((file.status().as_u16(), &file.headers()["content-length"]), (200, &1000.into()));

    let (mut page, got) = (send(&service, "HEAD", "/page").await, send(&service, "GET", "/page").await);
    assert_eq!(page.headers_mut().remove("content-length"), Some(6.into()));
    assert_eq!((page.status(), page.headers()), (got.status(), got.headers()));
    assert!(file.body().is_end_stream() && page.body().is_end_stream());

    assert_eq!(status_and_allow(&send(&service, "PUT", "/page").await), (405, "GET, HEAD"));
    assert_eq!(status_and_allow(&send(&service.head_from_get(false), "HEAD", "/page").await), (405, "GET"));
}

#[tokio::test]
async fn options_is_a_405_unless_it_is_automatic() {
    let service = RouteService::new(path("a").to(concat([post().complete("posted"), put().complete("put")])));
    assert_eq!(status_and_allow(&send(&service, "OPTIONS", "/a").await), (405, "POST, PUT"));

    let service = service.automatic_options(true);
    assert_eq!(status_and_allow(&send(&service, "OPTIONS", "/a").await), (204, "POST, PUT, OPTIONS"));
    assert_eq!(status_and_allow(&send(&service, "GET", "/a").await), (405, "POST, PUT, OPTIONS"));
    assert_eq!(status_and_allow(&send(&service, "OPTIONS", "/b").await), (404, ""));
}
