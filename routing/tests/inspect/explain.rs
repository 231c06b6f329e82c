use crate::support::{github, ok, table};
use pathrail::prelude::*;
use pathrail::testkit::TestRequest;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

/// The lines of an explanation, with `HERE` for each place in the tests' source.
fn lines(explanation: &pathrail::inspect::Explanation) -> Vec<String> {
    let word = |word: &str| if word.contains("tests") && word.contains(".rs:") { "HERE" } else { word }.to_owned();
    let line = |line: &str| line.split_whitespace().map(word).collect::<Vec<_>>().join(" ");
    explanation.to_string().lines().map(line).collect()
}

fn users() -> Route {
    concat([
        ok(path("health")),
        (path("users" / int().named("id")) & get()).complete("a user"),
        (path("users" / int().named("id")) & put() & header("x-key")).complete("stored"),
    ])
}

/// An explanation reads the same whether it was asked for or is that of a run, indexed or not.
#[track_caller]
fn explains(route: &Route, request: impl Fn() -> TestRequest, expected: &[&str]) {
    assert_eq!(lines(&request().explain(route)), expected);
    assert_eq!(lines(request().run(route).explanation()), expected);
    assert_eq!(lines(request().without_index().run(route).explanation()), expected);
}

#[test]
fn it_says_how_far_each_branch_got() {
    let expected = [
        "GET /users/7/posts",
        r#"/health: missed at segment 1: expected `health`, found "users" HERE"#,
        r#"/users/{id}: missed at segment 3: expected the end of the path, found "/posts" HERE"#,
        r#"/users/{id}: missed at segment 3: expected the end of the path, found "/posts" HERE"#,
        "=> 404 Not Found: no branch took the request, and no rejection is left",
    ];
    explains(&users(), || testkit::get("/users/7/posts"), &expected);
}

#[test]
fn it_names_the_deciding_rejection_and_the_cancelled_ones() {
    let expected = [
        "PUT /users/7",
        r#"/health: missed at segment 1: expected `health`, found "users" HERE"#,
        "/users/{id}: takes only GET, which was cancelled HERE",
        r#"/users/{id}: `header` rejected with MissingHeader { name: "x-key" } HERE"#,
        r#"=> 400 Bad Request, decided by MissingHeader { name: "x-key" } from HERE"#,
    ];
    explains(&users(), || testkit::put("/users/7"), &expected);
}

#[test]
fn it_follows_options_retries_and_rejection_handlers() {
    let route = seal(ignore_trailing_slash(ok(path("a") & parameter("q").optional() & post())));
    let expected = [
        "GET /a/",
        r#"/a: missed at segment 2: expected the end of the path, found "/" HERE"#,
        r#"`ignore_trailing_slash` tries again with "/a""#,
        r#"/a: `parameter` rejected with MissingQueryParam { name: "q" }, but it is optional HERE"#,
        "/a: takes only POST HERE",
        "*: `seal` answered 405 Method Not Allowed, given UnsupportedMethod { supported: POST } HERE",
        "=> 405 Method Not Allowed, from `seal` at HERE",
    ];
    explains(&route, || testkit::get("/a/"), &expected);
}

#[test]
fn middleware_appears_only_when_it_changes_the_result() {
    let passing = around(async |_: RequestContext<'_>, inner: InnerRoute<'_>| inner.await);
    let closed = around(async |_: RequestContext<'_>, _: InnerRoute<'_>| pathrail::http::StatusCode::GONE);
    let route = passing.to(concat([ok(path("a")), ok(closed)]));
    explains(
        &route,
        || testkit::get("/a"),
        &["GET /a", "/a: `complete` answered 200 OK HERE", "=> 200 OK, from `complete` at HERE"],
    );
    assert_eq!(
        lines(&testkit::get("/b").explain(&route))[2..],
        ["*: `around` answered 410 Gone HERE", "=> 410 Gone, from `around` at HERE"]
    );
}

#[test]
fn a_refused_target_and_a_head_request_are_explained() {
    assert!(
        testkit::get("/%zz").explain(&users()).to_string().contains("400 Bad Request, before routing: The path has")
    );
    assert!(testkit::head("/users/7").explain(&users()).to_string().contains("answers HEAD as it would answer GET"));
}

#[test]
fn explaining_runs_no_handler_and_a_run_runs_it_once() {
    let runs = Arc::new(AtomicUsize::new(0));
    let counter = Arc::clone(&runs);
    let route = path("a").handle(move || counter.fetch_add(1, Ordering::Relaxed).to_string());
    let explanation = lines(&testkit::get("/a").explain(&route));
    assert_eq!(explanation, ["GET /a", "/a: `handle` would run and answer HERE", "=> the handler at HERE would run"]);
    let mounted = mount(pathrail::RouteService::new(route.clone()));
    assert_eq!(lines(&testkit::get("/a").explain(&mounted))[1], "*: `mount` would call its service HERE");
    assert_eq!(runs.load(Ordering::Relaxed), 0);
    assert_eq!(lines(testkit::get("/a").run(&route).explanation())[1], "/a: `handle` answered 200 OK HERE");
    assert_eq!(runs.load(Ordering::Relaxed), 1);
}

#[test]
fn a_large_table_folds_to_its_nearest_misses() {
    let route = table(&github());
    for target in ["/nope", "/repos/a/b/isues", "/repos/a/b/issues/1"] {
        let explanation = lines(&testkit::put(target).explain(&route));
        assert!(explanation.len() < 20, "{explanation:#?}");
        assert_eq!(lines(testkit::put(target).run(&route).explanation()), explanation);
    }
    let typo = lines(&testkit::get("/repos/a/b/isues").explain(&route));
    assert!(typo.iter().any(|line| line.starts_with("/repos/{owner}/{repo}/issues")), "{typo:#?}");
    assert!(typo.iter().any(|line| line.ends_with("more missed at segment 1")), "{typo:#?}");
}

/// The test starts itself again as a child, in which the assertion fails.
#[test]
fn a_failed_assertion_prints_the_explanation() {
    const CHILD: &str = "PATHRAIL_TEST_FAILS";
    let expected = if std::env::var_os(CHILD).is_some() { 200 } else { 405 };
    assert_eq!(testkit::post("/users/7").run(&users()).status(), expected);

    let mut child = std::process::Command::new(std::env::current_exe().unwrap());
    let output = child.args(["--exact", "explain::a_failed_assertion_prints_the_explanation"]).env(CHILD, "1");
    let output = output.output().unwrap();
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert!(text.contains("POST /users/7\n") && text.contains("/users/{id}: takes only PUT"), "{text}");
}

#[test]
fn no_credential_is_printed() {
    let route = (path("a") & authenticate_bearer("api", |token: Secret| token.verify("right"))).complete("ok");
    let request = || {
        let target = "http://ann:hush@a.example:81/a?access_token=hush&empty=&flag";
        testkit::post(target).header("authorization", "Basic hush").header("cookie", "sid=hush").body("hush")
    };
    let (checked, explanation) = (request().run(&route), request().explain(&route));
    let printed = format!("{:?} {checked:?} {} {explanation} {explanation:?}", request(), checked.explanation());
    assert!(!printed.contains("hush"), "{printed}");
    assert!(explanation.to_string().starts_with("POST http://a.example:81/a?access_token=***&empty=&flag\n"));
}
