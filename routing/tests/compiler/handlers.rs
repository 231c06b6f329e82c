//! The forms of handler that people try first.

use std::borrow::Cow;
use std::future::ready;
use std::num::ParseIntError;
use std::pin::Pin;
use std::sync::atomic::{AtomicI32, Ordering};
use std::sync::{Arc, Mutex};

use anyhow::Context as _;
use pathrail::BoxError;
use pathrail::http::StatusCode;
use pathrail::prelude::*;

#[track_caller]
fn assert_answers(route: &Route, target: &str, text: &str) {
    assert_eq!(testkit::get(target).run(route).text(), text, "target: {target}");
}

#[test]
fn borrowed_arguments_live_across_an_await() {
    async fn function(a: &str, b: Cow<'_, str>, n: &i32) -> String {
        ready(()).await;
        format!("{a}{b}{n}")
    }
    fn by_hand<'a>(a: &'a str, b: &'a str, n: i32) -> impl Future<Output = String> + 'a {
        ready(format!("{a}{b}{n}"))
    }
    fn boxed<'a>(a: &'a str, b: &'a str, n: i32) -> Pin<Box<dyn Future<Output = String> + Send + 'a>> {
        Box::pin(async move { format!("{a}{b}{n}") })
    }
    let at = || path(segment() / segment() / int());
    let closure = at().handle(async |a: &str, b: &str, n: i32| {
        ready(()).await;
        format!("{a}{b}{n}")
    });
    for route in [at().handle(function), at().handle(by_hand), at().handle(boxed), closure] {
        assert_answers(&route, "/a%20/b/1", "a b1");
    }
}

#[test]
fn a_plain_closure_returns_an_async_block_that_owns_what_it_uses() {
    let greeting = Arc::new("hello");
    let routes = [
        path(segment()).handle(|name: String| async move { format!("hello {name}") }),
        path(segment()).handle(move |name: &str| {
            let (greeting, name) = (Arc::clone(&greeting), name.to_owned());
            async move { format!("{greeting} {name}") }
        }),
        path("ann").handle(|| async { "hello ann" }),
    ];
    for route in routes {
        assert_answers(&route, "/ann", "hello ann");
    }
}

#[test]
fn captured_state_is_shared_between_calls() {
    let total = AtomicI32::new(0);
    let plain = path(int()).handle(move |n: i32| (total.fetch_add(n, Ordering::Relaxed) + n).to_string());

    let total = Arc::new(Mutex::new(0));
    let waiting = path(int()).handle(async move |n: i32| {
        *total.lock().unwrap() += n;
        ready(()).await;
        total.lock().unwrap().to_string()
    });
    for route in [plain, waiting] {
        assert_answers(&route, "/2", "2");
        assert_answers(&route, "/3", "5");
    }
}

#[test]
fn the_question_mark_works_with_any_error_and_keeps_its_type() {
    async fn with_anyhow(text: &str) -> anyhow::Result<String> {
        Ok(text.parse::<u8>().context("not a byte")?.to_string())
    }
    fn with_box(text: &str) -> Result<String, BoxError> {
        Ok(text.parse::<u8>()?.to_string())
    }
    async fn with_ours(text: &str) -> Result<impl Reply, pathrail::Error> {
        with_anyhow(text).await?;
        Ok(with_box(text)?)
    }
    let routes = [
        path(segment()).handle(with_anyhow),
        path(segment()).handle(with_box),
        path(segment()).handle(with_ours),
        path(segment()).handle(async |text: &str| anyhow::Ok(text.parse::<u8>().context("no")?.to_string())),
        path(segment()).handle(|text: &str| -> Result<_, ParseIntError> { Ok(text.parse::<u8>()?.to_string()) }),
    ];
    for (number, route) in routes.iter().enumerate() {
        assert_answers(route, "/07", "7");
        let failed = testkit::get("/x").run(route);
        assert!(failed.failure().unwrap().downcast_ref::<ParseIntError>().is_some(), "route {number}");
    }
}

