use crate::support::{answer, check, echo, with_header};
use pathrail::prelude::*;
use pathrail::rejection::{MissingAttribute, MissingHeader};

#[test]
fn the_first_header_wins_and_names_ignore_case() {
    let route = header("X-Token").handle(echo);
    let cases = [("a, b\nc", "200 <a, b>"), (" \ta%20é ", "200 <a%20é>"), ("\n", "200 <>")];
    check(&route, with_header("x-tOKEN"), &cases);
    assert_eq!(testkit::get("/").run(&route).rejections(), [MissingHeader::new("X-Token").into()]);
}

#[test]
fn a_malformed_header_rejects_even_if_optional() {
    let route = header_as::<u8>("X-N").optional().handle(|n: Option<u8>| format!("{n:?}"));
    let cases = [(" 7", "200 Some(7)"), ("", "200 None"), ("x", "400 The header 'X-N' is malformed: invalid digit…")];
    check(&route, with_header("x-n"), &cases);
    let binary = testkit::get("/").header("x-n", b"\xff");
    assert_eq!(answer(binary, &route), "400 The header 'X-N' is malformed: it is not UTF-8");
}

#[test]
#[should_panic(expected = "\"X Token\" is not a header name")]
fn an_impossible_name_panics_when_the_route_is_built() {
    let _ = header("X Token");
}

#[test]
fn a_function_picks_the_first_header_that_suits_it() {
    let route = header_value(|_, value| value.to_str().ok()?.parse::<i32>().ok()).handle(|n: i32| n.to_string());
    check(&route, with_header("x-n"), &[("a\n2\n3", "200 2")]);
    assert_eq!(testkit::get("/").header("x-n", "a").run(&route).rejections(), []);
}

#[cfg(feature = "headers")]
#[test]
fn a_typed_header_reads_all_its_fields() {
    use pathrail::headers::{CacheControl, ContentLength, IfNoneMatch};
    let route =
        typed_header::<CacheControl>().handle(|cache: CacheControl| (cache.no_cache() && cache.no_store()).to_string());
    check(&route, with_header("cache-control"), &[("no-cache\nno-store", "200 true")]);
    let route = typed_header::<ContentLength>().complete("ok");
    check(&route, with_header("content-length"), &[("x", "400 The header 'content-length' is malformed…")]);
    // This type would decode from no fields at all.
    let route = typed_header::<IfNoneMatch>().complete("ok");
    assert_eq!(answer(testkit::get("/"), &route), "400 The header 'if-none-match' is missing.");
}

#[test]
fn only_the_allowed_origins_pass() {
    let route = check_same_origin(["https://App.example/", "http://[::1]:3000"]).complete("ok");
    let refused = "403 That origin is not allowed…";
    let cases = [
        ("https://app.example", "200 ok"),
        ("HTTPS://APP.EXAMPLE:443", "200 ok"),
        ("http://[0::1]:3000", "200 ok"),
        ("http://app.example", refused),
        ("https://app.example:80", refused),
        ("https://app.example.other.test", refused),
        ("https://app.example@other.test", refused),
        ("https://other.test/https://app.example", refused),
        ("null", refused),
        ("\n", refused),
        ("", "400 The header 'Origin' is missing."),
    ];
    check(&route, with_header("origin"), &cases);
    let lenient = check_same_origin(["https://app.example"]).optional().complete("ok");
    check(&lenient, with_header("origin"), &[("", "200 ok"), ("null", refused)]);
}

#[test]
#[should_panic(expected = "\"app.example\" is not an origin")]
fn an_origin_needs_a_scheme() {
    let _ = check_same_origin(["app.example"]);
}

#[test]
fn an_attribute_comes_from_the_extensions() {
    let route = attribute::<u8>().handle(|n: &u8| n.to_string());
    assert_eq!(answer(testkit::get("/").attribute(7_u8), &route), "200 7");
    assert_eq!(testkit::get("/").run(&route).rejections(), [MissingAttribute::new("u8").into()]);
    let optional = attribute::<u8>().optional().handle(|n: Option<&u8>| format!("{n:?}"));
    assert_eq!(answer(testkit::get("/"), &optional), "200 None");
}

#[test]
fn response_headers_go_in_front_and_defaults_fill_gaps() {
    let headers = respond_with_default_header("x-out", "unused")
        & respond_with_default_header("x-gap", "filled")
        & respond_with_header("X-Out", "1")
        & respond_with_header("x-out", String::from("2"))
        & respond_with_header(pathrail::http::HeaderName::from_static("x-out"), 3);
    let route = headers.to(path("here").complete("ok"));
    let checked = testkit::get("/here").run(&route);
    assert_eq!(checked.headers().get_all("x-out").iter().collect::<Vec<_>>(), ["1", "2", "3"]);
    assert_eq!(checked.header("x-gap"), Some("filled"));
    assert_eq!(testkit::get("/elsewhere").run(&route).header("x-out"), None);
}

#[test]
fn a_line_break_never_reaches_a_response_header() {
    let always = parameter("v").handle(|value: &str| -> Route { respond_with_header("x-out", value).complete("ok") });
    let by_default =
        parameter("v").handle(|value: &str| -> Route { respond_with_default_header("x-out", value).complete("ok") });
    for route in [always, by_default] {
        assert_eq!(testkit::get("/?v=a").run(&route).header("x-out"), Some("a"));
        let checked = testkit::get("/?v=a%0D%0Ax-other:+b").run(&route);
        assert_eq!((checked.status().as_u16(), checked.header("x-out")), (500, None));
        assert!(checked.failure().unwrap().to_string().contains("the value of the response header `x-out`"));
    }
}

#[test]
#[should_panic(expected = "the name of a response header is malformed")]
fn a_malformed_name_is_found_when_the_route_is_built() {
    let _ = respond_with_header("x out", "a");
}
