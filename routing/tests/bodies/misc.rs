use crate::support::chunked;
use pathrail::Connection;
use pathrail::http::StatusCode;
use pathrail::prelude::*;
use pathrail::rejection::{RequestEntityExpected, UnacceptedResponseContentType, ValidationFailed};
use std::net::IpAddr;

#[test]
fn validate_checks_each_request() {
    let route = validate(|cx: RequestContext| cx.uri().path().len() < 3, "too long").complete("short");
    assert_eq!(testkit::get("/a").run(&route).text(), "short");
    assert_eq!(testkit::get("/abc").run(&route).rejections(), [ValidationFailed::new("too long").into()]);
}

#[test]
fn the_client_ip_is_the_first_readable_claim_or_the_peer() {
    let route = extract_client_ip().handle(|ip: Option<IpAddr>| ip.map(|ip| ip.to_string()));
    let peer = Connection::new().with_peer("[::ffff:192.0.2.9]:80".parse().unwrap());
    let cases = [
        ("192.0.2.1 , 10.0.0.1", "192.0.2.2", "192.0.2.1"),
        ("192.0.2.1:4711", "", "192.0.2.1"),
        ("2001:db8::1", "", "2001:db8::1"),
        ("[2001:db8::1]", "", "2001:db8::1"),
        ("[2001:db8::1]:443", "", "2001:db8::1"),
        ("unknown, 10.0.0.1", "192.0.2.2", "192.0.2.2"),
        ("", "é", "192.0.2.9"),
    ];
    for (forwarded, real, ip) in cases {
        let request = testkit::get("/").header("X-Forwarded-For", forwarded).header("X-Real-IP", real);
        assert_eq!(request.connection(peer).run(&route).text(), ip, "{forwarded}");
    }
    assert_eq!(testkit::get("/").run(&route).status(), 404);
}

#[test]
fn a_body_of_unknown_length_counts_as_present() {
    let (empty, present) = (request_entity_empty().complete(()), request_entity_present().complete(()));
    assert_eq!(testkit::post("/").body(chunked("", 1)).run(&empty).rejections(), []);
    assert!(testkit::post("/").body(chunked("", 1)).run(&present).handled());
    assert_eq!(testkit::post("/").run(&present).rejections(), [RequestEntityExpected::new().into()]);
}

#[test]
fn an_empty_response_hands_over_to_the_next_branch() {
    let text =
        |first: Route| testkit::get("/").run(&reject_empty_response().to(first).or(complete("next"))).text().to_owned();
    assert_eq!(text(complete("")), "next");
    assert_eq!(text(complete("first")), "first");
    assert_eq!(text(redirect("/a", StatusCode::FOUND)), "");
    assert_eq!(text(handle(|| chunked("", 1))), "");
}

#[test]
fn the_language_is_the_best_liked_offer() {
    let route = select_preferred_language(["en", "en-US", "de", "pt-BR"]).handle(|language: String| language);
    let cases = [
        ("", "en"),
        ("fr", "en"),
        ("de, en", "en"),
        ("DE, en;q=0.9", "de"),
        ("en-us, en;q=0.8", "en-US"),
        ("de-CH", "de"),
        ("pt", "pt-BR"),
        ("p, d", "en"),
        ("*, en;q=0", "de"),
        ("en-GB;q=0, *;q=0.5", "en"),
        ("é;;q=, ,de;Q=0.001", "de"),
    ];
    for (accepted, language) in cases {
        let checked = testkit::get("/").header("accept-language", accepted).run(&route);
        assert_eq!((checked.text(), checked.header("vary")), (language, Some("accept-language")), "{accepted}");
    }
}

#[test]
fn the_media_type_is_the_best_liked_offer_or_a_406() {
    let route = select_preferred_media_type(["application/json", "text/html"]).handle(|chosen: String| chosen);
    assert_eq!(testkit::get("/").run(&route).text(), "application/json");
    let cases = [
        ("", "application/json"),
        ("*/*", "application/json"),
        ("Text/*", "text/html"),
        ("text/html,application/xhtml+xml,application/xml;q=0.9,*/*;q=0.8", "text/html"),
        ("text/html;q=0.1, application/json;charset=utf-8", "application/json"),
        ("*/*, application/json; q=0", "text/html"),
        ("image/gif, *; q=.2, */*; q=.2", "application/json"),
        (r#"text/html;a="b,application/json""#, "text/html"),
    ];
    for (accepted, chosen) in cases {
        let checked = testkit::get("/").header("accept", accepted).run(&route);
        assert_eq!((checked.text(), checked.header("vary")), (chosen, Some("accept")), "{accepted}");
    }
    let two_fields = testkit::get("/").header("accept", "image/png").header("accept", "text/html");
    assert_eq!(two_fields.run(&route).text(), "text/html");

    let refused = testkit::get("/").header("accept", "image/*, text/html;q=0").run(&route);
    let offers = ["application/json", "text/html"].map(|offer| UnacceptedResponseContentType::new(offer).into());
    assert_eq!(refused.rejections(), offers);
}

#[test]
fn a_validation_of_values_keeps_them_may_wait_and_passes_its_error_on() {
    let even = async |text: &str| text.parse::<u8>().map(|number| number % 2 == 0);
    let route = path(segment()).validate(even, "odd".to_owned()).handle(|text: String| text);
    assert_eq!(testkit::get("/2").run(&route).text(), "2");
    assert_eq!(testkit::get("/3").run(&route).rejections(), [pathrail::rejection::ValidationFailed::new("odd").into()]);
    assert!(testkit::get("/x").run(&route).failure().is_some());
}
