//! Caching.

use crate::common::pause;
use crate::support::{outcome, poll_once};
use futures_util::future::join_all;
use pathrail::prelude::*;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::task::Poll;
use std::time::Duration;

type Answer = fn(String) -> RouteResult;

fn by_path(cx: RequestContext<'_>) -> Option<String> {
    Some(cx.uri().path().to_owned())
}

fn complete_with(reply: impl Reply) -> RouteResult {
    RouteResult::Complete(reply.into_response())
}

/// A route that waits once, and gives `answer` the number of its run. Also the count of its runs.
fn counting(directive: Directive, answer: Answer) -> (Route, impl Fn() -> usize) {
    let runs = Arc::new(AtomicUsize::new(0));
    let route = (directive & provide(Arc::clone(&runs))).handle(async move |runs: Arc<AtomicUsize>| {
        let number = runs.fetch_add(1, Ordering::Relaxed) + 1;
        pause().await;
        answer(number.to_string())
    });
    (route, move || runs.load(Ordering::Relaxed))
}

fn numbered(directive: Directive) -> Route {
    counting(directive, complete_with).0
}

fn text(route: &Route, target: &str) -> String {
    testkit::get(target).run(route).text().to_owned()
}

#[test]
fn a_key_is_run_once_and_no_key_every_time() {
    let pages = route_cache();
    let route = numbered(cache(&pages, |cx| by_path(cx).filter(|path| path != "/live")));
    assert_eq!(
        ["/a", "/b", "/a", "/live", "/live", "/b"].map(|path| text(&route, path)),
        ["1", "2", "1", "3", "4", "2"]
    );
    assert_eq!(pages.len(), 2);
    pages.remove(&"/a".into());
    assert_eq!(["/a", "/b"].map(|path| text(&route, path)), ["5", "2"]);
    pages.clear();
    assert_eq!(text(&route, "/b"), "6");
}

#[test]
fn a_hit_has_the_status_and_headers_of_the_first_response() {
    let answer: Answer = |n| complete_with((StatusCode::NOT_FOUND, [("x-a", "1"), ("x-a", "2")], n));
    let route = counting(respond_with_header("x-outer", "1") & cache(&route_cache(), by_path), answer).0;
    let [first, second] = [(); 2].map(|()| testkit::get("/").run(&route));
    assert_eq!((outcome(&second), second.headers()), ((404, "1".into()), first.headers()));
}

#[test]
fn no_cache_bypasses_only_cache_and_keeps_the_entry() {
    let asked = |route: &Route, value| testkit::get("/").header("cache-control", value).run(route);
    for value in ["no-cache", "max-age=0", "no-transform, NO-CACHE", "Max-Age=\"00\""] {
        let (polite, firm) =
            (numbered(cache(&route_cache(), by_path)), numbered(always_cache(&route_cache(), by_path)));
        assert_eq!(
            [&text(&polite, "/"), asked(&polite, value).text(), &text(&polite, "/")],
            ["1", "2", "1"],
            "{value}"
        );
        assert_eq!([&text(&firm, "/"), asked(&firm, value).text()], ["1", "1"], "{value}");
        assert!(asked(&caching_prohibited().complete("x"), value).handled());
    }
    for value in ["max-age=10", "x=\"a,no-cache,b\"", "no-cachet", "max-age"] {
        assert_eq!(asked(&caching_prohibited().complete("x"), value).rejections(), [], "{value}");
    }
}

#[test]
fn a_request_that_says_no_store_leaves_no_entry_with_cache() {
    let asked = |route: &Route| testkit::get("/").header("cache-control", "no-store").run(route).text().to_owned();
    let (polite, firm) = (numbered(cache(&route_cache(), by_path)), numbered(always_cache(&route_cache(), by_path)));
    assert_eq!([asked(&polite), text(&polite, "/"), asked(&polite)], ["1", "2", "2"]);
    assert_eq!([asked(&firm), text(&firm, "/")], ["1", "1"]);
}

const UNSHARED: [Answer; 11] = [
    |_| RouteResult::Rejected(Rejections::new()),
    |n| RouteResult::Failed(pathrail::Failure::new(n)),
    |n| complete_with(Body::new(n)),
    |n| complete_with(([("set-cookie", "sid=1")], n)),
    |n| complete_with(([("cache-control", "max-age=5, Private")], n)),
    |n| complete_with(([("cache-control", "no-store")], n)),
    |n| complete_with(([("vary", "accept, *")], n)),
    |n| complete_with((StatusCode::PARTIAL_CONTENT, n)),
    |n| complete_with((StatusCode::UNAUTHORIZED, n)),
    |n| complete_with((StatusCode::BAD_REQUEST, n)),
    |_| complete_with(StatusCode::NOT_MODIFIED),
];

#[test]
fn what_is_not_for_others_is_neither_stored_nor_shared() {
    for (case, answer) in UNSHARED.into_iter().enumerate() {
        let pages = route_cache();
        let (route, runs) = counting(cache(&pages, by_path), answer);
        let mut all = Box::pin(join_all((0..4).map(|_| testkit::get("/").run_async(&route))));
        assert!(poll_once(all.as_mut()).is_pending() && runs() == 1);
        assert!(poll_once(all.as_mut()).is_pending());
        assert_eq!((runs(), pages.len()), (4, 0), "case {case}: the others run side by side");
    }
}

