use crate::common::logged;
use pathrail::http::{Method, StatusCode};
use pathrail::prelude::*;
use pathrail::rejection::*;
use serde_json::{Value, json};

#[derive(Debug, PartialEq)]
struct Unknown(&'static str);

impl Reject for Unknown {}

/// Asserts that `route` gets the standard handlers' status, headers and text as a problem.
#[track_caller]
fn assert_same_answer(route: Route) {
    let plain = testkit::get("/").run(&route);
    let sealed = seal_with(RejectionHandler::problem_json(), ExceptionHandler::problem_json(), route);
    let problem = testkit::get("/").run(&sealed);

    let mut headers = plain.headers().clone();
    headers.insert("content-type", "application/problem+json".parse().unwrap());
    let status = plain.status();
    assert_eq!((problem.status(), problem.headers()), (status, &headers));
    let expected = json!({"type": "about:blank", "title": status.canonical_reason(), "status": status.as_u16(), "detail": plain.text()});
    assert_eq!(serde_json::from_slice::<Value>(problem.bytes()).unwrap(), expected);
}

#[test]
fn rejections_keep_their_standard_answers() {
    let challenge = |realm| AuthenticationFailed::new(Credentials::Missing, Challenge::new("Basic", realm)).into();
    let lists: [Vec<Rejection>; 8] = [
        vec![],
        vec![UnsupportedMethod::new(Method::PUT).into(), UnsupportedMethod::new(Method::POST).into()],
        vec![challenge("a"), challenge("b")],
        vec![ValidationFailed::new("\"quoted\"\n\\ </script> \0").into()],
        vec![MissingQueryParam::new("q").into(), RequestEntityTooLarge::new(7).into()],
        vec![UnsupportedRequestContentType::new("a/b").into()],
        vec![MissingAttribute::new("Secret").into()],
        vec![Unknown("secret").into()],
    ];
    for list in lists {
        assert_same_answer(reject(list.into_iter().collect::<Rejections>()));
    }
}

#[test]
fn failures_keep_their_standard_answers_and_are_logged_once() {
    assert_same_answer(fail(StatusError::new(StatusCode::GONE, "It is gone.")));
    assert_same_answer(fail("secret"));

    let route = handle_exceptions(ExceptionHandler::problem_json()).to(fail("secret"));
    let (checked, log) = logged(|| testkit::get("/").run(&route));
    assert!(!checked.text().contains("secret"));
    assert_eq!(log, [r#"ERROR message=a route failed error="secret""#]);
}

#[test]
fn a_reply_that_cannot_be_made_is_a_problem_too_and_is_logged_once() {
    let bad_header: Route = handle(|| (StatusCode::CREATED, [("location", "a\nb")], "made"));
    assert_same_answer(bad_header.clone());
    assert_same_answer(handle(|| Json(std::collections::HashMap::from([((1, 2), "a key that JSON lacks")]))));

    let route = handle_exceptions(ExceptionHandler::problem_json()).to(bad_header);
    assert_eq!(logged(|| testkit::get("/").run(&route)).1.len(), 1);
}

#[test]
fn a_handlers_own_500_is_no_failure() {
    let route =
        handle_exceptions(ExceptionHandler::problem_json()).complete((StatusCode::INTERNAL_SERVER_ERROR, "mine"));
    assert_eq!(testkit::get("/").run(&route).text(), "mine");
}

#[test]
fn any_message_comes_back_from_its_problem() {
    for message in ["plain", "", "a \"quote\"", "back\\slash", "line\nbreak\0\u{1f}", "żółw \u{7f}"] {
        let route = fail(StatusError::new(StatusCode::GONE, message)).format_errors(pathrail::reply::Problem::new);
        let problem: serde_json::Value = testkit::get("/").run(&route).json();
        let expected = serde_json::json!({ "detail": message, "status": 410, "title": "Gone", "type": "about:blank" });
        assert_eq!(problem, expected);
    }
}
