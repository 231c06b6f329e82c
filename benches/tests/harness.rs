//! The measuring tools take every valid table, refuse bad rows by line, and check their contenders.

use std::process::Command;
use std::time::Duration;

use pathrail_benches::allocations::Counting;
use pathrail_benches::generate::{Shape, generate};
use pathrail_benches::race::{Cost, Workload, median, race};
use pathrail_benches::request::{self, Asked};
use pathrail_benches::scratch::Scratch;
use pathrail_benches::table::Table;
use pathrail_benches::{lookup, samples};

#[global_allocator]
static ALLOCATOR: Counting = Counting;

const AWKWARD: &str = "\u{feff}GET\t/\t/\r
GET\t/a/\t/a/\r
GET\t/a\t/a\r
\r
GET\t/a/{id}\t/a/x%2Fy%20%C3%A9\r
POST\t/a/{name}\t/a/100%25\r
PURGE\t/a/{key}\t/a/k\r
PROPFIND\t/a/{key}/\t/a/k/\r
HEAD\t/b/{key}\t/b/k\r
OPTIONS\t/b/{key}\t/b/k\r
GET\t/:colon/*star/{x}\t/:colon/*star/1\r
GET\t/{a}/{b}/{c}/{d}/{e}/{f}\t/1/2/3/4/5/6\r
";

fn table(text: &str) -> Table {
    Table::parse(text.as_bytes()).unwrap()
}

/// Every kind of table that all contenders must take.
fn tables() -> Vec<Table> {
    let generated = Shape::ALL.map(|(_, shape)| generate(shape, 300, 7));
    let given = [table(AWKWARD), Table::github(), Table::small()];
    given.into_iter().chain(generated).collect()
}

#[test]
fn every_contender_looks_up_every_kind_of_table() {
    for (at, table) in tables().iter().enumerate() {
        let (_, escaped) = samples::plain_and_escaped(table).unwrap();
        for name in lookup::CONTENDERS {
            for asked in [table, &escaped] {
                assert_eq!(lookup::workload(name, table, asked).err(), None, "{name}, table {at}");
            }
        }
    }
}

#[test]
fn every_contender_answers_every_kind_of_table() {
    for (at, table) in tables().iter().enumerate() {
        let (_, escaped) = samples::plain_and_escaped(table).unwrap();
        let unknown = samples::misses(table);
        for name in request::CONTENDERS {
            for asked in [Asked::Hits(table), Asked::Hits(&escaped), Asked::Misses(&unknown)] {
                assert_eq!(request::workload(name, table, asked).err(), None, "{name}, table {at}");
            }
        }
    }
}

#[test]
fn compare_gives_null_for_a_peer_that_cannot_take_the_table() {
    // The peers compare literals with the raw path, so they miss one that is escaped.
    let scratch = Scratch::new("test").unwrap();
    let file = scratch.write("t.tsv", "GET\t/ab\t/%61b\n").unwrap();
    let output = Command::new(env!("CARGO_BIN_EXE_compare")).arg(file).args(["--seconds", "0"]).output().unwrap();
    let text = String::from_utf8(output.stdout).unwrap();
    assert!(output.status.success() && text.contains("cannot take this table: line 1"), "{text}");

    let report: serde_json::Value = serde_json::from_str(text.lines().last().unwrap()).unwrap();
    for (measure, peer) in [("lookup_ns", "wayfind"), ("request_ns", "axum"), ("request_allocations", "axum")] {
        assert!(report[measure]["pathrail"].is_number(), "{report}");
        assert_eq!(report[measure].get(peer), Some(&serde_json::Value::Null), "{report}");
    }
}

#[test]
fn a_bad_row_is_named_by_its_line() {
    let cases = [
        ("GET /a /a", "3 tab-separated fields"),
        ("G T\t/a\t/a", "not an HTTP method"),
        ("GET\ta\t/a", "does not start with `/`"),
        ("GET\t/{a\t/a", "neither plain text"),
        ("GET\t/{*a}\t/a", "neither plain text"),
        ("GET\t/{a}.{b}\t/a.b", "neither plain text"),
        ("GET\t/{a}\t/a?b", "query"),
        ("GET\t/{a}\t/%2", "two hex digits"),
        ("GET\t/{a}\t/a b", "not a request path"),
        ("GET\t/{a}\t/", "does not fit"),
        ("GET\t/a\t/a/", "does not fit"),
    ];
    for (row, cause) in cases {
        let error = Table::parse(format!("GET\t/\t/\n\n{row}\n").as_bytes()).unwrap_err();
        assert!(error.starts_with("line 3: ") && error.contains(cause), "{row:?}: {error}");
    }
    assert_eq!(Table::parse(b"\n").unwrap_err(), "the table has no rows");
    assert_eq!(Table::parse(b"\n\xff").unwrap_err(), "line 2: not UTF-8");
}

#[test]
fn a_wrong_answer_fails_the_check() {
    let shadowed = table("GET\t/{any}\t/b\nGET\t/a\t/a\n");
    let error = lookup::workload("pathrail", &shadowed, &shadowed).err().unwrap();
    assert_eq!(error, "line 2 (GET /a): `/a` goes to the row on line 1");
    assert_eq!(request::workload("pathrail", &shadowed, Asked::Hits(&shadowed)).err(), Some(error));

    let escaped_literal = table("GET\t/ab\t/%61b\n");
    let error = lookup::workload("matchit", &escaped_literal, &escaped_literal).err().unwrap();
    assert_eq!(error, "line 1 (GET /ab): `/%61b` matches no row");
}

#[test]
fn generated_tables_are_seeded_and_read_back() {
    for (name, shape) in Shape::ALL {
        let text = generate(shape, 200, 1).to_string();
        assert_eq!(table(&text).rows().len(), 200, "{name}");
        assert_eq!(text, generate(shape, 200, 1).to_string(), "{name}");
        assert_ne!(text, generate(shape, 200, 2).to_string(), "{name}");
    }
}

#[test]
fn a_race_counts_allocations_per_operation() {
    struct Boxes(usize);

    impl Workload for Boxes {
        fn samples(&self) -> usize {
            3
        }

        fn run(&mut self, order: &[usize]) -> Cost {
            let mut cost = Cost::default();
            let count = order.len() * self.0;
            cost.measure(|| (0..count).for_each(|n| drop(std::hint::black_box(Box::new(n)))));
            cost
        }
    }

    let figures = race(&mut [Box::new(Boxes(2)), Box::new(Boxes(0))], Duration::ZERO);
    assert_eq!((figures[0].allocations, figures[1].allocations), (2.0, 0.0));
    assert_eq!((median(&[9.0, 1.0, 2.0]), median(&[9.0, 1.0, 2.0, 4.0])), (2.0, 3.0));
}
