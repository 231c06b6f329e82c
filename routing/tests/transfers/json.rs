//! Streamed JSON and JSON Lines.

use crate::common::chunked;
use crate::support::{assert_refused, listing, outcome, post_in_pieces, ready_frames, seeded, stalled};
use futures_util::stream::{self, StreamExt};
use pathrail::prelude::*;
use pathrail::rejection::{RequestEntityTooLarge, UnsupportedRequestEncoding};
use proptest::prelude::*;
use serde_json::Value;

const JSON: &str = "application/json";
const LINES: &str = "application/x-ndjson";

#[derive(Debug, serde::Deserialize, serde::Serialize)]
struct Count {
    n: u8,
}

fn read(content_type: &str, body: impl AsRef<[u8]>) -> (u16, String) {
    post_in_pieces(&listing::<Value>(EntityStreamingSupport::json()), content_type, body)
}

#[test]
fn every_framing_gives_the_same_values() {
    let two = r#"[{"n":1},{"n":2}]"#;
    let cases = [
        (JSON, two, two),
        (JSON, "{\"n\":1}\n{\"n\":2}\n", two),
        (JSON, r#"{"n":1}{"n":2}"#, two),
        (JSON, "\u{feff} [\r\n {\n\"n\": 1\n} ,\t{\"n\":2} ] \n", two),
        ("Application/Vnd.Api+JSON; charset=UTF-8", two, two),
        (LINES, "{\"n\":1}\r\n\r\n{\"n\":2}", two),
        ("application/jsonl", "[1]\n[2,3]\n", "[[1],[2,3]]"),
        (JSON, "[4,5]", "[4,5]"),
        (JSON, r#"[null,true,-1.5,"]\"\\",[[]],{"}":"{"}]"#, r#"[null,true,-1.5,"]\"\\",[[]],{"}":"{"}]"#),
        (JSON, "4 5", "[4,5]"),
        (JSON, "[]", "[]"),
        (JSON, "", "[]"),
    ];
    for (content_type, body, expected) in cases {
        assert_eq!(read(content_type, body), (200, expected.to_owned()), "{body}");
    }
}

#[test]
fn charsets_are_those_of_a_whole_body() {
    let text = "[\"é😀\"]";
    let utf16 = |unit: fn(u16) -> [u8; 2], text: &str| text.encode_utf16().flat_map(unit).collect::<Vec<u8>>();
    let marked = format!("\u{feff}{text}");
    assert_eq!(read(JSON, utf16(u16::to_le_bytes, &marked)).1, text);
    assert_eq!(read(JSON, utf16(u16::to_be_bytes, &marked)).1, text);
    assert_eq!(read("application/json; charset=utf-16be", utf16(u16::to_be_bytes, text)).1, text);
    assert_eq!(read("application/json; charset=latin1", b"[\"\xe9\x80\"]").1, "[\"é€\"]");
    assert_refused(read(JSON, b"[1,\"\xe9\"]"), 400, "element 2 (line 1): it is not valid UTF-8");
    assert_refused(read(JSON, utf16(u16::to_le_bytes, text)), 400, "without a byte-order mark");
    assert_refused(read(JSON, utf16(u16::to_le_bytes, "{}")), 400, "without a byte-order mark");
    assert_refused(read(JSON, b"\xff\xfe1\0\x3d\xd8"), 400, "not valid UTF-16");
    assert_refused(read(JSON, b"\xff\xfe\0\0"), 400, "UTF-32");
    assert_refused(read("application/json; charset=koi8-r", "1"), 400, "koi8-r");
}

#[test]
fn a_fault_is_a_400_that_names_its_place() {
    let cases = [
        (JSON, r#"[{"n":1},{"n""#, "element 2 (line 1): invalid JSON: EOF"),
        (JSON, "[{\"n\":1},\r\n{\"n\":300}]", "element 2 (line 2): field 'n': invalid value"),
        (JSON, r#"[{"n":1}"#, "ends before the array's `]`"),
        (JSON, "[12", "ends before the array's `]`"),
        (JSON, r#"[{"n":1},]"#, "after element 1: invalid JSON: expected a value, found `]`"),
        (JSON, r#"[,{"n":1}]"#, "expected a value, found `,`"),
        (JSON, r#"[{"n":1}{"n":2}]"#, "expected `,` or `]`"),
        (JSON, "[]\n[]", "line 2: invalid JSON: expected nothing more"),
        (JSON, r#"{"n":1]"#, "element 1 (line 1): invalid JSON"),
        (LINES, "{\"n\":1}\n\n{\"n\":2\n{\"n\":3}\n", "element 2 (line 3): invalid JSON"),
        (LINES, "{}", "missing field `n`"),
    ];
    let route = listing::<Count>(EntityStreamingSupport::json());
    for (content_type, body, cause) in cases {
        assert_refused(post_in_pieces(&route, content_type, body), 400, cause);
    }
    assert_refused(read(JSON, "[".repeat(4000) + &"]".repeat(4000)), 400, "recursion limit");
}

#[test]
fn values_come_before_the_body_ends_and_before_a_fault() {
    let route = as_source_of(EntityStreamingSupport::json()).handle(async |source: EntitySource<Count>| {
        format!("{:?}", source.take(3).map(|count| count.map(|count| count.n).ok()).collect::<Vec<_>>().await)
    });
    let send = |body: Body| testkit::post("/").header("content-type", JSON).body(body).run(&route);
    assert_eq!(send(r#"[{"n":1},{"n""#.into()).text(), "[Some(1), None]");
    assert_eq!(send(stalled(r#"[{"n":1},{"n":2},{"n":3}"#)).text(), "[Some(1), Some(2), Some(3)]");
}

#[test]
fn sizes_are_413() {
    let string = |length: usize| format!("\"{}\"", "x".repeat(length - 2));
    assert_eq!(read(JSON, format!("[{0}, {0}]", string(8192))).0, 200);
    assert_eq!(read(JSON, format!("[0.{}]", "0".repeat(8190))).0, 200);
    assert_refused(read(JSON, format!("[1,{}]", string(8193))), 413, "element 2 (line 1) is over the limit of 8192");

    let send = |route: Route, body: Body| testkit::post("/").header("content-type", JSON).body(body).run(&route);
    let json = EntityStreamingSupport::json();
    assert_eq!(send(listing::<Value>(json), stalled(&string(9216)[..9000])).status(), 413);
    assert_eq!(send(listing::<Value>(json.with_max_length(usize::MAX)), string(9216).into()).status(), 200);
    let small = || with_size_limit(4).to(listing::<Value>(json));
    assert!(send(small(), "[1,2]".into()).rejections()[0].is::<RequestEntityTooLarge>());
    assert_refused(outcome(&send(small(), chunked("[1,2]", 1))), 413, "limit of 4 bytes");
}

#[test]
fn another_format_is_rejected_and_leaves_the_body() {
    assert_refused(read("text/plain", "[1]"), 415, "application/json, application/x-ndjson");
    let lines = listing::<Value>(EntityStreamingSupport::json_lines());
    assert_eq!(post_in_pieces(&lines, JSON, "[1]").0, 415);
    let packed = testkit::post("/").header("content-type", LINES).header("content-encoding", "gzip").body("x");
    assert!(packed.run(&lines).rejections()[0].is::<UnsupportedRequestEncoding>());
    let either = lines.or(body_text().handle(|text: String| text));
    assert_eq!(post_in_pieces(&either, "text/plain", "hello"), (200, "hello".into()));
}

#[test]
fn replies_are_framed() {
    let texts = |count: u8| {
        let text = |route: Route| testkit::get("/").run(&route).text().to_owned();
        let values = move || stream::iter(1..=count);
        [text(handle(move || JsonArray::new(values()))), text(handle(move || JsonLines::new(values())))]
    };
    assert_eq!(texts(0), ["[]", ""]);
    assert_eq!(texts(2), ["[1,2]", "1\n2\n"]);
}

#[test]
fn a_reply_holds_nothing_back_and_is_broken_off_by_an_error() {
    assert_eq!(
        ready_frames(JsonArray::new(stream::iter([1, 2]).chain(stream::pending()))),
        (vec!["[1,2".into()], None)
    );
    let failing = stream::iter([Ok(1), Err("gone"), Ok(2)]);
    assert_eq!(ready_frames(JsonArray::from_results(failing)), (vec!["[1".into()], Some("gone".into())));
    let maps = [std::collections::BTreeMap::new(), [((1, 2), 3)].into()];
    assert_eq!(
        ready_frames(JsonLines::new(stream::iter(maps))),
        (vec!["{}\n".into()], Some("key must be a string".into()))
    );
    let (frames, _) = ready_frames(JsonLines::new(stream::iter(0..50_000)));
    assert!(frames.len() > 5 && frames.iter().all(|frame| frame.len() < 33 << 10));
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn an_array_reads_as_serde_json_reads_it(
        pieces in prop::collection::vec(
            prop::sample::select(&["[", "]", ",", ",", "1", "1,", "[]", "{}", "\"", "\\", "\"a\"", "{\"a\":", "}", " ", "\n"][..]),
            0..6,
        ),
    ) {
        let text = format!("[{}]", pieces.concat());
        let (status, listed) = read(JSON, &text);
        match serde_json::from_str::<Value>(&text) {
            Ok(value) => prop_assert_eq!(listed, value.to_string()),
            Err(_) => prop_assert_eq!(status, 400),
        }
    }
}
