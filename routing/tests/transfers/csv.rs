//! Streamed CSV.

use crate::support::{assert_refused, listing, post_in_pieces, ready_frames, seeded, stalled};
use futures_util::stream;
use pathrail::prelude::*;
use proptest::prelude::*;

#[derive(Clone, serde::Deserialize, serde::Serialize)]
struct Person {
    name: String,
    age: u8,
}

fn rows(body: impl AsRef<[u8]>) -> (u16, String) {
    post_in_pieces(&listing::<Vec<String>>(EntityStreamingSupport::csv()), "text/csv", body)
}

fn people(body: impl AsRef<[u8]>) -> (u16, String) {
    post_in_pieces(&listing::<Person>(EntityStreamingSupport::csv().with_header()), "text/csv", body)
}

const ANN: &str = r#"[{"name":"Ann","age":7}]"#;

#[test]
fn records_follow_rfc_4180() {
    let cases = [
        ("a,b\r\nc,d\r\n", r#"[["a","b"],["c","d"]]"#),
        ("\na,b\r\rc,", r#"[["a","b"],["c",""]]"#),
        ("\"x\r\n\ny\",\"1,\"\"2\"\"\"\n", r#"[["x\r\n\ny","1,\"2\""]]"#),
        ("\u{feff}\"a\", b ", r#"[["a"," b "]]"#),
        ("", "[]"),
    ];
    for (body, expected) in cases {
        assert_eq!(rows(body), (200, expected.to_owned()), "{body:?}");
    }
}

#[test]
fn a_header_names_the_columns() {
    for body in
        ["name,age\nAnn,7", "age, name ,town\r\n7,Ann,Ely\r\n", "sep=;\nname;age\nAnn;7", "sep=,\nname,age\nAnn,7"]
    {
        assert_eq!(people(body), (200, ANN.into()), "{body:?}");
    }
    let utf16: Vec<u8> = "\u{feff}name,age\r\nAnn,7\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(people(utf16).1, ANN);
    let csv = EntityStreamingSupport::csv();
    assert_eq!(post_in_pieces(&listing::<Person>(csv), "text/csv; header=present", "age,name\n7,Ann").1, ANN);
    assert_eq!(post_in_pieces(&listing::<Person>(csv.with_header()), "text/csv;header=absent", "Ann,7").1, ANN);
    assert_eq!(post_in_pieces(&listing::<Person>(csv.with_delimiter('\t')), "text/csv", "Ann\t7").1, ANN);
}

#[test]
fn the_habits_of_spreadsheets_are_understood() {
    #[derive(serde::Deserialize, serde::Serialize)]
    struct Task {
        done: bool,
        note: Option<String>,
    }
    let tasks = listing::<Task>(EntityStreamingSupport::csv().with_header());
    let expected = r#"[{"done":true,"note":"TRUE"},{"done":false,"note":null}]"#;
    assert_eq!(post_in_pieces(&tasks, "text/csv", "Done,NOTE\nTRUE,TRUE\n  \nFalse,\n,\n").1, expected);
    assert_eq!(post_in_pieces(&tasks, "text/csv", "Note,done,note\nx,true,TRUE\nx,false,").1, expected);
    assert_refused(post_in_pieces(&tasks, "text/csv", "done\nTRUE\nYES"), 400, "line 3: field 'done' is \"YES\"");
    assert_eq!(rows("a,b\n,").1, r#"[["a","b"],["",""]]"#);
}

#[test]
fn a_fault_is_a_400_that_names_its_line() {
    let cases: [(&[u8], &str); 7] = [
        (b"name,age\r\n\"A\r\nB\",1\r\n\r\nBo,old\r\n", "line 5: field 'age' is \"old\": invalid digit"),
        (b"name,age\rAnn,7,5\r", "line 2: it has 3 fields, but the header has 2"),
        (b"name\nAnn\n", "line 2: missing field `age`; the header has [\"name\"]"),
        (b"name,age\nAnn,\"7", "line 2: a quoted field is not closed"),
        (b"name;age\nAnn;7", "line 1: its fields seem to be separated by ';'"),
        (b"name,age\nZo\xeb,7", "line 2: it is not valid UTF-8"),
        (b"n\0a\0", "without a byte-order mark"),
    ];
    for (body, cause) in cases {
        assert_refused(people(body), 400, cause);
    }
    assert_eq!(post_in_pieces(&listing::<Person>(EntityStreamingSupport::csv()), "text/plain", "Ann,7").0, 415);
}

#[test]
fn a_long_record_is_a_413_before_it_ends() {
    for record in ["x".repeat(8192), ",".repeat(8192)] {
        assert_eq!(rows(format!("{record}\r\n{record}")).0, 200);
        assert_refused(rows(format!("\n{record}x\n")), 413, "the record at line 2 is over the limit of 8192 bytes");
    }
    let endless =
        testkit::post("/").header("content-type", "text/csv").body(stalled(format!("\"{}", "\n".repeat(9000))));
    assert_eq!(endless.run(&listing::<Person>(EntityStreamingSupport::csv())).status(), 413);
}

#[test]
fn a_reply_has_a_header_only_when_asked() {
    let reply = || Csv::new(stream::iter([Person { name: "Lee, \"A\"".into(), age: 7 }]));
    let checked = testkit::get("/").run(&handle(reply));
    assert_eq!(checked.text(), "\"Lee, \"\"A\"\"\",7\n");
    assert_eq!(checked.header("content-type"), Some("text/csv; charset=utf-8"));
    assert_eq!(ready_frames(reply().with_header().with_delimiter(';')).0, ["name;age\n\"Lee, \"\"A\"\"\";7\n"]);
    let (frames, error) = ready_frames(Csv::new(stream::iter([vec![1], vec![2, 3]])));
    assert_eq!((frames, error.is_some()), (vec!["1\n".to_owned()], true));
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn what_is_written_is_read_back(
        table in (1..4_usize).prop_flat_map(|width| {
            prop::collection::vec(prop::collection::vec("[a,\"\r\n é]{0,4}", width), 0..4)
        }),
    ) {
        let (frames, _) = ready_frames(Csv::new(stream::iter(table.clone())));
        prop_assert_eq!(rows(frames.concat()), (200, serde_json::to_string(&table).unwrap()));
    }
}
