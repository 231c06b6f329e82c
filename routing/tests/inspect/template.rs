use crate::support::{github, ok, table};
use pathrail::http::Request;
use pathrail::prelude::*;
use pathrail::{Connection, RouteService};
use std::pin::pin;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, mpsc};
use std::task::{Context, Poll, Waker};
use tower_service::Service;

fn api() -> Route {
    let guard = extract(|cx| cx.headers().len()).filter(|count: usize| count == 0).ignore_values();
    path_prefix("api").to(concat([
        (path("users" / int()) & get()).complete(()),
        (path_prefix("orgs" / segment().named("org")).ignore_values() & guard)
            .to(concat([path("first").to(not_found()), path("teams" / int().named("team")).complete(())])),
        path_prefix("built").handle(|| ok(path(uuid()))),
    ]))
}

const CASES: [(&str, Option<&str>); 7] = [
    ("/api/users/7", Some("/api/users/{int}")),
    ("/api/users/8", Some("/api/users/{int}")),
    ("/api/orgs/acme/teams/3", Some("/api/orgs/{org}/teams/{team}")),
    ("/api/built/ffed9235-288b-4781-ae66-267594c9c950", Some("/api/built/{uuid}")),
    ("/api/orgs/acme/first", None),
    ("/api/nope", None),
    ("/nope", None),
];

fn now<T>(future: impl Future<Output = T>) -> T {
    let Poll::Ready(output) = pin!(future).poll(&mut Context::from_waker(Waker::noop())) else { panic!("it waits") };
    output
}

fn request(target: &str) -> Request<Body> {
    Request::get(target).body(Body::empty()).unwrap()
}

#[test]
fn it_includes_outer_prefixes_and_is_none_for_a_404() {
    let route = api();
    for (target, template) in CASES {
        assert_eq!(testkit::get(target).run(&route).matched_template(), template, "{target}");
        assert_eq!(testkit::get(target).without_index().run(&route).matched_template(), template, "{target}");
    }
}

#[test]
fn an_outer_directive_reads_it_once_the_inner_route_has_answered() {
    let (sender, seen) = mpsc::channel();
    let metrics = on_response(move |cx, _| sender.send(cx.matched_template().map(str::to_owned)).unwrap());
    let (sealed, open) = (metrics.clone().to(seal(api())), metrics.to(api()));
    for (target, template) in CASES {
        testkit::get(target).run(&sealed);
        assert_eq!(seen.try_iter().collect::<Vec<_>>(), [template.map(str::to_owned)], "{target}");
        testkit::get(target).run(&open);
        assert_eq!(seen.try_iter().flatten().collect::<Vec<_>>(), template.as_slice(), "{target}");
    }
}

#[test]
fn a_tower_layer_reads_it_from_the_response() {
    let mut service = RouteService::new(api()).expose_matched_template(true);
    for (target, template) in CASES {
        assert_eq!(now(service.call(request(target))).unwrap().body().matched_template(), template, "{target}");
    }
}

#[test]
fn reading_it_allocates_nothing() {
    let length = Arc::new(AtomicUsize::new(0));
    let seen = Arc::clone(&length);
    let metrics = on_response(move |cx, _| seen.store(cx.matched_template().map_or(0, str::len), Ordering::Relaxed));
    let service = RouteService::new(metrics.to(api().named("api"))).expose_matched_template(true);
    for (target, template) in &CASES[..3] {
        now(service.respond(request(target), Connection::new()));
        let request = request(target);
        let allocations = allocation_counter::measure(|| {
            assert_eq!(now(service.respond(request, Connection::new())).body().matched_template(), *template);
        });
        assert_eq!(allocations.count_total, 0, "{target}");
        assert_eq!(Some(length.load(Ordering::Relaxed)), template.map(str::len));
    }
}

#[test]
fn it_is_the_template_of_the_list() {
    let rows = github();
    let route = table(&rows);
    for ([method, _, sample], endpoint) in rows.iter().zip(pathrail::inspect::endpoints(&route)) {
        assert_eq!(testkit::request(method, sample).run(&route).matched_template(), Some(endpoint.template()));
    }
}
