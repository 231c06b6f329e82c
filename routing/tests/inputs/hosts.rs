use crate::property::for_all;
use crate::support::{answer, check, echo, with_header};
use pathrail::Connection;
use pathrail::http::{Request, Version};
use pathrail::prelude::*;

fn host_and_port() -> Route {
    (extract_host() & extract_port()).handle(|host: &str, port: Option<u16>| format!("{host} {port:?}"))
}

#[test]
fn both_protocols_give_the_host_without_its_port() {
    let route = host("app.example").to(host_and_port());
    let first = testkit::get("/").header("host", "app.example:8080");
    let second = Request::get("https://app.example:8080/").version(Version::HTTP_2).body("").unwrap();
    assert_eq!(answer(first, &route), "200 app.example Some(8080)");
    assert_eq!(answer(second.into(), &route), "200 app.example Some(8080)");
}

#[test]
fn the_target_overrules_the_header() {
    let request = testkit::get("http://user:pw@first.example/").header("host", "second.example:81");
    assert_eq!(answer(request, &host_and_port()), "200 first.example None");
}

#[test]
fn a_host_has_one_spelling() {
    let malformed = "400 The header 'Host' is malformed: …";
    let cases = [
        (" APP.Example.:0080 ", "200 app.example Some(80)"),
        ("my_service:", "200 my_service None"),
        ("127.0.0.1:65535", "200 127.0.0.1 Some(65535)"),
        ("[2001:DB8:0:0::1]:443", "200 [2001:db8::1] Some(443)"),
        ("", "400 The header 'Host' is missing."),
        ("\n", "400 The header 'Host' is missing."),
        ("a:65536", malformed),
        ("a:+1", malformed),
        (":80", malformed),
        ("::1", malformed),
        ("[::1", malformed),
        ("[::1]x", malformed),
        ("a/b", malformed),
        ("a@b", malformed),
        ("%61", malformed),
    ];
    check(&host_and_port(), with_header("host"), &cases);
}

#[test]
fn another_host_is_the_empty_rejection() {
    let route = (host("App.example.") | host("[0::1]")).complete("ok");
    check(&route, with_header("host"), &[("app.EXAMPLE:1", "200 ok"), ("[::1]:1", "200 ok")]);
    for other in ["xapp.example", "app.example.net", "app.example:x", ""] {
        assert_eq!(with_header("host")(other).run(&route).rejections(), [], "{other}");
    }
}

#[test]
#[should_panic(expected = "has a port")]
fn a_host_with_a_port_could_never_match() {
    let _ = host("localhost:8080");
}

#[test]
fn a_matcher_extracts_from_the_host() {
    let route = host_matching("node" + int() + ".example" + end()).handle(|n: i32| n.to_string());
    check(
        &route,
        with_header("host"),
        &[("Node7.example.:80", "200 7"), ("node7.example.net", "404 …"), ("", "404 …")],
    );
    let route = host_matching(segment_with_suffix(".example")).handle(echo);
    check(&route, with_header("host"), &[("A.example", "200 <a>"), ("a.example.net", "404 …")]);
}

#[cfg(feature = "regex")]
#[test]
fn a_regex_matches_a_prefix_and_extracts_its_group() {
    let route = host_matching(regex(r"api-(\w+)\.").unwrap()).or(host_matching(regex("www|web").unwrap())).handle(echo);
    let cases = [("API-eu.example", "200 <eu>"), ("www.example", "200 <www>"), ("my.api-eu.example", "404 …")];
    check(&route, with_header("host"), &cases);
}

#[test]
fn junk_is_never_a_server_error() {
    let route = host_and_port();
    for_all(2000, 16, |source| {
        let host =
            source.several(12, |source| source.pick(&["a", "B", ".", ":", "::", "[", "]", "1", "é", " "])).concat();
        assert!(matches!(with_header("host")(&host).run(&route).status().as_u16(), 200 | 400), "{host}");
    });
}

#[test]
fn the_scheme_is_the_connections_and_a_match_cancels_the_others() {
    let secure = (scheme("HTTPS") & extract_scheme()).handle(echo);
    assert_eq!(answer(testkit::get("/").connection(Connection::new().with_tls(true)), &secure), "200 <https>");
    assert_eq!(testkit::get("https://app.example/").run(&secure).status(), 400);
    assert_eq!(testkit::get("/").run(&secure.or(scheme("http").to(not_found()))).rejections(), []);
}
