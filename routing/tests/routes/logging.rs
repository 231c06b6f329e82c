use crate::common::{logged, pause};
use pathrail::prelude::*;
use pathrail::rejection::ValidationFailed;

#[test]
fn a_failure_is_logged_and_its_500_leaks_nothing() {
    let route = handle(async || Err::<(), _>(std::io::Error::other("password=hunter2\nforged line")));
    let (checked, log) = logged(|| testkit::get("/").run(&route));
    assert_eq!((checked.status().as_u16(), checked.text()), (500, "The server failed to handle this request."));
    assert_eq!(log, [r#"ERROR message=a route failed error="password=hunter2\nforged line""#]);
}

#[test]
fn requests_are_logged_escaped_and_without_secrets() {
    let route = (log_request("in") & log_request_result("both") & path(segment())).complete("ok");
    let request = testkit::post("/a%0A\"\u{2028}?access_token=secret").header("authorization", "secret").body("secret");
    let path = r#"method=POST path="/a%0A\"\u{2028}""#;
    let expected = [
        format!(r#"DEBUG message=request marker="in" {path}"#),
        format!(r#"DEBUG message=request and result marker="both" {path} template="/{{segment}}" result=200 OK"#),
    ];
    assert_eq!(logged(|| request.run(&route)).1, expected);
}

#[test]
fn results_are_logged_by_kind_and_left_as_they_are() {
    let cases: [(Route, &str, u16); 4] = [
        (
            post().complete("ok").or(reject(ValidationFailed::new("secret"))),
            "rejected: UnsupportedMethod, ValidationFailed",
            405,
        ),
        (post().complete("ok").or(get().to(not_found())), "not found", 404),
        (fail("secret"), "failed", 500),
        (complete("secret"), "200 OK", 200),
    ];
    for (inner, result, status) in cases {
        let (checked, log) = logged(|| testkit::get("/").run(&log_result("out").to(inner)));
        assert_eq!(log[0], format!(r#"DEBUG message=result marker="out" result={result}"#));
        assert_eq!(checked.status(), status);
    }
}

#[test]
fn a_span_is_entered_only_while_its_inner_route_runs() {
    let inner = with_span(|_| tracing::info_span!("inner")).handle(async || {
        pause().await;
        tracing::info!("inside");
        None::<()>
    });
    let route = inner.or(handle(|| tracing::info!("outside")));
    let (_, log) = logged(|| testkit::get("/").run(&route));
    assert_eq!(log[..5], ["enter", "exit", "enter", "INFO message=inside", "exit"]);
    assert_eq!(log[log.len() - 2..], ["exit", "INFO message=outside"]);
}

#[test]
fn the_access_log_has_one_line_for_each_answer() {
    let route = concat([
        path("users" / int()).complete("user"),
        path("failed").to(fail(StatusError::new(StatusCode::GONE, "gone"))),
    ])
    .access_log();
    let peer = pathrail::Connection::new().with_peer(([192, 0, 2, 1], 4711).into());
    let cases = [
        ("/users/7?token=secret", r#"INFO method=GET path="/users/7" template="/users/{int}" status=200"#),
        ("/failed", r#"INFO method=GET path="/failed" template="/failed" status=410"#),
        ("/none", r#"INFO method=GET path="/none" status=404"#),
    ];
    for (target, start) in cases {
        let (_, lines) = logged(|| testkit::get(target).connection(peer).run(&route));
        let [line] = &lines[..] else { panic!("{lines:?}") };
        let (seen, rest) = line.split_once(" micros=").unwrap();
        assert_eq!((seen, rest.trim_start_matches(char::is_numeric)), (start, " peer=192.0.2.1:4711"));
    }
}

#[test]
fn a_rejected_request_is_logged_with_the_endpoint_that_it_was_meant_for() {
    let notes = concat([
        (path("notes" / int()) & post() & header("x-key")).complete("written"),
        (path("notes" / segment()) & get() & header("x-key")).complete("read"),
        (path("gone" / int()) & get()).handle(|_: i32| None::<&str>),
        path_prefix("closed").commit().to(path("a").complete("A")),
        path("closed" / segment()).complete("never"),
    ]);
    let route = path_prefix("api").to(notes.access_log());
    let cases = [
        (testkit::post("/api/notes/7"), r#"template="/api/notes/{int}" status=400"#),
        (testkit::get("/api/notes/7"), r#"template="/api/notes/{segment}" status=400"#),
        (testkit::put("/api/notes/7"), r#"template="/api/notes/{int}" status=405"#),
        (testkit::get("/api/gone/7"), r#"template="/api/gone/{int}" status=404"#),
        (testkit::get("/api/closed/b"), r#"template="/api" status=404"#),
        (testkit::get("/api/other"), r#"template="/api" status=404"#),
    ];
    for (request, expected) in cases {
        let (_, lines) = logged(|| request.run(&route));
        assert!(lines[0].contains(expected), "{lines:?} lacks {expected}");
    }
}
