//! What must not allocate.

use crate::route_tables::{Routes, load};
use pathrail_matcher::{PathTable, double, int, lit, one_of, segment, segment_with_suffix, template, uuid};
use std::hint::black_box;

fn allocations(work: impl FnOnce()) -> u64 {
    allocation_counter::measure(work).count_total
}

#[test]
fn the_counter_sees_a_decoded_copy() {
    let (text,) = segment().match_whole("a%20b").unwrap();
    assert_eq!(allocations(|| assert_eq!(text.decode(), "a b")), 1);
}

#[test]
fn lookups_in_the_route_tables() {
    for Routes { table, rows } in ["small.tsv", "github.tsv"].into_iter().flat_map(load) {
        for (_, sample) in &rows {
            for path in [sample.clone(), sample.replace('e', "%65"), format!("{sample}/no/such/row")] {
                let lookup = || {
                    black_box(
                        table.find(&path).map(|found| found.captures().map(|text| text.raw().len()).sum::<usize>()),
                    );
                };
                assert_eq!(allocations(lookup), 0, "{path}");
            }
        }
    }
}

#[test]
fn lookups_that_need_a_parser() {
    let table = PathTable::builder()
        .row("a" / int() / uuid(), 0)
        .row((lit("a") | "b") / ("v" + double()), 1)
        .row(template("/a/{file}.json/{*rest}").unwrap(), 2)
        .build();
    for (path, row) in [("/a/%37/bdea8652-f26c-40ca-8157-0b96a2a8389d", 0), ("/b/v1.5", 1), ("/a/7.json/c/d", 2)] {
        assert_eq!(allocations(|| assert_eq!(*table.find(path).unwrap().value(), row)), 0, "{path}");
    }
}

#[test]
fn matching_reads_escapes_in_place() {
    let matcher = (lit("x") | "café")
        / int().optional()
        / one_of([("k", 1)])
        / segment_with_suffix(".é")
        / template("{a}/{*b}").unwrap();
    assert_eq!(allocations(|| assert!(matcher.match_whole("caf%C3%A9/%37/%6b/a%20.%C3%A9/%FF/b/c").is_some())), 0);
}

#[test]
fn lookups_of_long_or_invalid_escaped_segments() {
    let table = PathTable::builder().row("é\u{fffd}", 0).row("é" + segment(), 1).row(segment(), 2).build();
    let long = "%C3%A9".repeat(2000);
    let cases = [("%C3%A9%FF", 0), ("%C3%A9%E2%82", 0), ("%C3%A9%FF%FF", 1), (&long, 1), ("%FF", 2)];
    for (text, row) in cases {
        let path = format!("/{text}");
        assert_eq!(allocations(|| assert_eq!(*table.find(&path).unwrap().value(), row)), 0, "{text}");
    }
}
