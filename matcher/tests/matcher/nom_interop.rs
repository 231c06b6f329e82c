//! Matchers as nom parsers, and nom parsers as matchers.

use crate::check;
use pathrail_matcher::nom::bytes::complete::{tag, take, take_until};
use pathrail_matcher::nom::character::complete::{alpha1, char, u32};
use pathrail_matcher::nom::combinator::{cut, recognize, rest};
use pathrail_matcher::nom::multi::separated_list1;
use pathrail_matcher::nom::sequence::{preceded, separated_pair};
use pathrail_matcher::nom::{self, Parser};
use pathrail_matcher::{from_nom, from_nom_text, int, lit, segment};

#[test]
fn a_matcher_works_inside_nom_s_combinators() {
    let number = int();
    assert_eq!(separated_list1(char(','), &number).parse("1,%32;"), Ok((";", vec![(1,), (2,)])));
    assert_eq!(recognize(lit("a") / segment()).parse("%61/b/c"), Ok(("/c", "%61/b")));
}

#[test]
fn a_miss_is_a_recoverable_error_at_the_matcher_s_start() {
    let Err(nom::Err::Error(error)) = preceded(tag("x"), "a" / int()).parse("xa/b") else { panic!("not a miss") };
    assert_eq!(error.input, "a/b");
}

#[test]
fn a_parser_sees_one_decoded_segment_and_leaves_raw_text() {
    check(
        from_nom(|text| rest.map(str::to_owned).parse(text)),
        &[("a%2Fb/c", Some(("/c", r#"("a/b",)"#))), ("/", Some(("/", r#"("",)"#)))],
    );
    check(
        from_nom(|text| separated_pair(u32, char('×'), u32).parse(text)),
        &[("4%C3%973%20", Some(("%20", "((4, 3),)"))), ("4×/3", None)],
    );
    check(
        from_nom_text(|text| take(2usize)(text)),
        &[("%FF%E2%82%AC%41", Some(("%41", r#"(Encoded("%FF%E2%82%AC"),)"#)))],
    );
    check(
        from_nom_text(|text| preceded(char('@'), take_until(":")).parse(text)),
        &[("%40a%62%3Ac", Some(("%3Ac", r#"(Encoded("a%62"),)"#)))],
    );
}

#[test]
fn every_nom_error_is_a_miss() {
    check(from_nom_text(|text| cut(alpha1).parse(text)) | segment(), &[("1", Some(("", r#"(Encoded("1"),)"#)))]);
    check(from_nom_text(|text| nom::bytes::streaming::tag("abc")(text)), &[("ab", None)]);
}

#[test]
fn text_from_outside_the_input_is_a_miss() {
    check(from_nom_text(|text| Ok((text, "elsewhere"))), &[("a", None), ("%61", None)]);
    check(from_nom(|_| Ok(("longer than the input", 1))), &[("a", None)]);
}