#[test]
fn anyhow_hides_the_type_of_its_outermost_error_unless_it_is_unwrapped() {
    let gone = || Err::<(), _>(anyhow::Error::new(StatusError::new(StatusCode::GONE, "gone")));
    assert_eq!(testkit::get("/").run(&handle(gone)).status(), 500);

    let unwrapped = move || gone().map_err(anyhow::Error::reallocate_into_boxed_dyn_error_without_backtrace);
    assert_eq!(testkit::get("/").run(&handle(unwrapped)).status(), 410);
}

#[test]
fn a_handler_returns_impl_reply() {
    fn plain(n: i32) -> impl Reply {
        (StatusCode::CREATED, n.to_string())
    }
    async fn waiting(n: i32) -> impl Reply {
        plain(n)
    }
    // For all that the compiler knows, these replies borrow from `text`.
    fn borrowing(text: &str) -> impl Reply {
        text.to_owned()
    }
    async fn both(text: &str) -> Option<impl Reply> {
        Some(borrowing(text))
    }
    let (number, text) = (|| path(int()), || path(segment()));
    for route in [number().handle(plain), number().handle(waiting), text().handle(borrowing), text().handle(both)] {
        assert_answers(&route, "/7", "7");
    }
}

#[test]
fn twelve_values_arrive_in_order() {
    let four = || segment() / int() / segment() / long();
    let route = path_prefix(four()).to(path_prefix(four()).to(concat([path(four()).handle(
        async |a: &str,
               b: i32,
               c: String,
               d: i64,
               e: &str,
               f: i32,
               g: &str,
               h: &i64,
               i: &str,
               j: i32,
               k: &str,
               l: i64| { format!("{a}{b}{c}{d}{e}{f}{g}{h}{i}{j}{k}{l}") },
    )])));
    assert_answers(&route, "/a/1/b/2/c/3/d/4/e/5/f/6", "a1b2c3d4e5f6");
}

#[test]
fn a_route_may_be_bound_before_its_outer_values_are_known() {
    let inner = path(int()).handle(|org: &str, team: i32| format!("{org} {team}"));
    let last = handle(async |org: &str| org.to_owned());
    let route = path_prefix(segment()).to(concat([inner, last]));
    assert_answers(&route, "/acme/3", "acme 3");
    assert_answers(&route, "/acme", "acme");
}

#[test]
fn a_handlers_argument_gives_a_directive_its_type() {
    let route = concat([
        (path("a" / number()) & parameter_as("on") & parameter_as("page").with_default(1))
            .handle(|id: u8, on: bool, page: u64| format!("{id} {on} {page}")),
        path_prefix("b" / parsed()).to(concat([get().handle(async |ip: std::net::Ipv4Addr| ip.to_string())])),
    ]);
    assert_answers(&route, "/a/7?on=true", "7 true 1");
    assert_answers(&route, "/a/256?on=true", "The requested resource could not be found.");
    assert_answers(&route, "/b/10.0.0.1", "10.0.0.1");
}

#[test]
fn a_string_is_lent_as_str_and_an_arc_as_its_content() {
    let (text, number) = (|| "a%20".to_owned(), Arc::new(AtomicI32::new(1)));
    let values = provide(text()) & state(text()) & provide(number.clone()) & state(number.clone());
    let route = values.handle(async |a: &str, b: &str, c: &AtomicI32, d: &AtomicI32| format!("{a} {b} {c:?} {d:?}"));
    number.store(2, Ordering::Relaxed);
    assert_answers(&route, "/", "a%20 a%20 2 2");
}

#[test]
fn a_default_text_is_not_decoded() {
    let route = (parameter("a").with_default("50%25") & path_prefix(segment()).with_default("a%20b".to_owned()))
        .handle(|a: &str, b: &str| format!("{a} {b}"));
    assert_answers(&route, "/", "50%25 a%20b");
    assert_answers(&route, "/x%20y?a=50%25", "50% x y");
}

#[test]
fn a_vec_is_lent_as_a_slice() {
    let route =
        (path(int().repeat(1.., ",")) & state(vec![0_u8])).handle(async |a: &[i32], b: &[u8]| format!("{a:?} {b:?}"));
    assert_answers(&route, "/1,2", "[1, 2] [0]");
}
