use crate::common::{chunked, drain, logged};
use futures_util::stream;
use pathrail::bytes::Bytes;
use pathrail::prelude::*;
use pathrail::rejection::{RequestEntityExpected, UnsupportedRequestContentType, UnsupportedRequestEncoding};
use pathrail::testkit::Checked;
use std::borrow::Cow;

fn echo() -> Route {
    body_text().handle(|text: String| text)
}

fn send(route: &Route, content_type: &str, body: impl Into<Body>) -> Checked {
    testkit::post("/").header("content-type", content_type).body(body).run(route)
}

#[test]
fn text_is_read_in_the_charsets_that_clients_send() {
    let cases: [(&str, &[u8]); 10] = [
        ("text/plain", b"\xc3\xa9\xe2\x82\xac"),
        ("nonsense", b"\xc3\xa9\xe2\x82\xac"),
        ("Text/Plain;Charset=\"UTF8\"", b"\xc3\xa9\xe2\x82\xac"),
        ("text/plain; charset=iso-8859-1", b"\xef\xbb\xbf\xc3\xa9\xe2\x82\xac"),
        ("text/plain; charset=ISO-8859-1", b"\xe9\x80"),
        ("text/csv; header=present; charset=windows-1252", b"\xe9\x80"),
        ("text/plain", b"\xff\xfe\xe9\0\xac\x20"),
        ("text/plain; charset=UTF-16", b"\xfe\xff\0\xe9\x20\xac"),
        ("text/plain; charset=utf-16", b"\xe9\0\xac\x20"),
        ("text/plain; charset=UTF-16BE", b"\0\xe9\x20\xac"),
    ];
    for (content_type, bytes) in cases {
        assert_eq!(send(&echo(), content_type, chunked(bytes, 1)).text(), "é€", "{content_type} {bytes:?}");
    }
}

#[test]
fn unreadable_text_is_a_400_that_names_the_cause() {
    let cases: [(&str, &[u8], &str); 6] = [
        ("text/plain", b"caf\xe9", "not valid UTF-8 at byte 3"),
        ("text/plain", b"\xef\xbb\xbfcaf\xe9", "not valid UTF-8 at byte 6"),
        ("text/plain; charset=koi8-r", b"abc", "\"koi8-r\" is not supported"),
        ("text/plain; charset=utf-16", b"a\0b", "not valid UTF-16"),
        ("text/plain; charset=utf-16", b"\0\xd8", "not valid UTF-16"),
        ("text/plain", b"\xff\xfe\0\0a\0\0\0", "\"UTF-32\" is not supported"),
    ];
    for (content_type, bytes, cause) in cases {
        let checked = send(&echo(), content_type, bytes);
        assert_eq!(checked.status(), 400);
        assert!(checked.text().contains(cause), "{}", checked.text());
    }
    let compressed = testkit::post("/").header("content-encoding", "br").body("abc").run(&echo());
    assert_eq!(compressed.rejections(), [UnsupportedRequestEncoding::new("identity").into()]);
}

#[test]
fn utf_8_is_borrowed_and_never_percent_decoded() {
    let route = (body_bytes() & body_text()).handle(|bytes: &Bytes, text: Cow<'_, str>| {
        assert_eq!(text.as_ptr(), bytes.as_ptr());
        text.into_owned()
    });
    assert_eq!(send(&route, "text/plain", "100%25 é").text(), "100%25 é");
    assert_eq!(testkit::post("/").run(&echo()).status(), 200);
}

#[test]
fn the_limit_is_exact_and_the_innermost_wins() {
    let readers = || [echo(), body_stream().handle(drain)];
    for (outer, inner, status) in [(100, 5, 200), (100, 4, 413), (0, 5, 200)] {
        for reader in readers() {
            let route = (with_size_limit(outer) & with_size_limit(inner)).to(reader);
            for body in ["12345".into(), chunked("12345", 2)] {
                assert_eq!(send(&route, "text/plain", body).status(), status, "{outer} {inner}");
            }
        }
    }
    assert_eq!(send(&with_size_limit(0).complete("unread"), "text/plain", "12345").status(), 200);
}

#[test]
fn the_default_limit_is_8_mib() {
    let route = body_bytes().complete("read");
    assert_eq!(send(&route, "a/b", vec![0; 8 << 20]).status(), 200);
    let large = || vec![0; (8 << 20) + 1];
    assert_eq!(send(&route, "a/b", large()).text(), "The request's body is over the limit of 8388608 bytes.");
    assert_eq!(send(&without_size_limit().to(route), "a/b", large()).status(), 200);
}

#[test]
fn a_later_branch_reads_on_where_a_lower_limit_stopped() {
    for reader in [echo(), body_stream().handle(drain)] {
        let route = concat([with_size_limit(3).to(echo()), reader]);
        assert_eq!(send(&route, "text/plain", chunked("123456789", 2)).text(), "123456789");
    }
}

#[test]
fn a_second_taker_of_a_stream_fails_clearly_unless_it_was_buffered() {
    for second in [body_stream().handle(drain), echo()] {
        let route = concat([body_stream().to(not_found()), second]);
        let (checked, log) = logged(|| send(&route, "text/plain", chunked("once", 1)));
        assert_eq!(checked.status(), 500);
        assert!(log.concat().contains("already taken as a stream"), "{log:?}");

        let buffered = body_bytes().ignore_values().to(route);
        assert_eq!(send(&buffered, "text/plain", chunked("twice", 1)).text(), "twice");
    }
}

#[test]
fn a_broken_stream_is_a_400() {
    for reader in [echo(), body_stream().handle(drain)] {
        let checked = send(&reader, "text/plain", Body::from_stream(stream::iter([Ok("half"), Err("reset")])));
        assert_eq!((checked.status().as_u16(), checked.text()), (400, "The request's body cannot be read: reset"));
    }
}

#[test]
fn a_format_of_ones_own_rejects_as_json_does() {
    let number = || entity("text/x-number", |bytes| String::from_utf8_lossy(bytes).parse::<u8>());
    let route = number().handle(|n: u8| n.to_string());
    assert_eq!(send(&route, "Text/X-Number; v=1", "7").text(), "7");
    assert!(send(&route, "text/x-number", "700").text().contains("number too large"));
    let unsupported = [UnsupportedRequestContentType::new("text/x-number").into()];
    assert_eq!(send(&route, "text/plain", chunked("7", 1)).rejections(), unsupported);
    assert_eq!(send(&route, "*/*", "7").rejections(), unsupported);
    assert_eq!(testkit::post("/").body("7").run(&route).rejections(), unsupported);

    let optional = number().optional().handle(|n: Option<u8>| format!("{n:?}"));
    for content_type in ["text/x-number", "text/plain", ""] {
        assert_eq!(send(&route, content_type, "").rejections(), [RequestEntityExpected::new().into()]);
        assert_eq!(send(&optional, content_type, chunked("", 1)).text(), "None");
    }

    let image = entity("image/*", |bytes| u8::try_from(bytes.len())).complete("an image");
    assert_eq!(send(&image, "image/png", "7").status(), 200);
    assert_eq!(send(&image, "text/png", "7").status(), 415);
}

#[test]
#[should_panic = "\"json\" is not a media type"]
fn a_malformed_media_type_panics_when_the_route_is_built() {
    let _ = entity("json", |bytes| u8::try_from(bytes.len()));
}
