//! A hit's work does not grow with the number of modules or hosts.

use super::block_on::block_on;
use crate::compiler::{Entry, compile};
use crate::context::{Connection, Exchange, RequestBody};
use crate::engine::{Event, Machine, Observer};
use crate::prelude::*;
use crate::rejection::MissingCookie;
use crate::tree::Op;
use std::time::Duration;

type Front = fn(usize) -> Directive;

/// Counts the ops that run, the entries that are tried, and each other step.
struct Counter(usize);

impl Observer for Counter {
    const USES_INDEX: bool = true;

    fn op(&mut self, _: &Op, _: &RequestContext<'_>) {
        self.0 += 1;
    }

    fn entry(&mut self, entry: &Entry) {
        self.0 += 1 + entry.ops.len();
    }

    fn event(&mut self, _: Event<'_>, _: &RequestContext<'_>) {
        self.0 += 1;
    }
}

/// The steps of a hit on the last of `count` branches, each of which has `front` before its endpoints.
fn work(count: usize, front: Front) -> usize {
    work_of(count, |number, endpoints| front(number).to(endpoints))
}

fn work_of(count: usize, branch: impl Fn(usize, Route) -> Route) -> usize {
    let endpoints = || concat([(path_end() & get()).complete("all"), (path(int()) & get()).complete("one")]);
    let route: Route = concat((0..count).map(|number| branch(number, endpoints())));
    let root = compile(&route.node);
    let request = http::Request::get(format!("/m{}/7?v=1", count - 1)).header("x-key", "k");
    let (head, ()) = request.header("host", format!("h{}.test", count - 1)).body(()).unwrap().into_parts();
    let exchange = Exchange::new(head, RequestBody::new(Body::empty()), Connection::new());
    let mut machine = Machine::new(&root, RequestContext::new(&exchange), Counter(0));
    block_on(machine.run());
    assert_eq!(machine.take_response().body().as_text(), Some("one"));
    machine.observer.0
}

fn module(number: usize) -> Directive {
    path_prefix(whole_segment(format!("m{number}")))
}

fn any_module() -> Directive {
    path_prefix(segment()).ignore_values()
}

fn tenant(number: usize) -> Directive {
    host(format!("h{number}.test"))
}

#[test]
fn a_hit_takes_as_many_steps_among_a_thousand_as_among_ten() {
    let fronts: [(&str, Front); 14] = [
        ("bare", module),
        ("limits", |n| with_size_limit(n as u64) & with_request_timeout(Duration::from_secs(1)) & module(n)),
        ("state", |n| state(n).ignore_values() & module(n)),
        ("response header", |n| respond_with_header("x-module", n) & module(n)),
        ("exceptions", |n| handle_exceptions(ExceptionHandler::standard()) & module(n)),
        ("exception routes", |n| {
            handle_exceptions(ExceptionHandler::new().handle_any(|_| not_found::<()>())) & module(n)
        }),
        ("rejections", |n| handle_rejections(RejectionHandler::new().handle(|_: &MissingCookie| "no")) & module(n)),
        ("header", |n| header("x-key").ignore_values() & module(n)),
        ("optional header", |n| header("x-none").optional().ignore_values() & module(n)),
        ("scheme and parameter", |n| scheme("http") & parameter_equals("v", "1") & module(n)),
        ("authenticated", |n| module(n) & authorize(true)),
        ("hosts", |n| tenant(n) & any_module()),
        ("hosts with aliases", |n| (host(format!("www.h{n}.test")) | tenant(n)) & any_module()),
        ("hosts behind a path", |n| with_size_limit(1) & any_module() & tenant(n)),
    ];
    for (name, front) in fronts {
        assert_eq!(work(1000, front), work(10, front), "{name}");
    }
}

#[cfg(feature = "layer")]
#[test]
fn a_layer_around_each_module_leaves_them_indexed() {
    let work =
        |count| work_of(count, |number, endpoints| module(number).to(endpoints).layer(tower_layer::Identity::new()));
    assert_eq!(work(1000), work(10));
}

#[cfg(feature = "full")]
#[test]
fn the_web_directives_leave_modules_indexed() {
    let fronts: [(&str, Front); 3] = [
        ("encoding", |n| encode_response() & module(n)),
        ("conditions", |n| with_conditional_support() & module(n)),
        ("behind the prefix", |n| {
            module(n) & cors(Cors::any_origin()) & with_range_support() & cache(&route_cache(), |_| Some(()))
        }),
    ];
    for (name, front) in fronts {
        assert_eq!(work(1000, front), work(10, front), "{name}");
    }
}

#[test]
fn user_code_in_front_of_each_path_is_counted() {
    let front = |number| authorize(true) & module(number);
    assert!(work(100, front) > 5 * work(10, front));
}
