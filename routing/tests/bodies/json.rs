use crate::common::{chunked, logged};
use pathrail::http::StatusCode;
use pathrail::prelude::*;
use pathrail::rejection::MissingCookie;
use pathrail::testkit::Checked;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::collections::HashMap;

#[derive(Deserialize, Serialize)]
struct One {
    name: String,
}

#[derive(Deserialize, Serialize)]
struct Many {
    all: Vec<One>,
}

fn send(route: &Route, body: impl Into<Body>) -> Checked {
    testkit::post("/").header("content-type", "application/json").body(body).run(route)
}

#[test]
fn every_spelling_gives_the_same_value() {
    let route = json::<One>().handle(|one: One| Json(one));
    let clean = r#"{"name":"Zoë"}"#;
    let utf_16: Vec<u8> = format!("\u{feff}{clean}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let cases: [(&str, Vec<u8>); 7] = [
        ("application/json", clean.into()),
        ("Application/JSON; charset=UTF-8", clean.into()),
        ("application/vnd.api+JSON;v=2", clean.into()),
        ("application/json", format!("\u{feff}{clean}").into()),
        ("application/json", format!(" \r\n{clean}\r\n").into()),
        ("application/json; charset=ISO-8859-1", b"{\"name\":\"Zo\xeb\"}".into()),
        ("application/json", utf_16),
    ];
    for (content_type, body) in cases {
        let checked = testkit::post("/").header("content-type", content_type).body(body).run(&route);
        assert_eq!(checked.text(), clean, "{content_type}");
    }
    for content_type in ["text/plain", "application/jsonp", "application/json+xml", "application/x-www-form-urlencoded"]
    {
        let checked = testkit::post("/").header("content-type", content_type).body(clean).run(&route);
        assert_eq!(checked.status(), 415, "{content_type}");
    }
}

#[test]
fn errors_name_the_field_or_the_place() {
    let route = json::<Many>().complete("read");
    let cases = [
        (r#"{"all":[{"name":"a"},{"name":7}]}"#, "field 'all[1].name': invalid type: integer `7`"),
        (r#"{"all":[{}]}"#, "field 'all[0]': missing field `name`"),
        ("{}", "malformed: missing field `all`"),
        (r#"{"all":[],"all":[]}"#, "duplicate field `all`"),
        (r#"{"all":[]} x"#, "invalid JSON: trailing characters at line 1 column 12"),
        (r#"{"all":["#, "invalid JSON: EOF"),
        ("{\0}\0", "UTF-16"),
        ("", "needs a body"),
    ];
    for (body, cause) in cases {
        let checked = send(&route, body);
        assert_eq!(checked.status(), 400, "{body}");
        assert!(checked.text().contains(cause), "{body}: {}", checked.text());
    }
}

#[test]
fn an_error_does_not_echo_a_long_body() {
    let checked = send(&json::<Many>().complete("read"), format!(r#"{{"all":"{}"}}"#, "é".repeat(50_000)));
    let text = checked.text();
    assert!(text.len() < 500 && text.contains("field 'all'") && text.contains("expected a sequence"), "{text}");
}

#[test]
fn deep_nesting_is_a_400() {
    for opening in ["[", r#"{"a":"#] {
        let checked = send(&json::<Value>().complete("read"), opening.repeat(200_000));
        assert_eq!(checked.status(), 400);
        assert!(checked.text().contains("recursion limit"), "{}", checked.text());
    }
}

#[test]
fn nesting_may_be_127_deep() {
    let status = |depth| send(&json::<Value>().complete("read"), "[".repeat(depth) + &"]".repeat(depth)).status();
    assert_eq!([status(127), status(128)], [200, 400]);
}

#[test]
fn a_number_keeps_its_value() {
    let route = json().handle(|number: f64| number.to_bits().to_string());
    for text in ["0.1", "2.2250738585072011e-308", "51.248178375505404", "-93.31137037688033", "1.0715660391465826e-75"]
    {
        assert_eq!(send(&route, text).text(), text.parse::<f64>().unwrap().to_bits().to_string(), "{text}");
    }
}

#[test]
fn a_second_branch_reads_the_same_chunked_body() {
    let route = post().to(concat([
        json::<One>().handle(|one: One| one.name),
        json::<Many>().handle(|many: Many| format!("{} of them", many.all.len())),
    ]));
    let body = r#"{"all":[{"name":"a"},{"name":"b"}]}"#;
    for body in [body.into(), chunked(body, 1), chunked(body, 7)] {
        assert_eq!(send(&route, body).text(), "2 of them");
    }
}

#[test]
fn success_cancels_the_rejections_of_other_formats() {
    let xml = || entity("application/xml", |bytes| str::from_utf8(bytes).map(str::len)).complete("xml");
    let route = concat([xml(), json::<One>().to(reject(MissingCookie::new("sid"))), xml()]);
    assert_eq!(send(&route, r#"{"name":"a"}"#).rejections(), [MissingCookie::new("sid").into()]);
    assert_eq!(send(&route, "{").rejections().len(), 2);
}

#[test]
fn a_value_that_cannot_be_serialized_is_a_logged_500_under_any_status() {
    let route = complete((StatusCode::CREATED, [("location", "/7")], Json(HashMap::from([((1, 2), 3)]))));
    let (checked, log) = logged(|| testkit::get("/").run(&route));
    assert_eq!((checked.status().as_u16(), checked.header("location")), (500, None));
    assert!(!checked.text().contains("key"));
    assert!(log.concat().contains("key must be a string"), "{log:?}");
}

#[test]
fn the_uuid_of_a_path_can_be_read_from_and_written_as_json() {
    let id = "bdea8652-f26c-40ca-8157-0b96a2a8389d";
    let route = (path(uuid()) & json()).handle(|from_path: Uuid, from_body: Uuid| Json([from_path, from_body]));
    assert_eq!(testkit::put(format!("/{id}")).json(id).run(&route).json::<[&str; 2]>(), [id, id]);
}
