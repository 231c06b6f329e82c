//! What routing allocates. The handlers answer with a bare status, which takes no memory of its own.

use std::future::poll_fn;
use std::pin::pin;
use std::task::{Context, Poll, Waker};

use pathrail::http::{Request, StatusCode};
use pathrail::prelude::*;
use pathrail::{Connection, RouteService};

const HIT: StatusCode = StatusCode::NO_CONTENT;

fn serve(route: Route) -> RouteService {
    RouteService::new(route).expose_matched_template(true)
}

/// The allocations of a GET that hits. It is sent twice, because a thread's first request may set things up.
#[track_caller]
fn allocations(service: &RouteService, target: &str) -> u64 {
    let [_, second] = [(); 2].map(|()| {
        let request = Request::get(target).body(Body::empty()).unwrap();
        let counted = allocation_counter::measure(|| {
            let answer =
                pin!(service.respond(request, Connection::new())).poll(&mut Context::from_waker(Waker::noop()));
            assert!(matches!(answer, Poll::Ready(response) if response.status() == HIT), "{target}");
        });
        counted.count_total
    });
    second
}

#[test]
fn none_for_a_row_of_a_table() {
    let tables =
        [include_str!("../../data/route-tables/small.tsv"), include_str!("../../data/route-tables/github.tsv")];
    for table in tables {
        let rows: Vec<Vec<&str>> = table.lines().map(|line| line.split('\t').collect()).collect();
        let route = concat(rows.iter().map(|row| {
            (path(template(row[1]).unwrap()) & method(row[0].parse().unwrap())).handle(|_: Captures<'_>| HIT)
        }));
        let service = serve(route);
        for row in rows.iter().filter(|row| row[0] == "GET") {
            assert_eq!(allocations(&service, row[2]), 0, "{}", row[2]);
        }
    }
}

#[test]
fn none_when_nested_or_method_first() {
    let members = concat([
        (path_end() & post()).complete("created"),
        get().to(concat([path("owners").complete("owners"), path(segment()).handle(|_: &str, _: &str| HIT)])),
    ]);
    let route = path_prefix("api").to(concat([
        path("health").complete("ok"),
        path_prefix("orgs" / segment()).to(path_prefix("members").to(members)),
    ]));
    assert_eq!(allocations(&serve(route), "/api/orgs/acme/members/ann"), 0);
}

#[test]
fn none_behind_filters() {
    let inner = concat([(path("a") & post()).complete("posted"), (path(segment()) & get()).handle(|_: &str| HIT)]);
    let filtered = validate(|cx: RequestContext| cx.uri().query().is_none(), "No query, please.").to(inner);
    let route = concat([
        path_prefix("plain").to(filtered.clone()),
        (path_prefix("mapped") & map_response(|response| response)).to(filtered.clone()),
        path_prefix("sealed").to(seal(filtered)),
        (path("query") & parameter("q") & header("x-debug").optional()).handle(|_: &str, _: Option<&str>| HIT),
    ]);
    for target in ["/plain/a", "/mapped/a", "/sealed/a", "/query?q=1"] {
        assert_eq!(allocations(&serve(route.clone()), target), 0, "{target}");
    }
}

#[test]
fn none_under_a_service_s_own_handlers() {
    let inner = concat([(path("a") & post()).complete("posted"), (path(segment()) & get()).handle(|_: &str| HIT)]);
    let handlers = handle_exceptions(ExceptionHandler::new()) & handle_rejections(RejectionHandler::new());
    let route = (handlers & map_response(|response| response)).to(concat([path("b").complete("b"), seal(inner)]));
    assert_eq!(allocations(&serve(route), "/a"), 0);
}

#[test]
fn none_for_optional_values_that_are_present() {
    let [a, b, c, d] = ["a", "b", "c", "d"].map(|name| parameter_as(name).with_default(0));
    let route = (path("sum") & a & b & c & d).handle(|_: i32, _: i32, _: i32, _: i32| HIT);
    assert_eq!(allocations(&serve(route), "/sum?a=1&b=2&c=3&d=4"), 0);
}

#[test]
fn none_after_a_branch_that_rejected() {
    let route = concat([
        (path("a") & post()).complete("posted"),
        (path("a") & get() & cookie("sid")).complete("known"),
        path(segment()).handle(|_: &str| None::<StatusCode>),
        (path("a") & get()).complete(HIT),
    ]);
    assert_eq!(allocations(&serve(route), "/a"), 0);
}

#[test]
fn none_for_typed_captures() {
    let route = concat([
        path("numbers" / int() / hex_long() / double()).handle(|_: i32, _: i64, _: f64| HIT),
        path("id" / uuid()).handle(|_: Uuid| HIT),
        path("page" + int().optional() / one_of([("a", 'a')])).handle(|_: Option<i32>, _: char| HIT),
        path("host" / parsed::<std::net::Ipv4Addr>()).handle(|_: std::net::Ipv4Addr| HIT),
        path("files" / segment_with_suffix(".d") / remaining_path()).handle(|_: &str, _: UriPath<'_>| HIT),
    ]);
    let id = "/id/bdea8652-f26c-40ca-8157-0b96a2a8389d";
    for target in ["/numbers/1/ff/1.5", id, "/page7/a", "/host/127.0.0.1", "/files/conf.d/a/b.txt"] {
        assert_eq!(allocations(&serve(route.clone()), target), 0, "{target}");
    }
}

#[test]
fn one_for_an_async_handler_at_any_depth() {
    let leaf: Route = (path("users" / segment()) & get()).handle(async |_: &str| HIT);
    assert_eq!(allocations(&serve(leaf.clone()), "/users/ann"), 1);
    let nested = (0..10).fold(leaf, |inner, _| concat([path("other").complete("other"), path_prefix("a").to(inner)]));
    assert_eq!(allocations(&serve(nested), &format!("{}/users/ann", "/a".repeat(10))), 1);
}

#[test]
fn one_for_each_escaped_capture_that_is_decoded() {
    let route = path("users" / segment() / segment()).handle(|_: &str, _: Encoded<'_>| HIT);
    assert_eq!(allocations(&serve(route.clone()), "/%75sers/ann/a%20b"), 0);
    assert_eq!(allocations(&serve(route), "/users/ann%20lee/a%20b"), 1);
}

#[test]
fn each_of_many_siblings_that_rewrite_wait_and_reject_costs_as_much_as_each_of_a_few() {
    let waiting = || {
        extract_request_context().require(async |_: RequestContext<'_>| {
            let mut has_waited = false;
            poll_fn(|_| if std::mem::replace(&mut has_waited, true) { Poll::Ready(()) } else { Poll::Pending }).await;
            Ok::<_, pathrail::Error>(())
        })
    };
    let bytes_for_each = |count: u64| {
        let branch = |n| (map_request(|_| {}) & waiting() & parameter_equals("a", format!("{n}"))).complete("hit");
        let service = serve(concat((0..count).map(branch))).timer(|_| std::future::pending());
        let mut answer = pin!(service.respond(Request::new(Body::from("unread")), Connection::new()));
        let counted = allocation_counter::measure(|| {
            let mut poll = || answer.as_mut().poll(&mut Context::from_waker(Waker::noop()));
            assert!((0..count).all(|_| poll().is_pending()));
            assert!(matches!(poll(), Poll::Ready(response) if response.status() == 404));
        });
        counted.bytes_total / count
    };
    assert!(bytes_for_each(3072) < 2 * bytes_for_each(64));
}
