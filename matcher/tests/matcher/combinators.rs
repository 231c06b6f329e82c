//! Matchers built from matchers.

use crate::check;
use pathrail_matcher::*;

#[test]
fn sequences_give_flat_tuples() {
    check("v" + int() + "." + int() / "x" / double(), &[("v1.2/x/3", Some(("", "(1, 2, 3.0)"))), ("v1.2%2Fx/3", None)]);
    check(int().trailing_slash(), &[("1/2", Some(("2", "(1,)"))), ("1", None)]);
    let four = || int() / int() / int() / int();
    let twelve = four() / four() / four();
    assert_eq!(twelve.match_whole("1/2/3/4/5/6/7/8/9/10/11/12"), Some((1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12)));
}

#[test]
fn nothing_backtracks() {
    check((lit("foo") | "foobar") + end(), &[("foo", Some(("", "()"))), ("foobar", None)]);
    check(lit("a").optional() + "ab", &[("aab", Some(("", "()"))), ("ab", None)]);
    check(segment().repeat(0..=3, slash()) / "edit", &[("a/edit", None)]);
    check(segment() + ".json", &[("sales.json", None)]);
}

#[test]
fn an_alternative_that_fails_halfway_consumes_nothing() {
    check(
        ("a" / int() / "x") | ("a" / hex_int()),
        &[("a/10/x", Some(("", "(10,)"))), ("a/10/y", Some(("/y", "(16,)")))],
    );
}

#[test]
fn extending_a_choice_leaves_its_clones_alone() {
    let two = lit("a") | "b";
    let three = two.clone() | "c";
    assert_eq!((two.match_whole("c"), three.match_whole("c")), (None, Some(())));
    assert_eq!((two.to_string(), three.to_string()), ("(a|b)".into(), "(a|b|c)".into()));
}

