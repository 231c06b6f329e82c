//! Matchers that take a whole segment, or all of them.

use super::literal::slash;
use crate::matcher::{MISS, Matcher, Parsed};
use crate::shape::Form;
use crate::text::{Encoded, UriPath, escape};
use crate::value::{List, Rest, Text};
use alloc::sync::Arc;
use core::str::FromStr;
use nom::Parser;
use nom::combinator::rest;

#[inline]
fn rest_of_segment(path: &str) -> Parsed<'_, Encoded<'_>> {
    match escape::split_segment(path) {
        ("", _) => Err(MISS),
        (segment, rest) => Ok((rest, Encoded::new(segment))),
    }
}

/// Matches everything up to the next slash, if that is not empty, and extracts it as text.
///
/// ```
/// let (rest, (name,)) = pathrail_matcher::segment().match_prefix("a%2Fb/c").unwrap();
/// assert_eq!((rest, name.decode().as_ref()), ("/c", "a/b"));
/// assert_eq!(pathrail_matcher::segment().match_prefix("/c"), None);
/// ```
#[doc(alias = "Segment")]
pub fn segment() -> Matcher<(Text,)> {
    Matcher::element(Form::Segment, |path| rest_of_segment.map(|text| (text,)).parse(path))
}

/// Matches up to 128 segments, and extracts them as a list. A trailing slash is left.
///
/// For other bounds, write `segment().repeat(1..=3, slash())`.
///
/// ```
/// let (rest, (names,)) = pathrail_matcher::segments().match_prefix("a/b/").unwrap();
/// assert_eq!(names, ["a", "b"]);
/// assert_eq!(rest, "/");
/// ```
#[doc(alias = "Segments")]
pub fn segments() -> Matcher<(List<Text>,)> {
    segment().repeat(0..=128, slash())
}

/// Matches a segment that ends in the decoded `suffix`, and extracts the non-empty text before it.
///
/// ```
/// let report = pathrail_matcher::segment_with_suffix(".json");
/// assert_eq!(report.match_whole("sales.v2.json").unwrap().0, "sales.v2");
/// assert_eq!(report.match_whole(".json"), None);
/// ```
pub fn segment_with_suffix(suffix: impl AsRef<str>) -> Matcher<(Text,)> {
    let suffix = Arc::<str>::from(suffix.as_ref());
    let length = suffix.chars().count();
    Matcher::element(Form::Suffixed(suffix.clone()), move |path| {
        rest_of_segment.map_opt(|segment| Some((strip_suffix(segment.raw(), &suffix, length)?,))).parse(path)
    })
}

fn strip_suffix<'p>(segment: &'p str, suffix: &str, suffix_chars: usize) -> Option<Encoded<'p>> {
    let stem = if segment.contains('%') {
        let whole = UriPath::new(segment);
        let tail = whole.drop_chars(whole.char_count().checked_sub(suffix_chars)?).raw();
        escape::strip_text(tail, suffix)?;
        &segment[..segment.len() - tail.len()]
    } else {
        segment.strip_suffix(suffix)?
    };
    (!stem.is_empty()).then_some(Encoded::new(stem))
}

/// Matches a whole segment whose decoded text parses as a `T`, and extracts that.
///
/// ```
/// use std::net::Ipv4Addr;
///
/// let address = pathrail_matcher::parsed::<Ipv4Addr>();
/// assert_eq!(address.match_whole("127.0.0.1"), Some((Ipv4Addr::LOCALHOST,)));
/// assert_eq!(address.match_prefix("127.0.0.1x"), None);
/// ```
pub fn parsed<T: FromStr + Send + 'static>() -> Matcher<(T,)> {
    Matcher::element(Form::Parsed, |path| {
        rest_of_segment.map_opt(|text| Some((text.decode().parse().ok()?,))).parse(path)
    })
}

/// Matches all that is left, even nothing, and extracts it as text that is **not** decoded.
///
/// ```
/// assert_eq!(pathrail_matcher::remaining().match_whole("a%20b/c").unwrap().0, "a%20b/c");
/// ```
#[doc(alias = "Remaining")]
pub fn remaining() -> Matcher<(Text,)> {
    Matcher::element(Form::Remaining, |path| rest.map(|raw| (Encoded::plain(raw),)).parse(path))
}

/// Matches all that is left, even nothing, and extracts it as a [`UriPath`].
///
/// ```
/// let (path,) = pathrail_matcher::remaining_path().match_whole("a%20b/c").unwrap();
/// assert!(path.segments().eq(["a b", "c"]));
/// ```
#[doc(alias = "RemainingPath")]
pub fn remaining_path() -> Matcher<(Rest,)> {
    Matcher::element(Form::RemainingPath, |path| rest.map(|raw| (UriPath::new(raw),)).parse(path))
}
