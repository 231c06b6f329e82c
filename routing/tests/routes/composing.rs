//! The examples of Akka HTTP's page on routes: the ways to end, the tree, and sealing.

use pathrail::http::StatusCode;
use pathrail::prelude::*;
use pathrail::rejection::MissingCookie;

use crate::support::{NOT_FOUND, answer, check};

#[test]
fn a_route_completes_rejects_or_fails_now_or_later() {
    fn end(how: &str) -> Result<&'static str, pathrail::Error> {
        match how {
            "complete" => Ok("completed"),
            "reject" => Err(pathrail::Error::reject(MissingCookie::new("a"))),
            _ => Err("failed".into()),
        }
    }
    let later = async |how: &str| {
        tokio::task::yield_now().await;
        end(how)
    };
    for first in [path(segment()).handle(end), path(segment()).handle(later)] {
        let route = first.or(complete("the sibling"));
        check(route.clone(), &[("/complete", "completed"), ("/reject", "the sibling")]);
        assert_eq!(testkit::get("/fail").run(&route).failure().unwrap().to_string(), "failed");
    }
}

#[test]
fn a_request_goes_down_the_tree_depth_first() {
    let [a, b, c, d, e] = ['a', 'b', 'c', 'd', 'e']
        .map(|letter| path_prefix_test(segment()).filter(move |all: &str| all.contains(letter)).ignore_values());
    let route = a.to(concat([
        b.to(concat([c.complete("route 1"), d.complete("route 2"), complete("route 3")])),
        e.complete("route 4"),
    ]));
    check(route.clone(), &[("/abcde", "route 1"), ("/abde", "route 2"), ("/abe", "route 3"), ("/acde", "route 4")]);
    check(route, &[("/acd", NOT_FOUND), ("/bcde", NOT_FOUND)]);
}

#[test]
fn a_changed_context_is_seen_by_the_inner_route_only() {
    let route = concat([
        map_request_context(|cx| cx.with_unmatched_path("/changed")).to(path("other").complete("unreached")),
        extract_unmatched_path().handle(|path: UriPath<'_>| path.to_string()),
    ]);
    check(route, &[("/original", "/original")]);
}

#[test]
fn a_sealed_route_always_completes() {
    for (inner, status) in [(not_found(), 404), (reject(MissingCookie::new("a")), 400), (fail("boom"), 500)] {
        let checked = testkit::get("/").run(&seal(inner).or(complete("the sibling")));
        assert_eq!((checked.handled(), checked.status().as_u16()), (true, status));
    }
}

#[test]
fn a_seal_falls_back_on_the_standard_handlers() {
    let rejections = RejectionHandler::new().handle_not_found(complete("lost"));
    let failures = ExceptionHandler::new().handle(|_: &std::fmt::Error| (StatusCode::IM_A_TEAPOT, "format"));
    let inner =
        concat([path("a").to(post().complete("A")), path("b").to(fail(std::fmt::Error)), path("c").to(fail("other"))]);
    let route = seal_with(rejections, failures, inner);
    assert_eq!(["/", "/a", "/b", "/c"].map(|target| answer(testkit::get(target), &route).0), [200, 405, 418, 500]);
}

#[test]
fn a_header_outside_a_seal_is_on_every_response() {
    let route = respond_with_header("special-header", "you always have this even in 404")
        .to(seal((get() & path_single_slash()).complete("Captain on the bridge!")));
    for (target, status) in [("/", 200), ("/nope", 404)] {
        let checked = testkit::get(target).run(&route);
        assert_eq!(checked.status(), status);
        assert_eq!(checked.header("special-header"), Some("you always have this even in 404"));
    }
}