#[test]
fn not_consumes_and_extracts_nothing() {
    check(!int() + segment(), &[("a1", Some(("", r#"(Encoded("a1"),)"#))), ("%31a", None)]);
}

#[test]
fn optional_wraps_none_one_or_several_values() {
    check(slash().optional(), &[("/", Some(("", "()"))), ("a", Some(("a", "()")))]);
    check(int().optional().optional(), &[("a", Some(("a", "(Some(None),)")))]);
    check((int() / int()).optional(), &[("1/2", Some(("", "(Some((1, 2)),)"))), ("1/", Some(("1/", "(None,)")))]);
}

#[test]
fn repeat_is_greedy_within_its_bounds() {
    check(
        int().repeat(2..4, ","),
        &[("1,2,", Some((",", "([1, 2],)"))), ("1,2,3,4", Some((",4", "([1, 2, 3],)"))), ("1", None)],
    );
    check(int().repeat(2, ","), &[("1,2,3", Some((",3", "([1, 2],)"))), ("1", None)]);
    check(int().repeat(0, ","), &[("1", Some(("1", "([],)")))]);
    check(int().repeat(.., ","), &[("x", Some(("x", "([],)")))]);
    check((int() + "=" + int()).repeat(1.., ";"), &[("1=2;3=4;5", Some((";5", "([(1, 2), (3, 4)],)")))]);
    check(lit("ab").repeat(..=2, ""), &[("ababab", Some(("ab", "()")))]);
}

#[test]
fn an_element_that_consumes_nothing_fills_only_a_small_maximum() {
    check(int().optional().repeat(..=3, ""), &[("1", Some(("", "([Some(1), None, None],)")))]);
    check(int().optional().repeat(2.., ""), &[("x", Some(("x", "([None, None],)")))]);
    let count = |max: usize| int().optional().repeat(2..=max, "").match_whole("").unwrap().0.len();
    assert_eq!([count(65_536), count(65_537)], [65_536, 2]);
}

#[test]
#[should_panic(expected = "the matcher `{int}` cannot repeat an empty range")]
fn repeat_refuses_an_empty_range() {
    let _ = int().repeat(..0, ",");
}

#[test]
fn a_mapping_function_picks_the_form_of_each_argument() {
    let matcher = (segment() / segment() / segment().optional() / int().repeat(1.., ",") / remaining_path()).map(
        |a: std::borrow::Cow<str>, b: Encoded, c: Option<&str>, d: &Vec<i32>, e: UriPathBuf| {
            format!("{a} {} {c:?} {d:?} {e}", b.raw())
        },
    );
    assert_eq!(matcher.match_whole("%61/%62/%63/1,2/%64/e").unwrap().0, r#"a %62 Some("c") [1, 2] %64/e"#);
}

#[test]
fn a_filtered_match_lets_the_next_alternative_try() {
    let small = int().filter_map(|n: i32| (n < 10).then_some(-n));
    check(small | int(), &[("9", Some(("", "(-9,)"))), ("10", Some(("", "(10,)")))]);
}

#[test]
fn a_matcher_prints_as_a_template() {
    let cases = [
        (("a b/c" / segment() / long() / hex_int() / uuid()).to_string(), "a%20b%2Fc/{segment}/{long}/{hex}/{uuid}"),
        (((lit("a") | "b" | "c") + slash().optional()).to_string(), "(a|b|c)[/]"),
        (("v" + int()).optional().named("version").to_string(), "[v{version}]"),
        ((segment_with_suffix(".json").named("file") / remaining()).to_string(), "{file}.json/{*rest}"),
        ((int() / int()).map(|a: i32, b: i32| a + b).named("sum").to_string(), "{*sum}"),
    ];
    for (printed, expected) in cases {
        assert_eq!(printed, expected);
    }
}

#[test]
#[should_panic(expected = "the matcher `users` has no capture to name `id`")]
fn naming_needs_a_capture() {
    let _ = lit("users").named("id");
}

fn on_a_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(2 << 20).spawn(test).unwrap().join().unwrap();
}

#[test]
fn stack_use_does_not_grow_with_the_number_of_alternatives() {
    on_a_small_stack(|| {
        let options = || (0..10_000).map(|n| format!("k{n}-").as_str() + int());
        let from_the_left = options().fold(nothing(), |all, next| all | next);
        let from_the_right = options().skip(9000).fold(nothing(), |all, next| next | all);
        for all in [from_the_left, from_the_right] {
            assert_eq!((all.match_whole("k9000-1"), all.match_whole("k9999-2")), (Some((1,)), Some((2,))));
            assert_eq!(all.match_whole("k10000-3"), None);
            assert!(PathTable::new([(all, ())]).find("/k9999-4").is_some());
        }
    });
}

#[test]
fn each_alternative_is_tried_once() {
    use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
    static TRIES: AtomicUsize = AtomicUsize::new(0);
    let never = int().filter_map(|_: i32| {
        TRIES.fetch_add(1, Relaxed);
        None::<i32>
    });
    let all = (0..1000).fold(nothing(), |all, _| all | &never);
    assert_eq!((all.match_whole("1"), TRIES.load(Relaxed)), (None, 1000));
}

#[test]
fn stack_use_does_not_grow_with_the_length_of_a_literal_path() {
    on_a_small_stack(|| {
        let path = "a/".repeat(10_000);
        assert_eq!(separate_on_slashes(&path).match_whole(&path), Some(()));
    });
}

#[test]
fn a_choice_of_templates_starts_from_nothing() {
    let all = ["/a/{x}", "b"].into_iter().fold(nothing(), |all, text| all | template(text).unwrap());
    assert_eq!(all.to_string(), "(/a/{x}|/b)");
    assert!(all.match_whole("/b").is_some());
}

#[test]
fn a_borrowed_matcher_may_follow_a_string() {
    let b = lit("b");
    assert_eq!(["a" / &b, "a" + &b, "a" | &b].map(|matcher| matcher.to_string()), ["a/b", "ab", "(a|b)"]);
}

#[test]
fn ignored_values_are_matched_and_reach_neither_a_table_nor_a_link() {
    let matcher = "v" + int().ignore_values() / segment().ignore_values() / int().named("id");
    assert_eq!(matcher.match_whole("v1/a/7"), Some((7,)));
    assert_eq!(matcher.match_whole("vx/a/7"), None);
    assert_eq!(matcher.to_string(), "v{int}/{segment}/{id}");
    assert!(matcher.link(7).unwrap_err().to_string().contains("`{segment}` ignores its values"));

    let table = pathrail_matcher::PathTable::new([(&matcher, ())]);
    let found = table.find("/v1/a/7").unwrap();
    assert!(found.names().eq(["id"]) && found.captures().eq(["7"]));
    assert!(table.find("/v1//7").is_none());

    assert_eq!((int().ignore_values() | "latest").link(()).unwrap(), "/latest");
    assert_eq!(lit("a").ignore_values().link(()).unwrap(), "/a");
}
