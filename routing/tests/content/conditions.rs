use crate::support::{Headers, ask, check_head, text};
use pathrail::prelude::*;
use std::time::{Duration, SystemTime, UNIX_EPOCH};

const BEFORE: &str = "Sun, 06 Nov 1994 08:49:36 GMT";
const THEN: &str = "Sun, 06 Nov 1994 08:49:37 GMT";
const AFTER: &str = "Sun, 06 Nov 1994 08:49:38 GMT";

fn version_7() -> Directive {
    conditional(EntityTag::strong("v7"), UNIX_EPOCH + Duration::from_millis(784_111_777_500))
}

#[test]
fn preconditions_are_taken_in_the_standards_order() {
    let cases: &[(Headers<'_>, u16, u16)] = &[
        (&[], 200, 200),
        (&[("if-match", r#""v7""#)], 200, 200),
        (&[("if-match", r#""a,b" ,, "v7""#)], 200, 200),
        (&[("if-match", r#""a\", "v7""#)], 200, 200),
        (&[("if-match", r#""v6""#), ("if-match", r#""v7""#)], 200, 200),
        (&[("if-match", "*")], 200, 200),
        (&[("if-match", r#""v6""#)], 412, 412),
        (&[("if-match", r#"W/"v7""#)], 412, 412),
        (&[("if-match", "v7")], 412, 412),
        (&[("if-match", r#""a,*,b""#)], 412, 412),
        (&[("if-unmodified-since", THEN)], 200, 200),
        (&[("if-unmodified-since", BEFORE)], 412, 412),
        (&[("if-unmodified-since", "yesterday")], 200, 200),
        (&[("if-match", r#""v7""#), ("if-unmodified-since", BEFORE)], 200, 200),
        (&[("if-none-match", r#"W/"v7""#)], 304, 412),
        (&[("if-none-match", r#""v6", "v7""#)], 304, 412),
        (&[("if-none-match", "*")], 304, 412),
        (&[("if-none-match", r#""V7""#)], 200, 200),
        (&[("if-match", r#""v6""#), ("if-none-match", r#""v7""#)], 412, 412),
        (&[("if-modified-since", THEN)], 304, 200),
        (&[("if-modified-since", AFTER)], 304, 200),
        (&[("if-modified-since", "Sunday, 06-Nov-94 08:49:37 GMT")], 304, 200),
        (&[("if-modified-since", "Sun Nov  6 08:49:37 1994")], 304, 200),
        (&[("if-modified-since", BEFORE)], 200, 200),
        (&[("if-modified-since", THEN), ("if-modified-since", THEN)], 200, 200),
        (&[("if-none-match", r#""v6""#), ("if-modified-since", THEN)], 200, 200),
    ];
    let given = version_7().complete("text");
    let own = with_conditional_support().complete(([("etag", r#""v7""#), ("last-modified", THEN)], "text"));
    for &(headers, read, write) in cases {
        let statuses =
            |route| ["GET", "HEAD", "PUT", "OPTIONS"].map(|method| ask(route, method, "/", headers).status());
        assert_eq!(statuses(&given), [read, read, write, 200], "{headers:?}");
        assert_eq!(statuses(&own), [read, read, 200, 200], "{headers:?}");
    }
}

#[test]
fn a_refused_write_does_not_run() {
    let route = version_7().handle(|| -> String { panic!("the handler ran") });
    let refused = ask(&route, "PUT", "/", &[("if-match", r#""v6""#)]);
    assert_eq!((refused.status().as_u16(), refused.header("etag"), refused.handled()), (412, None, true));
    assert!(refused.text().contains("If-Match"));
}

#[tokio::test]
async fn a_304_has_the_caching_headers_of_the_200_and_no_content() {
    let kept = [("vary", "origin"), ("cache-control", "max-age=60"), ("expires", AFTER), ("content-location", "/a")];
    let (route, held) = ((get() & version_7()).complete((kept, "text")), [("if-none-match", r#"W/"v7""#)]);
    let answer = ask(&route, "GET", "/", &held);
    assert_eq!(kept.map(|(name, _)| answer.header(name)), kept.map(|(_, value)| Some(value)));
    assert_eq!((answer.header("etag"), answer.header("last-modified")), (Some(r#""v7""#), Some(THEN)));
    assert_eq!((answer.header("content-type"), answer.text()), (None, ""));
    check_head(&route, "/", &held).await;
}

#[test]
fn validators_go_only_on_a_successful_read_that_lacks_them() {
    let tag = |method, route: Route| ask(&route, method, "/", &[]).header("etag").map(str::to_owned);
    assert_eq!(tag("GET", version_7().complete("text")).unwrap(), r#""v7""#);
    assert_eq!(tag("GET", version_7().complete([("etag", r#""own""#)])).unwrap(), r#""own""#);
    assert_eq!(tag("PUT", version_7().complete("stored")), None);
    let gone = version_7().complete(StatusCode::GONE);
    assert_eq!(ask(&gone, "GET", "/", &[("if-none-match", "*")]).status(), 410);
    assert_eq!(tag("GET", gone), None);
}

#[test]
fn a_resource_without_validators_does_not_exist_yet() {
    let route = conditional(None, None).complete("created");
    assert_eq!(ask(&route, "PUT", "/", &[("if-none-match", "*")]).status(), 200);
    assert_eq!(ask(&route, "PUT", "/", &[("if-match", "*")]).status(), 412);
}

#[test]
fn any_text_and_any_time_make_sound_headers() {
    let route = path(segment()).handle(|version: &str| conditional(EntityTag::strong(version), None).complete(""));
    assert_eq!(ask(&route, "GET", "/%22%0D%0A%25%C3%A9", &[]).header("etag"), Some(r#""%22%0D%0A%25%C3%A9""#));
    let stated = |time| {
        let answer = ask(&conditional(None, time).complete(""), "GET", "/", &[]);
        answer.header("last-modified").map(|text| httpdate::parse_http_date(text).unwrap())
    };
    assert_eq!(stated(UNIX_EPOCH - Duration::from_secs(1)), None);
    assert!(stated(UNIX_EPOCH + Duration::from_secs(400_000_000_000)).unwrap() <= SystemTime::now());
}

#[test]
fn a_range_is_served_only_of_the_version_that_if_range_names() {
    let cases = [(r#""v7""#, 206), (THEN, 206), (r#""v6""#, 200), (r#"W/"v7""#, 200), (AFTER, 200), ("", 200)];
    for directive in [version_7() & with_range_support(), with_range_support() & version_7()] {
        let route = directive.complete(text(1000));
        for (held, status) in cases {
            let answer = ask(&route, "GET", "/", &[("range", "bytes=0-9"), ("if-range", held)]);
            assert_eq!((answer.status().as_u16(), answer.header("etag")), (status, Some(r#""v7""#)), "{held}");
            assert_eq!(answer.text(), text(if status == 206 { 10 } else { 1000 }));
        }
        assert_eq!(ask(&route, "GET", "/", &[("range", "bytes=5000-"), ("if-none-match", r#""v7""#)]).status(), 304);
    }
    let weak = (conditional(EntityTag::weak("v7"), None) & with_range_support()).complete("text");
    assert_eq!(ask(&weak, "GET", "/", &[("range", "bytes=0-0"), ("if-range", r#"W/"v7""#)]).status(), 200);
}