#[tokio::test]
async fn concurrent_misses_share_one_run() {
    let broken: Answer = |n| complete_with((StatusCode::INTERNAL_SERVER_ERROR, n));
    for (answer, later) in [(complete_with as Answer, "1"), (broken, "2")] {
        let route = counting(cache(&route_cache(), by_path), answer).0;
        let all = join_all((0..10).map(|_| testkit::get("/").run_async(&route))).await;
        assert!(all.iter().all(|checked| checked.text() == "1"));
        assert_eq!(testkit::get("/").run_async(&route).await.text(), later);
    }
}

#[tokio::test]
async fn one_request_takes_over_from_a_first_that_leaves() {
    let (route, runs) = counting(cache(&route_cache(), by_path), complete_with);
    let mut first = Box::pin(testkit::get("/").run_async(&route));
    let mut others = Box::pin(join_all((0..9).map(|_| testkit::get("/").run_async(&route))));
    assert!(poll_once(first.as_mut()).is_pending() && poll_once(others.as_mut()).is_pending());
    drop(first);
    assert!(others.await.iter().all(|checked| checked.text() == "2"));
    assert_eq!(runs(), 2);
}

#[test]
fn a_run_that_began_before_a_removal_stores_nothing() {
    let pages = route_cache();
    let route = numbered(cache(&pages, by_path));
    let mut early = Box::pin(testkit::get("/").run_async(&route));
    assert!(poll_once(early.as_mut()).is_pending());
    pages.remove(&"/".into());
    assert!(matches!(poll_once(early.as_mut()), Poll::Ready(checked) if checked.text() == "1"));
    assert_eq!(text(&route, "/"), "2");
}

#[test]
fn nested_directives_do_not_wait_for_each_other() {
    let twice = cache(&route_cache(), by_path);
    let route = numbered(twice.clone() & twice);
    assert_eq!([text(&route, "/"), text(&route, "/")], ["1", "1"]);
}

#[test]
fn a_filter_replaces_the_default_rule() {
    let errors = route_cache().with_filter(|response| response.status().is_server_error());
    let (route, runs) = counting(cache(&errors, by_path), |n| complete_with((StatusCode::BAD_GATEWAY, n)));
    assert_eq!((text(&route, "/"), text(&route, "/"), runs()), ("1".into(), "1".into(), 1));
    let route = numbered(cache(&errors, by_path));
    assert_eq!([text(&route, "/ok"), text(&route, "/ok")], ["1", "2"]);
}

#[test]
fn head_and_get_do_not_poison_each_other() {
    for order in [["HEAD", "GET"], ["GET", "HEAD"]] {
        let route =
            cache(&route_cache(), by_path).to(head().complete(StatusCode::NO_CONTENT).or(get().complete("page")));
        for method in order.repeat(2) {
            let expected = if method == "GET" { (200, "page".into()) } else { (204, String::new()) };
            assert_eq!(outcome(&testkit::request(method, "/").run(&route)), expected);
        }
    }
}

#[test]
fn a_response_that_varies_answers_only_like_requests() {
    let route = counting(cache(&route_cache(), by_path), |n| complete_with(([("vary", "Accept-Encoding")], n))).0;
    let packed = || testkit::get("/").header("accept-encoding", "gzip").run(&route).text().to_owned();
    assert_eq!([packed(), packed(), text(&route, "/"), text(&route, "/")], ["1", "1", "2", "2"]);
}

#[test]
fn entries_are_bounded_and_rarely_used_ones_leave_first() {
    for (pages, most) in [(route_cache(), 512), (route_cache().with_max_entries(4), 4)] {
        let route = numbered(cache(&pages, by_path));
        for number in 0..1200 {
            assert_eq!(text(&route, "/popular"), "1");
            assert_eq!(text(&route, &format!("/{number}")), (number + 2).to_string());
            assert_eq!(pages.len(), most.min(number + 2));
        }
    }
    let none = numbered(cache(&route_cache().with_max_entries(0), by_path));
    assert_eq!([text(&none, "/"), text(&none, "/")], ["1", "2"]);
    let one = numbered(cache(&route_cache().with_max_entries(1), by_path));
    assert_eq!(["/a", "/a", "/b", "/b"].map(|path| text(&one, path)), ["1", "1", "2", "2"]);
}

#[test]
fn bytes_are_bounded_with_those_of_keys() {
    let pages = route_cache().with_max_bytes(10_000);
    let route =
        (cache(&pages, by_path) & path(int() / segment())).handle(|size: i32, _: &str| "x".repeat(size as usize));
    assert_eq!((text(&route, "/10001/a").len(), pages.len()), (10_001, 0));
    for (size, padding) in [(3000, 1), (1, 3000)] {
        pages.clear();
        (0..20).for_each(|number| drop(text(&route, &format!("/{size}/{number:0>padding$}"))));
        assert_eq!(pages.len(), 3);
    }
}

#[test]
fn entries_expire() {
    let (hour, no_time) = (Duration::from_secs(3600), Duration::ZERO);
    for (live, idle, second) in [(hour, hour, "1"), (no_time, hour, "2"), (hour, no_time, "2")] {
        let route = numbered(cache(&route_cache().with_time_to_live(live).with_time_to_idle(idle), by_path));
        assert_eq!([text(&route, "/"), text(&route, "/")], ["1", second]);
    }
}

#[test]
fn explaining_a_request_stores_nothing() {
    let route = numbered(cache(&route_cache(), by_path));
    testkit::get("/").explain(&route);
    assert_eq!(text(&route, "/"), "1");
}
