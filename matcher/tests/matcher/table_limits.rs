//! `PathTable` at the sizes where its index changes method, against trying the rows in order.

use crate::model::node::Node;
use crate::model::properties::Rows;
use crate::model::trees::{Subject, Tree};
use crate::runner::for_all;
use pathrail_matcher::{PathTable, template};

/// Rows from templates of literals, `{x}`, `prefix{x}` and `{*x}`, without their leading slash.
fn rows(templates: impl IntoIterator<Item = impl AsRef<str>>) -> Rows {
    let piece = |piece: &str| match piece.strip_suffix("{x}") {
        Some(prefix) => vec![Node::Literal(prefix.into()), Node::Segment(String::new())],
        None if piece == "{*x}" => vec![Node::Tail],
        None => vec![Node::Literal(piece.into())],
    };
    let row = |text: &str| -> Box<dyn Subject> {
        let nodes = text.split('/').map(piece).collect::<Vec<_>>().join(&Node::Slash);
        Box::new(Tree(template(text).unwrap(), Node::Template(nodes)))
    };
    Rows::new(templates.into_iter().map(|text| row(text.as_ref())).collect())
}

fn with_byte(length: usize, at: usize, odd: &str) -> String {
    "x".repeat(at) + odd + &"x".repeat(length - at - 1)
}

#[test]
fn every_byte_of_a_literal_counts() {
    for length in (1..=34).chain(62..=66).chain(126..=130) {
        let table = rows((0..length).map(|at| with_byte(length, at, "y")));
        for at in 0..length {
            let find = |odd| table.check(&format!("/{}", with_byte(length, at, odd)));
            assert_eq!([find("y"), find("%79"), find("z"), find("\0")], [Some(at), Some(at), None, None]);
        }
    }
}

#[test]
fn a_slash_or_an_escape_may_fall_on_any_byte() {
    let table = rows(["{x}/end", "{x}/{x}", "{x}/", "{x}", "{*x}"]);
    for length in 1..=140 {
        assert_eq!(table.check(&format!("/{}/end", "x".repeat(length))), Some(0));
        assert_eq!(table.check(&format!("/{}/en%64", "x".repeat(length))), Some(0));
        for at in 0..length {
            assert!(["/", "%41"].iter().all(|odd| table.check(&format!("/{}", with_byte(length, at, odd))).is_some()));
        }
    }
}

#[test]
fn nul_bytes_are_not_padding() {
    let table =
        rows((0..20).map(|count| format!("a{}", "\0".repeat(count))).chain((0..20).map(|count| "\0".repeat(count))));
    for count in 0..24 {
        for nul in ["\0", "%00"] {
            assert_eq!(table.check(&format!("/a{}", nul.repeat(count))), (count < 20).then_some(count));
            assert_eq!(table.check(&format!("/{}", nul.repeat(count))), (count < 20).then_some(20 + count));
        }
    }
}

#[test]
fn any_number_of_segments_and_captures() {
    for piece in ["a/", "{x}/"] {
        let table = rows((0..70).map(|count| piece.repeat(count) + "{x}").chain(["a/{x}/{*x}".into()]));
        for count in (0..72).chain([255, 256, 30_000]) {
            assert_eq!(table.check(&format!("/{}z", "a/".repeat(count))), Some(count.min(70)));
        }
    }
    let table = rows(["{x}/".repeat(40) + "{*x}"]);
    assert_eq!(table.check(&(0..50).map(|n| format!("/{n}")).collect::<String>()), Some(0));
}

#[test]
fn paths_and_literals_beyond_64_kib() {
    let long = "k".repeat(65_536 + 3);
    let table = rows(["kkk", &long, "{x}/b/{x}", "a/{*x}"]);
    assert_eq!(table.check(&format!("/{long}")), Some(1));
    assert_eq!(table.check(&format!("/{long}k")), None);
    for length in (65_526..65_540).chain([140_000]) {
        let filler = "x".repeat(length);
        assert_eq!(table.check(&format!("/{filler}/b/c")), Some(2));
        assert_eq!(table.check(&format!("/a/{filler}%41")), Some(3));
    }
}

#[test]
fn thousands_of_sibling_literals() {
    let spellings: [fn(usize) -> String; 3] =
        [|n| format!("r{n}"), |n| format!("same-head-{n:05}-same-tail"), |n| format!("p{n}-{{x}}")];
    for spell in spellings {
        let table = rows((0..3000).map(spell).chain(["{x}".into()]));
        for n in (0..3100).step_by(29) {
            assert_eq!(table.check(&format!("/{}", spell(n))), Some(n.min(3000)));
        }
    }
}

/// Row `n` wants `a` at place `n` and anything elsewhere, so a full automaton has 2 to the power of `WIDTH` states.
#[test]
fn overlapping_wildcards_build_within_bounds_and_answer_correctly() {
    const WIDTH: usize = 28;
    let path = |piece: &mut dyn FnMut(usize) -> &'static str| (0..WIDTH).map(piece).collect::<Vec<_>>().join("/");
    let mut table = None;
    let used = allocation_counter::measure(|| {
        table = Some(rows((0..WIDTH).map(|row| path(&mut |at| if at == row { "a" } else { "{x}" }))));
    });
    assert!(used.bytes_max < 64 << 20 && used.count_total < 2_000_000, "{used:?}");

    let table = table.unwrap();
    for first in 0..=WIDTH {
        for_all(10, WIDTH, |source| {
            let path = path(&mut |at| if at == first || at > first && source.one_in(2) { "a" } else { "b" });
            assert_eq!(table.check(&format!("/{path}")), (first < WIDTH).then_some(first));
            assert_eq!(table.check(&format!("/{path}/a")), None);
        });
    }
}

#[test]
fn long_literals_count_towards_the_bounds() {
    let long = "k".repeat(20_000);
    let path = |row, other| (0..16).map(|at| if at == row { &*long } else { other }).collect::<Vec<_>>().join("/");
    let mut table = None;
    let used = allocation_counter::measure(|| table = Some(rows((0..16).map(|row| path(row, "{x}")))));
    assert!(used.bytes_max < 64 << 20, "{used:?}");
    assert_eq!(table.unwrap().check(&format!("/{}", path(15, "b"))), Some(15));
}

#[test]
fn a_capture_is_found_at_any_depth_in_a_table_of_any_size() {
    for rows in [1, 2, 3, 6, 7, 30, 31, 254, 255, 256] {
        for depth in 0..32 {
            let prefix = |row: usize| format!("/{row}{}", "/a".repeat(depth));
            let table = PathTable::new((0..rows).map(|row| (template(prefix(row) + "/{x}").unwrap(), row)));
            let path = prefix(rows - 1) + "/text";
            let found = table.find(&path).unwrap();
            let captures: Vec<_> = found.captures().map(|text| text.raw()).collect();
            assert_eq!((*found.value(), captures), (rows - 1, vec!["text"]), "{rows} rows, {path}");
            assert!(table.find(&prefix(rows - 1)).is_none());
        }
    }
}
