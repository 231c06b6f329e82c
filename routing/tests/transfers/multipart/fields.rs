//! `form_field` and its kin over multipart forms.

use super::*;
use crate::support::{assert_refused, outcome};
use pathrail::bytes::Bytes;
use pathrail::rejection::{MalformedFormField, MissingFormField};

fn title() -> Route {
    form_field("title").handle(|title: String| title)
}

#[test]
fn every_directive_for_fields_reads_the_parts_that_are_no_files() {
    let odd = "\u{feff}a+b&c=%41 ż\r\n";
    let body = form(&[
        field("n", "1"),
        file("n", "f", "9"),
        field("n", "2"),
        field("a=&%22", &format!("x{odd}")),
        field("e", ""),
    ]);
    let cases = [
        (form_field("a=&\"").handle(|value: String| value), format!("x{odd}")),
        (form_field_as::<u8>("n").handle(|n: u8| n.to_string()), "1".into()),
        (form_field_as::<u8>("e").optional().handle(|e: Option<u8>| format!("{e:?}")), "None".into()),
        (repeated_form_field("n").handle(|all: Vec<&str>| all.join(",")), "1,2".into()),
        (repeated_form_field_as::<u8>("n").handle(|all: Vec<u8>| format!("{all:?}")), "[1, 2]".into()),
        (form_field_equals("n", "1").complete("equal"), "equal".into()),
        (form_field_seq().handle(|all: Vec<(&str, &str)>| all.len().to_string()), "4".into()),
    ];
    for (route, expected) in cases {
        assert_eq!(send(&route, &body), (200, expected));
    }
    assert_eq!(upload(body).run(&title()).rejections(), [MissingFormField::new("title").into()]);
}

#[cfg(feature = "form")]
#[test]
fn a_record_is_read_beside_files() {
    #[derive(Debug, serde::Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Note {
        title: String,
        tag: Vec<u8>,
    }
    let route = form_fields().handle(|note: Note| format!("{} {:?}", note.title, note.tag));
    let body = form(&[field("tag", "1"), file("doc", "a", "x"), field("title", "5% & more"), field("tag", "2")]);
    assert_eq!(send(&route, &body).1, "5% & more [1, 2]");
    assert_refused(send(&route, body.replace("\r\n2", "\r\nx")), 400, "'tag' is malformed");
    let latin: Vec<u8> = body.bytes().map(|byte| if byte == b'&' { 0xe9 } else { byte }).collect();
    assert_refused(send(&route, latin), 400, "'title' is malformed: it is not valid UTF-8");
}

#[test]
fn a_field_is_decoded_by_its_own_charset() {
    let body = |header: &str, other: &str| {
        let body = form(&[part(&format!("name=title{header}"), "caf?"), field(other, "windows-1252")]);
        body.bytes().map(|byte| if byte == b'?' { 0xe9 } else { byte }).collect::<Vec<u8>>()
    };
    assert_eq!(send(&title(), body("\r\nContent-Type: text/plain; charset=\"ISO-8859-1\"", "x")).1, "café");
    assert_eq!(send(&title(), body("", "_charset_")).1, "café");
    assert_refused(send(&title(), body("", "x")), 400, "'title' is malformed: it is not valid UTF-8 at byte 3");
    assert_refused(send(&title(), body("\r\nContent-Type: text/plain; charset=koi8-r", "x")), 400, "koi8-r");
    assert!(upload(body("", "x")).run(&title()).rejections()[0].is::<MalformedFormField>());
    assert_eq!(send(&form_field("x").handle(|x: String| x), body("", "x")).1, "windows-1252");
}

#[test]
fn fields_and_files_go_together_in_every_order() {
    let answer = async |title: String, body: Body| Ok::<_, Error>(title + &text(body).await?);
    let field_first = (form_field("title") & file_upload("doc"))
        .handle(move |title: String, _: FileInfo, body: Body| answer(title, body));
    let file_first = (file_upload("doc") & form_field("title"))
        .handle(move |_: FileInfo, body: Body, title: String| answer(title, body));
    for content in ["small".to_owned(), large()] {
        let (title, doc) = (field("title", "t"), file("doc", "a", &content));
        for body in [form(&[title.clone(), doc.clone()]), form(&[doc, title])] {
            for route in [&field_first, &file_first] {
                for route in [route.clone(), without_size_limit().to(route.clone())] {
                    assert!(streaming(&body).run(&route).text() == format!("t{content}"));
                    assert!(upload(body.clone()).run(&route).text() == format!("t{content}"));
                }
            }
        }
    }
}

#[test]
fn a_malformed_form_is_blamed_on_the_field_that_was_asked_for() {
    for (content_type, body) in [("multipart/form-data", form(&[])), (TYPE, form(&[part("x=y", "")]))] {
        let run = |route: Route| testkit::post("/").header("content-type", content_type).body(body.clone()).run(&route);
        assert!(matches!(run(title()).rejections(), [Rejection::MalformedFormField(field)] if field.name == "title"));
        assert!(matches!(run(form_field_seq().complete("read")).rejections(), [Rejection::MalformedRequestContent(_)]));
    }
}

#[test]
fn a_later_branch_can_still_read_the_bytes() {
    let body = form(&[field("other", "x")]);
    let route = title().or(body_bytes().handle(|bytes: &Bytes| bytes.clone()));
    assert_eq!(send(&route, &body).1, body);
    assert_eq!(send(&without_size_limit().to(route), &body).1, body);
}

#[test]
fn other_requests_are_answered_as_without_the_feature() {
    assert_eq!(post_in_pieces(&title(), "application/x-www-form-urlencoded", "title=a+b").1, "a b");
    let refused = "The request's Content-Type must be one of: application/x-www-form-urlencoded.";
    for content_type in ["application/json", "multipart/mixed; boundary=b"] {
        assert_eq!(post_in_pieces(&title(), content_type, "{}"), (415, refused.into()));
    }
    assert_refused(outcome(&upload("").run(&title())), 400, "'title' is missing");
}
