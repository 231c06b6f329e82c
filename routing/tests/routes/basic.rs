use crate::common::pause;
use pathrail::http::Uri;
use pathrail::prelude::*;
use pathrail::rejection::{CircuitBreakerOpen, MissingCookie, MissingHeader};
use pathrail::{Connection, Error, RouteService, http};
use std::pin::pin;
use std::sync::{Arc, Mutex};
use std::task::{Context, Poll, Waker};

/// The response's text, which must be the same with the index and without.
#[track_caller]
fn text(route: &Route, target: &str) -> String {
    let text = testkit::get(target).run(route).text().to_owned();
    assert_eq!(testkit::get(target).without_index().run(route).text(), text, "{target}");
    text
}

struct NotClone(&'static str);

#[test]
fn state_is_lent_wherever_it_stands() {
    let route = state(NotClone("outer")).to(concat([
        path("a" / int()).handle(|outer: &NotClone, n: i32| format!("{} {n}", outer.0)),
        (path_prefix("b") & state(7_u8) & path(segment()) & state(NotClone("inner"))).handle(
            async |outer: &NotClone, n: &u8, name: &str, inner: &NotClone| {
                pause().await;
                format!("{} {n} {name} {}", outer.0, inner.0)
            },
        ),
        path("c").handle(|_: &NotClone| state(NotClone("per request")).handle(|late: &NotClone| late.0)),
    ]));
    assert_eq!(text(&route, "/a/1"), "outer 1");
    assert_eq!(text(&route, "/b/x%20y"), "outer 7 x y inner");
    assert_eq!(text(&route, "/c"), "per request");
}

#[test]
fn state_costs_no_allocation() {
    let route = state(NotClone("db")).to(concat([
        path("a").complete(()),
        path("b" / segment()).handle(|db: &NotClone, name: &str| assert_eq!((db.0, name), ("db", "ann"))),
    ]));
    let service = RouteService::new(route);
    let request = http::Request::get("/b/ann").body(Body::empty()).unwrap();
    let counted = allocation_counter::measure(|| {
        let polled = pin!(service.respond(request, Connection::new())).poll(&mut Context::from_waker(Waker::noop()));
        assert!(matches!(polled, Poll::Ready(response) if response.status() == 200));
    });
    assert_eq!(counted.count_total, 0);
}

#[test]
fn pass_is_neutral_on_either_side_of_a_choice() {
    assert_eq!(text(&((pass() | path_prefix("a")) & path("a")).complete("ok"), "/a"), "ok");
    assert_eq!(text(&((path_prefix("v1") | pass()) & path("a")).complete("ok"), "/a"), "ok");
}

#[test]
fn the_template_between_two_path_directives_is_that_of_the_first() {
    let by_context = extract_request_context().map(|cx: RequestContext<'_>| cx.matched_template().map(str::to_owned));
    let route = concat([
        (path_prefix("a") & extract_matched_template() & path("x")).handle(|template: String| template),
        (path_prefix("b") & by_context & path("x")).handle(|template: Option<String>| template),
        (path_prefix("c") & extract_request_context() & path("x"))
            .handle(|cx: RequestContext<'_>| cx.matched_template().map(str::to_owned)),
        extract_matched_template().handle(|template: String| template),
    ]);
    for (target, template) in [("/a/x", "/a"), ("/b/x", "/b"), ("/c/x", "/c"), ("/d", "")] {
        assert_eq!(text(&route, target), template);
    }
}

#[test]
fn a_changed_request_reaches_only_the_inner_route() {
    let moved = || map_request(|head| head.uri = Uri::from_static("/moved"));
    let shortened = map_unmatched_path(|path| path.raw().replace("/old", ""));
    let route = concat([
        (moved() & path("a") & extract_uri()).handle(|uri: &Uri| uri.to_string()),
        (shortened & path("b")).complete("b"),
        (extract_uri() & extract_unmatched_path()).handle(|uri: &Uri, rest: UriPath<'_>| format!("{uri} {rest}")),
    ]);
    assert_eq!(text(&route, "/a"), "/moved");
    assert_eq!(text(&route, "/old/b"), "b");
    assert_eq!(text(&route, "/old/c"), "/old/c /old/c");
}

#[test]
fn own_directives_reject_fail_or_pass() {
    let number = try_extract(|cx| match cx.uri().query() {
        Some(query) => Ok(query.parse::<u8>()?),
        None => Err(Error::reject(MissingHeader::new("n"))),
    });
    let open = guard(|cx| if cx.uri().path() == "/shut" { Err(Error::not_found()) } else { Ok(()) });
    let route = (open & number).handle(|n: u8| n.to_string());
    assert_eq!(text(&route, "/?7"), "7");
    for (target, status) in [("/", 400), ("/?x", 500), ("/shut?7", 404)] {
        assert_eq!(testkit::get(target).run(&route).status(), status, "{target}");
    }
}

#[test]
fn mapping_and_recovering_keep_pending_cancellations_and_spare_siblings() {
    let add_cookie = map_rejections(|mut rejections| {
        rejections.push(MissingCookie::new("c"));
        rejections
    });
    let route = concat([post().complete("posted"), (add_cookie & get()).to(not_found())]);
    assert_eq!(testkit::get("/").run(&route).rejections(), [MissingCookie::new("c").into()]);

    let declining = recover_rejections(|_| None::<()>);
    let route = concat([post().complete("posted"), (declining & get()).to(not_found())]);
    assert_eq!(testkit::get("/").run(&route).rejections(), []);

    let counting = || recover_rejections(|rejections| rejections.len().to_string());
    assert_eq!(text(&concat([post().complete("posted"), (counting() & put()).complete("put")]), "/"), "1");
    assert_eq!(testkit::get("/").run(&counting().to(fail("boom"))).status(), 500);
}

#[test]
fn try_map_waits_for_a_future_and_may_keep_its_error() {
    async fn load(id: i32) -> Result<u8, std::num::TryFromIntError> {
        pause().await;
        id.try_into()
    }
    let on_success = path(int()).try_map(load).handle(|n: u8| n.to_string());
    assert_eq!(text(&on_success, "/7"), "7");
    assert!(testkit::get("/700").run(&on_success).failure().is_some());

    let on_complete = path(int()).try_map(async |id: i32| Ok::<_, Error>(load(id).await.ok()));
    assert_eq!(text(&on_complete.handle(|n: Option<u8>| format!("{n:?}")), "/700"), "None");
}

/// Opens after three runs.
#[derive(Default)]
struct Tally(Mutex<Vec<&'static str>>);

impl CircuitBreaker for Tally {
    fn permits(&self) -> bool {
        self.0.lock().unwrap().len() < 3
    }

    fn record(&self, result: Option<&RouteResult>) {
        self.0.lock().unwrap().push(match result {
            Some(RouteResult::Failed(_)) => "failed",
            Some(_) => "ended",
            None => "cut short",
        });
    }
}

#[test]
fn a_breaker_hears_of_each_permitted_run_once() {
    let tally = Arc::new(Tally::default());
    let route = with_circuit_breaker(tally.clone()).to(concat([
        path("fine").complete("fine"),
        path("slow").handle(std::future::pending::<()>),
        fail("down"),
    ]));
    assert_eq!(testkit::get("/fine").run(&route).status(), 200);
    assert_eq!(testkit::get("/down").run(&route).status(), 500);
    assert!(pin!(testkit::get("/slow").run_async(&route)).poll(&mut Context::from_waker(Waker::noop())).is_pending());
    assert_eq!(testkit::get("/fine").run(&route).rejections(), [CircuitBreakerOpen::new().into()]);
    assert_eq!(*tally.0.lock().unwrap(), ["ended", "failed", "cut short"]);
}

#[test]
fn a_directive_s_function_borrows_the_nearest_state_of_its_type() {
    let doubled = || (Directive::outer_state::<i32>() & path(int())).map(|factor: &i32, n: i32| factor * n);
    let inner = || doubled().handle(|n: i32| n.to_string());
    let route = state(2).to(state(std::sync::Arc::new(3)).to(state("other").to(inner().ignore_values())));
    assert_eq!(testkit::get("/5").run(&route).text(), "15");
    assert!(
        testkit::get("/5")
            .run(&inner())
            .failure()
            .unwrap()
            .to_string()
            .contains("put `state(..)` of a `i32` around it")
    );
}

#[test]
fn around_sees_the_whole_template_once_its_inner_route_has_answered() {
    let wrapper = around(async |cx: RequestContext<'_>, inner: InnerRoute<'_>| {
        let before = cx.matched_template().map(str::to_owned);
        inner.await;
        format!("{before:?} {:?}", cx.matched_template())
    });
    let route = (path_prefix(["api", "v1"]) & wrapper & path(["users", "by"] / int())).complete("user");
    assert_eq!(
        testkit::get("/api/v1/users/by/7").run(&route).text(),
        r#"Some("/api/v1") Some("/api/v1/users/by/{int}")"#
    );
    assert_eq!(testkit::get("/api/v1/none").run(&route).text(), r#"Some("/api/v1") Some("/api/v1")"#);
}
