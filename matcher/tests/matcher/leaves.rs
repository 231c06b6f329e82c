//! Each predefined matcher alone.

use crate::check;
use pathrail_matcher::*;

const fn leaves(rest: &str) -> Option<(&str, &str)> {
    Some((rest, "()"))
}

#[test]
fn a_literal_matches_a_prefix_of_the_decoded_segment() {
    check(
        lit("foo"),
        &[
            ("foo", leaves("")),
            ("foobar/x", leaves("bar/x")),
            ("%66o%6F%6f", leaves("%6f")),
            ("fo", None),
            ("Foo", None),
            ("/foo", None),
            ("fo/o", None),
            ("", None),
        ],
    );
    check(
        lit("café"),
        &[
            ("caf%C3%A9", leaves("")),
            ("caf%c3%a9s", leaves("s")),
            ("café", leaves("")),
            ("caf%C3", None),
            ("cafè", None),
        ],
    );
    check(lit("a/b"), &[("a%2Fb", leaves("")), ("a/b", None), ("a%252Fb", None)]);
    check(lit("%2F"), &[("%252F", leaves("")), ("%2F", None)]);
    check(lit("a b"), &[("a%20b", leaves("")), ("a+b", None)]);
    check(lit("100%"), &[("100%25", leaves("")), ("100%", leaves("")), ("100%zz", leaves("zz")), ("100%41", None)]);
    check(lit("\u{fffd}"), &[("%FF", leaves("")), ("%E2%82x", leaves("x")), ("%ED%A0%80", leaves("%A0%80"))]);
    check(lit(""), &[("", leaves("")), ("/a", leaves("/a"))]);
}

#[test]
fn a_whole_segment_needs_a_slash_or_the_end_after_it() {
    check(whole_segment("api"), &[("api", leaves("")), ("%61pi/", leaves("/")), ("apiary", None), ("api%2F", None)]);
    check(whole_segment(""), &[("/a", leaves("/a")), ("a", None)]);
}

#[test]
fn separate_on_slashes_takes_each_slash_as_a_separator() {
    check(separate_on_slashes("a/b"), &[("a/bc", leaves("c")), ("a%2Fb", None), ("ax/b", None)]);
    check(separate_on_slashes("/a//"), &[("/a//b", leaves("b")), ("/a/", None), ("a//", None)]);
    check(separate_on_slashes(""), &[("a", leaves("a"))]);
}

#[test]
fn slash_end_neutral_and_nothing() {
    check(slash(), &[("//", leaves("/")), ("%2F", None), ("", None)]);
    check(end(), &[("", leaves("")), ("/", None), ("a", None)]);
    check(neutral(), &[("", leaves("")), ("/a", leaves("/a"))]);
    check(nothing::<()>(), &[("", None), ("a", None)]);
}

