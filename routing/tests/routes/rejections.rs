//! The examples of Akka HTTP's page on rejections, and the priority between rejections.

use pathrail::http::Method;
use pathrail::http::header::CONTENT_TYPE;
use pathrail::prelude::*;
use pathrail::rejection::{AuthorizationFailed, MissingCookie, UnsupportedMethod, ValidationFailed};
use serde_json::json;

use crate::support::{NOT_FOUND, answer, check};

#[cfg(feature = "decompression")]
#[test]
fn a_method_that_passes_cancels_the_other_methods() {
    let route = path("order").to(concat([
        get().complete("Received GET"),
        (post() & decode_request_with(Coding::Gzip)).complete("Received compressed POST"),
    ]));
    let checked = testkit::post("/order").body("not compressed").run(&route);
    assert_eq!(checked.rejections(), [pathrail::rejection::UnsupportedRequestEncoding::new("gzip").into()]);
}

#[test]
fn paths_and_hosts_reject_with_the_empty_list() {
    check(path("a").complete("A"), &[("/b", NOT_FOUND)]);
    let other_host = testkit::get("/").header("host", "b.example");
    assert_eq!(other_host.run(&host("a.example").complete("A")).rejections(), []);
}

fn custom_handler() -> RejectionHandler {
    RejectionHandler::new()
        .handle(|_: &MissingCookie| (StatusCode::BAD_REQUEST, "No cookies, no service!!!"))
        .handle(|_: &AuthorizationFailed| (StatusCode::FORBIDDEN, "You're out of your depth!"))
        .handle(|failed: &ValidationFailed| {
            (StatusCode::INTERNAL_SERVER_ERROR, format!("That wasn't valid! {}", failed.message))
        })
        .handle_all(|all: &[&UnsupportedMethod]| {
            let names: Vec<_> = all.iter().map(|method| method.supported.as_str()).collect();
            (StatusCode::METHOD_NOT_ALLOWED, format!("Can't do that! Supported: {}!", names.join(" or ")))
        })
        .handle_not_found(complete((StatusCode::NOT_FOUND, "Not here!")))
}

#[test]
fn a_custom_handler() {
    let route = handle_rejections(custom_handler()).to(concat([
        (path("cookie") & cookie("sid")).complete("ok"),
        (path("admin") & authorize(false)).complete("ok"),
        (path("valid") & validate(false, "Too short.")).complete("ok"),
        (path("write") & (put() | post())).complete("ok"),
    ]));
    for (target, status, text) in [
        ("/cookie", 400, "No cookies, no service!!!"),
        ("/admin", 403, "You're out of your depth!"),
        ("/valid", 500, "That wasn't valid! Too short."),
        ("/write", 405, "Can't do that! Supported: PUT or POST!"),
        ("/other", 404, "Not here!"),
    ] {
        assert_eq!(answer(testkit::get(target), &route), (status, text.to_owned()));
    }
}

#[test]
fn the_order_of_clauses_decides_and_not_that_of_rejections() {
    let (method, cookie) = (reject(UnsupportedMethod::new(Method::PUT)), reject(MissingCookie::new("a")));
    for route in [method.clone().or(cookie.clone()), cookie.or(method)] {
        assert_eq!(testkit::get("/").run(&route).status(), 405);
        assert_eq!(testkit::get("/").run(&handle_rejections(custom_handler()).to(route)).status(), 400);
    }
}

#[test]
fn what_a_handler_leaves_travels_outwards() {
    let route = handle_rejections(custom_handler()).to(header("x-key").complete("ok"));
    assert!(matches!(testkit::get("/").run(&route).rejections(), [Rejection::MissingHeader(_)]));
}

#[test]
fn a_clause_may_go_back_into_the_main_route() {
    let main: Route = path("home").complete("home");
    let go_home = map_request_context(|cx| cx.with_unmatched_path("/home")).to(main.clone());
    check(handle_rejections(RejectionHandler::new().handle_not_found(go_home)).to(main), &[("/other", "home")]);
}

#[test]
fn the_standard_answers_wrapped_in_json() {
    let wrap = |message: &str| ([(CONTENT_TYPE, "application/json")], json!({ "rejection": message }).to_string());
    let rendered = RejectionHandler::standard_with(move |error| wrap(error.message()));
    let mapped = RejectionHandler::standard().map_rejection_response(move |response| {
        (response.status(), wrap(response.body().as_text().unwrap_or_default())).into_response()
    });
    for handler in [rendered, mapped] {
        for (directive, status, text) in [
            (path("hello"), 404, r#"{"rejection":"The requested resource could not be found."}"#),
            (validate(false, "Whoops, bad request!"), 400, r#"{"rejection":"Whoops, bad request!"}"#),
        ] {
            let route = (handle_rejections(handler.clone()) & directive).complete("Hello there");
            let checked = testkit::get("/nope").run(&route);
            assert_eq!((checked.status().as_u16(), checked.text()), (status, text));
            assert_eq!(checked.header("content-type"), Some("application/json"));
        }
    }
}

#[test]
fn the_standard_answers_are_plain_text_whatever_is_accepted() {
    let checked = testkit::get("/").header("accept", "application/json").run(&not_found());
    assert_eq!(checked.header("content-type"), Some("text/plain; charset=utf-8"));
}

#[test]
fn the_unmatched_path_in_a_not_found_answer() {
    let handler = RejectionHandler::new().handle_not_found(
        extract_unmatched_path()
            .handle(|path: UriPath<'_>| (StatusCode::NOT_FOUND, format!("The path {path} was not found!"))),
    );
    let route = (handle_rejections(handler) & path_prefix("handled") & path("existing")).complete("This path exists");
    check(route.clone(), &[("/handled/existing", "This path exists")]);
    for target in ["/missing", "/handled/missing"] {
        assert_eq!(answer(testkit::get(target), &route), (404, format!("The path {target} was not found!")));
    }
}

#[test]
fn a_body_over_the_limit_falls_through_unless_its_branch_is_sealed() {
    let save: Route = (with_size_limit(16) & body_text()).complete("saved");
    let post = |save: Route, size| {
        answer(testkit::post("/save").body(vec![b'x'; size]), &concat([path("save").to(save), complete("page")]))
    };
    assert_eq!(post(save.clone(), 1024), (200, "page".to_owned()));
    assert_eq!(post(seal(save.clone()), 1024).0, 413);
    assert_eq!(post(seal(save), 16), (200, "saved".to_owned()));
}
