//! Compiling, building, running and dropping a route takes no depth for each sibling.

use pathrail::prelude::*;
use pathrail::rejection::{MissingCookie, MissingHeader, Rejection, Rejections, TooManyRanges};

use crate::support::{NOT_FOUND, check};

fn on_a_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

/// A thousand branches, each behind `guard`.
fn siblings(guard: fn() -> Directive) -> impl DoubleEndedIterator<Item = Route> {
    (0..1000).map(move |n| (guard() & path(lit(format!("r{n}")) / int())).handle(move |id: i32| format!("{n}: {id}")))
}

fn check_ends(route: Route) {
    check(route, &[("/r0/7", "0: 7"), ("/r999/7", "999: 7"), ("/r1000/7", NOT_FOUND)]);
}

#[test]
fn in_one_concat() {
    on_a_small_stack(|| check_ends(concat(siblings(get))));
}

#[test]
fn folded_with_or_from_either_end() {
    on_a_small_stack(|| check_ends(siblings(get).reduce(Route::or).unwrap()));
    on_a_small_stack(|| check_ends(siblings(get).rev().reduce(|later, route| route.or(later)).unwrap()));
}

#[test]
fn each_waiting_before_its_path() {
    let waiting = || {
        extract_request_context().require(async |_: RequestContext<'_>| {
            tokio::task::yield_now().await;
            Ok::<_, pathrail::Error>(())
        })
    };
    on_a_small_stack(move || check_ends(concat(siblings(waiting))));
}

#[test]
fn as_directives_folded_with_or() {
    on_a_small_stack(|| {
        let any = (0..1000).map(|n| path(format!("r{n}"))).reduce(Directive::or).unwrap();
        check(any.complete("ok"), &[("/r0", "ok"), ("/r999", "ok"), ("/r1000", NOT_FOUND)]);
    });
}

/// A `concat` with the expression written out twice for each `x`, so that every closure has a type of its own.
macro_rules! doubled {
    ([] $($branch:expr),*) => { concat([$($branch),*]) };
    ([x $($more:tt)*] $($branch:expr),*) => { doubled!([$($more)*] $($branch),*, $($branch),*) };
}

#[test]
fn written_out_512_times_within_the_compilers_default_limits() {
    on_a_small_stack(|| {
        let mut names = (0..).map(|n| lit(format!("r{n}")));
        let mut next = || names.next().unwrap();
        let route = doubled!(
            [x x x x x x x x x]
            (path(next() / segment() / int()) & get()).handle(|name: &str, id: i32| format!("{name} {id}"))
        );
        check(route, &[("/r0/a/7", "a 7"), ("/r511/b/8", "b 8"), ("/r512/a/7", NOT_FOUND)]);
    });
}

#[test]
fn their_equal_rejections_are_reported_once_and_in_order() {
    #[derive(Debug, PartialEq)]
    struct Own(usize);
    impl Reject for Own {}

    let rejection = |n: usize| match n % 4 {
        0 => Rejection::from(MissingCookie::new(n.to_string())),
        1 => MissingHeader::new((n - 1).to_string()).into(),
        2 => TooManyRanges::new(n).into(),
        _ => Own(n).into(),
    };
    for distinct in [4, 60, 500] {
        let all: Rejections = (0..1000).map(|n| rejection(n % distinct)).collect();
        assert_eq!(all.resolve()[..], Vec::from_iter((0..distinct).map(rejection)));
    }
}
