//! The standard handler has Akka HTTP's priorities, statuses and headers for every predefined rejection.

use pathrail::http::Method;
use pathrail::prelude::*;
use pathrail::rejection::*;

fn unauthenticated(cause: Credentials, scheme: &'static str) -> Rejection {
    AuthenticationFailed::new(cause, Challenge::new(scheme, "api")).into()
}

/// Highest priority first, each with its status and a part of its text.
fn kinds() -> Vec<(Rejection, u16, &'static str)> {
    vec![
        (UnsupportedScheme::new("https").into(), 400, "https"),
        (UnsupportedMethod::new(Method::PUT).into(), 405, "PUT"),
        (AuthorizationFailed::new().into(), 403, "not allowed to"),
        (MalformedFormField::new("age", "no number").into(), 400, "'age' is malformed: no number"),
        (MalformedHeader::new("Range", "no unit").into(), 400, "'Range' is malformed: no unit"),
        (MalformedQueryParam::new("page", "negative").into(), 400, "'page' is malformed: negative"),
        (RequestEntityTooLarge::new(16).into(), 413, "16 bytes"),
        (MalformedRequestContent::new("cut short").into(), 400, "cut short"),
        (MissingCookie::new("sid").into(), 400, "cookie 'sid'"),
        (MissingFormField::new("name").into(), 400, "field 'name'"),
        (MissingHeader::new("X-Key").into(), 400, "header 'X-Key'"),
        (MissingAttribute::new("Tenant").into(), 500, "failed to handle"),
        (InvalidOrigin::new(vec!["https://a.example".to_owned()]).into(), 403, "https://a.example"),
        (MissingQueryParam::new("q").into(), 404, "'q' is missing"),
        (InvalidRequiredValueForQueryParam::new("v", "2").into(), 404, "'v' must be '2'"),
        (RequestEntityExpected::new().into(), 400, "needs a body"),
        (CircuitBreakerOpen::new().into(), 503, "unavailable"),
        (unauthenticated(Credentials::Missing, "Basic"), 401, "needs credentials"),
        (UnacceptedResponseContentType::new("text/csv").into(), 406, "text/csv"),
        (UnacceptedResponseEncoding::new("br").into(), 406, "codings: br"),
        (UnsupportedRequestContentType::new("image/png").into(), 415, "image/png"),
        (UnsupportedRequestEncoding::new("gzip").into(), 400, "gzip"),
        (ValidationFailed::new("Too short.").into(), 400, "Too short."),
    ]
}

fn answer_to(rejections: [&Rejection; 2]) -> testkit::Checked {
    testkit::get("/").run(&concat(rejections.map(|one| reject(one.clone()))))
}

#[test]
fn of_any_two_kinds_the_higher_decides_in_either_order() {
    let kinds = kinds();
    for (rank, (higher, status, text)) in kinds.iter().enumerate() {
        for (lower, ..) in &kinds[rank..] {
            for checked in [answer_to([higher, lower]), answer_to([lower, higher])] {
                assert_eq!(checked.status(), *status);
                assert!(checked.text().contains(text), "{:?}", checked.text());
                assert_eq!(checked.headers().contains_key("allow"), *status == 405);
                assert_eq!(checked.headers().contains_key("www-authenticate"), *status == 401);
            }
        }
    }
}

#[test]
fn what_would_have_been_taken_is_listed_in_full() {
    let kinds: [fn(&'static str) -> Rejection; 6] = [
        |name| UnsupportedScheme::new(name).into(),
        |name| UnsupportedMethod::new(name.parse().unwrap()).into(),
        |name| UnacceptedResponseContentType::new(name).into(),
        |name| UnacceptedResponseEncoding::new(name).into(),
        |name| UnsupportedRequestContentType::new(name).into(),
        |name| UnsupportedRequestEncoding::new(name).into(),
    ];
    for kind in kinds {
        assert!(answer_to([&kind("B"), &kind("A")]).text().ends_with(": B, A."));
    }
}

#[test]
fn every_challenge_is_sent_and_the_text_follows_the_first_cause() {
    let (refused, missing) =
        (unauthenticated(Credentials::Rejected, "Bearer"), unauthenticated(Credentials::Missing, "Basic"));
    let checked = answer_to([&refused, &missing]);
    let challenges = Vec::from_iter(checked.headers().get_all("www-authenticate"));
    assert_eq!(challenges, [r#"Bearer realm="api", error="invalid_token""#, r#"Basic realm="api""#]);
    assert!(checked.text().contains("not accepted"));
}
