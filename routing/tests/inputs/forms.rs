use crate::support::{FORM, answer, check, echo, with_form};
use pathrail::prelude::*;

const MISSING: &str = "400 The form field 'n' is missing.";
const MALFORMED: &str = "400 The form field 'n' is malformed: …";

#[test]
fn fields_are_read_like_parameters() {
    let cases =
        [("x=%&n=a+%C3%A9&n=2", "200 <a é>"), ("n", "200 <>"), ("x=1", MISSING), ("", MISSING), ("n=%4", MALFORMED)];
    check(&form_field("n").handle(echo), with_form, &cases);

    let typed = form_field_as::<u8>("n").optional().handle(|n: Option<u8>| format!("{n:?}"));
    check(&typed, with_form, &[("n=7", "200 Some(7)"), ("n=", "200 None"), ("n=256", MALFORMED)]);

    let several = (repeated_form_field("t") & repeated_form_field_as::<u8>("n") & form_field_seq())
        .handle(|t: Vec<&str>, n: Vec<u8>, all: Vec<(&str, &str)>| format!("{t:?} {n:?} {}", all.len()));
    check(&several, with_form, &[("t=a&n=1&t=b&=x&n=2", r#"200 ["a", "b"] [1, 2] 4"#), ("", "200 [] [] 0")]);
}

#[test]
fn a_wrong_required_value_is_not_found() {
    let route = form_field_equals("n", "a b").complete("ok");
    check(&route, with_form, &[("n=a+b", "200 ok"), ("x=1", MISSING)]);
    assert_eq!(with_form("n=c").run(&route).rejections(), []);
}

#[test]
fn a_byte_order_mark_and_a_final_line_break_are_not_data() {
    let cases = [("\u{feff}n=1", "200 <1>"), ("n=1\r\n", "200 <1>"), ("n=1%0A\n", "200 <1\n>")];
    check(&form_field("n").handle(echo), with_form, &cases);
}

#[test]
fn a_form_in_utf_16_is_refused_rather_than_misread() {
    let form = testkit::post("/").header("content-type", FORM).body(&b"\xff\xfen\0=\x001\0"[..]);
    let answer = answer(form, &form_field("n").optional().complete("ok"));
    assert!(answer.starts_with("415") && answer.contains("charset=UTF-8"), "{answer}");
}

#[test]
fn the_content_type_may_have_any_case_and_parameters() {
    let request = |content_type: &str| testkit::post("/").header("content-type", content_type).body("n=%C3%A9");
    let cases = [
        ("Application/X-WWW-Form-URLEncoded", "200 <é>"),
        ("application/x-www-form-urlencoded ; Charset=\"utf-8\"", "200 <é>"),
        ("application/x-www-form-urlencoded;charset=ISO-8859-1", "200 <Ã©>"),
        ("application/x-www-form-urlencoded; charset=koi8-r", "415 …"),
        ("application/json", "415 The request's Content-Type must be one of: application/x-www-form-urlencoded."),
        ("multipart/form-data; boundary=x", if cfg!(feature = "multipart") { "400 …" } else { "415 …" }),
        ("junk", "415 …"),
    ];
    check(&form_field("n").handle(echo), request, &cases);
}

#[test]
fn names_and_raw_bytes_follow_the_charset() {
    let route = form_field("é").handle(echo);
    let latin = testkit::post("/").header("content-type", format!("{FORM}; charset=windows-1252"));
    assert_eq!(answer(latin.body(b"%E9=\xe9%80".to_vec()), &route), "200 <é€>");
}

#[test]
fn no_body_is_an_empty_form_but_an_untyped_body_is_none() {
    let route = form_field("n").optional().handle(|n: Option<&str>| format!("{n:?}"));
    assert_eq!(answer(testkit::post("/"), &route), "200 None");
    assert_eq!(testkit::post("/").body("n=1").run(&route).status(), 415);
}

#[test]
fn a_compressed_form_is_not_read_as_text() {
    let answer = answer(with_form("n=1").header("content-encoding", "gzip"), &form_field("n").handle(echo));
    assert_eq!(answer, "400 The request's Content-Encoding must be one of: identity.");
}

#[test]
fn a_form_that_is_read_cancels_complaints_about_the_content_type() {
    let route = concat([
        entity("text/csv", |_| Ok::<_, String>(())).complete("csv"),
        (form_field("n") & validate(false, "no good")).complete("form"),
    ]);
    assert_eq!(answer(with_form("n=1"), &route), "400 no good");
}

#[test]
fn the_size_and_the_number_of_fields_are_capped() {
    assert_eq!(with_form("n=12345").run(&(with_size_limit(4) & form_field("n")).complete("ok")).status(), 413);

    let route = form_field_seq().handle(|all: Vec<(&str, &str)>| all.len().to_string());
    assert_eq!(answer(with_form(&"a&".repeat(100_000)), &route), "200 100000");
    assert!(answer(with_form(&"a&".repeat(100_001)), &route).ends_with("it has more than 100000 fields"));
}

#[test]
fn a_long_name_is_not_echoed_in_full() {
    let answer = answer(with_form(&format!("{}=%", "é".repeat(50_000))), &form_field_seq().complete("ok"));
    assert!(answer.starts_with("400") && answer.len() < 2000, "{}", answer.len());
}

#[test]
fn booleans_are_read_as_in_a_query() {
    let route = (form_field_as::<bool>("n") & repeated_form_field_as::<bool>("r"))
        .handle(|n: bool, r: Vec<bool>| format!("{n} {r:?}"));
    check(&route, with_form, &[("n=on&r=0&r=Yes", "200 true [false, true]"), ("n=maybe", MALFORMED)]);
}

/// A form of more than a kilobyte, with `fields` at both ends.
fn large(fields: &str) -> String {
    format!("{fields}&{}&{fields}", (0..2000).map(|n| format!("f{n}={n}&")).collect::<String>())
}

#[test]
fn a_large_form_is_read_like_a_small_one() {
    let route = (form_field("n") & repeated_form_field("a é") & form_field("f1999") & form_field("absent").optional())
        .handle(|n: &str, all: Vec<&str>, last: &str, absent: Option<&str>| format!("{n} {all:?} {last} {absent:?}"));
    let form = with_form(&large("&=n&%6e=1&a+é=x&n=2&a%20%C3%A9"));
    assert_eq!(answer(form, &route), r#"200 1 ["x", "", "x", ""] 1999 None"#);

    let latin = testkit::post("/").header("content-type", format!("{FORM}; charset=latin1"));
    assert_eq!(answer(latin.body(large("n=1&a+%E9=%E9")), &route), r#"200 1 ["é", "é"] 1999 None"#);
}

#[test]
fn a_replaced_body_has_fields_of_its_own() {
    let replaced = map_request_context(|cx| cx.with_body(large("x=0&n=new")));
    let route = concat([(form_field("n") & replaced & form_field("n")).handle(|a: &str, b: &str| format!("{a} {b}"))]);
    assert_eq!(answer(with_form(&large("n=old&x=0")), &route), "200 old new");
}

#[test]
fn a_changed_head_is_looked_at_again() {
    let as_json = map_request_context(|cx| {
        let mut head = cx.head().clone();
        head.headers.insert("content-type", "application/json".parse().unwrap());
        cx.with_head(head)
    });
    let route = (form_field("a") & as_json & form_field("b")).complete("both");
    let request = testkit::post("/").header("content-type", "application/x-www-form-urlencoded").body("a=1&b=2");
    assert!(request.run(&route).status().is_client_error());
}