#[test]
fn a_segment_is_cut_at_a_raw_slash_and_decoded_once() {
    check(
        segment().map(|text: String| text),
        &[
            ("a/b", Some(("/b", r#"("a",)"#))),
            ("x%2Fy%252Fz", Some(("", r#"("x/y%2Fz",)"#))),
            ("a+b;c", Some(("", r#"("a+b;c",)"#))),
            ("%FFé%4", Some(("", "(\"\u{fffd}é%4\",)"))),
            ("/a", None),
            ("", None),
        ],
    );
}

#[test]
fn segments_stop_at_an_empty_one_and_after_128() {
    let count = segments().map(|all: Vec<&str>| all.len());
    check(
        count,
        &[
            ("", Some(("", "(0,)"))),
            ("/a", Some(("/a", "(0,)"))),
            ("a/b/", Some(("/", "(2,)"))),
            ("a//b", Some(("//b", "(1,)"))),
            (&"a/".repeat(129), Some(("/a/", "(128,)"))),
        ],
    );
}

#[test]
fn a_suffix_is_compared_decoded_and_leaves_some_text() {
    check(
        segment_with_suffix(".json"),
        &[
            ("sales.json/x", Some(("/x", r#"(Encoded("sales"),)"#))),
            ("a.json.json", Some(("", r#"(Encoded("a.json"),)"#))),
            ("a%20b%2Ejso%6e", Some(("", r#"(Encoded("a%20b"),)"#))),
            (".json", None),
            ("%2Ejson", None),
            ("a.jsonp", None),
            ("a/b.json", None),
        ],
    );
    check(segment_with_suffix("20"), &[("a%2020", Some(("", r#"(Encoded("a%20"),)"#))), ("a%20", None)]);
    check(
        segment_with_suffix(":cancel"),
        &[("job7:cancel", Some(("", r#"(Encoded("job7"),)"#))), ("job7:pause", None)],
    );
}

#[test]
fn remaining_is_raw_and_remaining_path_decodes_by_segment() {
    check(
        remaining().map(|raw: String| raw),
        &[("a%20b/", Some(("", r#"("a%20b/",)"#))), ("", Some(("", r#"("",)"#)))],
    );
    let (path,) = remaining_path().match_whole("a%2Fb//c").unwrap();
    assert!(path.segments().eq(["a/b", "", "c"]));
}

#[test]
fn numbers_have_no_sign_and_overflow_is_a_miss() {
    check(
        int(),
        &[
            ("007x", Some(("x", "(7,)"))),
            ("%31%32", Some(("", "(12,)"))),
            ("1%2F2", Some(("%2F2", "(1,)"))),
            ("00000000000000000000002147483647", Some(("", "(2147483647,)"))),
            ("2147483648", None),
            ("-1", None),
            ("+1", None),
            ("٣", None),
            ("%B2", None),
            ("", None),
        ],
    );
    check(long(), &[("9223372036854775807", Some(("", "(9223372036854775807,)"))), ("9223372036854775808", None)]);
    check(number::<i8>(), &[("127", Some(("", "(127,)"))), ("128", None)]);
    assert_eq!(number::<u128>().match_whole(&u128::MAX.to_string()), Some((u128::MAX,)));
    assert_eq!(number::<u128>().match_prefix(&format!("{}0", u128::MAX)), None);
}

#[test]
fn hex_numbers_stop_at_their_type_s_maximum() {
    check(
        hex_int(),
        &[
            ("7fffFFFF", Some(("", "(2147483647,)"))),
            ("0x1", Some(("x1", "(0,)"))),
            ("%41g", Some(("g", "(10,)"))),
            ("80000000", None),
        ],
    );
    check(hex_long(), &[("100000000", Some(("", "(4294967296,)"))), ("8000000000000000", None)]);
    check(hex_number::<u8>(), &[("ff", Some(("", "(255,)"))), ("100", None)]);
}

#[test]
fn a_double_has_a_sign_but_no_exponent() {
    check(
        double(),
        &[
            ("-1.5", Some(("", "(-1.5,)"))),
            ("+.5", Some(("", "(0.5,)"))),
            ("5.", Some(("", "(5.0,)"))),
            ("%2D1%2e5", Some(("", "(-1.5,)"))),
            ("1e5", Some(("e5", "(1.0,)"))),
            ("1.2.3", Some((".3", "(1.2,)"))),
            (".", None),
            ("-", None),
            ("NaN", None),
            ("inf", None),
            ("", None),
        ],
    );
}

#[test]
fn a_uuid_is_hyphenated_in_either_case() {
    let value = "(bdea8652-f26c-40ca-8157-0b96a2a8389d,)";
    check(
        uuid(),
        &[
            ("BDEA8652-f26c-40ca-8157-0b96a2a8389dff", Some(("ff", value))),
            ("%62dea8652%2Df26c-40ca-8157-0b96a2a8389%64/", Some(("/", value))),
            ("bdea8652f26c40ca81570b96a2a8389d", None),
            ("bdea8652-f26c-40ca-8157-0b96a2a8389", None),
            ("bdea8652-f26c-40ca-8157-0b96a2a8389é", None),
        ],
    );
}

#[test]
fn one_of_takes_the_longest_key_and_the_first_of_equal_ones() {
    check(
        one_of([("v1", 1), ("v10", 10), ("v1", 2), ("é", 3)]),
        &[("v10", Some(("", "(10,)"))), ("v11", Some(("1", "(1,)"))), ("%C3%A9", Some(("", "(3,)"))), ("v", None)],
    );
    check(one_of([("", 0)]), &[("/a", Some(("/a", "(0,)")))]);
    check(one_of::<i32>(Vec::<(&str, _)>::new()), &[("", None)]);
}

#[test]
fn parsed_takes_a_whole_decoded_segment() {
    check(parsed::<i8>(), &[("%2D5/x", Some(("/x", "(-5,)"))), ("5x", None), ("128", None)]);
    check(parsed::<String>(), &[("a%2Fb", Some(("", r#"("a/b",)"#))), ("", None)]);
}

#[cfg(feature = "regex")]
#[test]
fn a_regex_is_anchored_at_the_start_of_one_decoded_segment() {
    let text = |pattern| regex(pattern).unwrap().map(|text: String| text);
    check(text("[a-é]+"), &[("a%C3%A9%31", Some(("%31", r#"("aé",)"#))), ("1a", None)]);
    check(text("v([0-9]+)x"), &[("%76%31x!", Some(("!", r#"("1",)"#))), ("v1", None)]);
    check(text(".*"), &[("a%2Fb/c", Some(("/c", r#"("a/b",)"#))), ("", Some(("", r#"("",)"#))), ("/", None)]);
    check(text("a(b)?$"), &[("a/b", Some(("/b", r#"("",)"#))), ("ac", None)]);
}

#[cfg(feature = "regex")]
#[test]
fn a_bad_regex_names_its_fault() {
    for (pattern, fault) in [("(a)(b)", "2 capture groups"), ("(a", "unclosed group")] {
        let message = regex(pattern).unwrap_err().to_string();
        assert!(message.contains(pattern) && message.contains(fault), "{message}");
    }
}

#[test]
fn captured_text_compares_and_prints_decoded() {
    assert_eq!(Encoded::new("%61"), Encoded::plain("a"));
    assert_ne!(Encoded::new("%61"), Encoded::plain("%61"));
    assert_eq!(format!("{:>4}", Encoded::new("a%20b")), " a b");
}
