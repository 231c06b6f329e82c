//! 404 or 405, HEAD and OPTIONS.

use http_body::Body as _;
use pathrail::RouteService;
use pathrail::prelude::*;
use std::sync::mpsc::channel;

use crate::support::send;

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

/// The status of the answer to HEAD, and the length that it states.
async fn head_of(route: Route, target: &str) -> (u16, Option<String>) {
    let response = send(&RouteService::new(route), "HEAD", target).await;
    let length = response.headers().get("content-length").map(|length| length.to_str().unwrap().to_owned());
    (response.status().as_u16(), length)
}

#[tokio::test]
async fn a_head_branch_that_does_not_take_the_request_leaves_it_to_get() {
    let (page, fallback) = ((path("a") & get()).complete("page"), complete(StatusCode::NOT_FOUND));
    let either = (path("b") & request_entity_empty()) | path("c");
    let elsewhere = [head() & path_suffix("b"), head() & path_prefix_test("b"), either & head()];
    let guarded = [host("b.example") & path("a") & head(), path("a") & head() & parameter("b").ignore_values()];
    let mut routes = Vec::new();
    for other in elsewhere.map(|other| other.complete(())) {
        routes.push(concat([other.clone(), page.clone(), fallback.clone()]));
        routes.push(concat([page.clone(), other.clone(), fallback.clone()]));
        routes.push(seal(concat([page.clone(), other])));
    }
    for other in guarded.map(|other| other.complete(())) {
        routes.push(concat([other.clone(), page.clone(), fallback.clone()]));
        routes.push(concat([page.clone(), other]));
    }
    for (number, route) in routes.into_iter().enumerate() {
        assert_eq!(head_of(route, "/a").await, (200, Some("4".to_owned())), "route {number}");
    }
}

#[tokio::test]
async fn a_head_branch_in_front_of_get_runs_once() {
    let (sender, ran) = channel();
    let missing = |name| {
        let sender = sender.clone();
        handle(move || sender.send(name).ok().and(None::<()>))
    };
    let route = path("a").to(concat([head().to(missing("head")), get().to(missing("get"))]));
    assert_eq!(head_of(route, "/a").await.0, 404);
    assert_eq!(Vec::from_iter(ran.try_iter()), ["head", "get"]);
}

#[tokio::test]
async fn only_an_empty_answer_from_get_states_a_length_of_zero() {
    let (own, page) = (head().complete(()), get().complete("page"));
    let stream = handle(|| Body::from_stream(futures_util::stream::iter([Ok::<_, std::io::Error>("page")])));
    let unknown = [
        concat([own.clone(), page.clone()]),
        concat([page, own.clone()]),
        path_suffix("a").to(own.clone()),
        handle(move || own.clone()),
        mount(RouteService::new(stream)),
    ];
    for (number, route) in unknown.into_iter().enumerate() {
        assert_eq!(head_of(route, "/a").await, (200, None), "route {number}");
    }
    assert_eq!(head_of(get().complete(()), "/a").await, (200, Some("0".to_owned())));
}

#[tokio::test]
async fn a_mounted_service_says_by_itself_whether_it_takes_head() {
    for (takes_head, allow) in [(true, "GET, HEAD"), (false, "GET")] {
        let inner = RouteService::new(get().complete("page")).head_from_get(takes_head);
        assert_eq!(status_and_allow(&send(&RouteService::new(mount(inner)), "PUT", "/").await), (405, allow));
    }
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
