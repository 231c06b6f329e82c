//! Lifts a user's nom parser into a matcher.

use crate::matcher::{MISS, Matcher};
use crate::shape::Form;
use crate::text::{Encoded, escape};
use crate::value::Text;
use alloc::borrow::Cow;
use core::ops::Range;
use nom::IResult;

/// The rest of the current segment, decoded, with the way back to the raw path.
pub(super) struct Decoded<'p> {
    path: &'p str,
    pub(super) text: Cow<'p, str>,
}

impl<'p> Decoded<'p> {
    pub(super) fn new(path: &'p str) -> Self {
        Self { path, text: escape::decode(escape::split_segment(path).0) }
    }

    fn raw_offset(&self, offset: usize) -> usize {
        match self.text {
            Cow::Borrowed(_) => offset,
            Cow::Owned(_) => escape::raw_offset(self.path, offset),
        }
    }

    /// The raw path after `offset` bytes of the decoded text.
    pub(super) fn rest(&self, offset: usize) -> Option<&'p str> {
        self.path.get(self.raw_offset(offset)..)
    }

    /// The raw spelling of a span of the decoded text.
    pub(super) fn capture(&self, span: Range<usize>) -> Option<Encoded<'p>> {
        self.text.get(span.clone())?;
        self.path.get(self.raw_offset(span.start)..self.raw_offset(span.end)).map(Encoded::new)
    }

    /// The raw path from where a parser left `unread` over.
    fn rest_before(&self, unread: &str) -> Option<&'p str> {
        self.rest(self.text.len().checked_sub(unread.len())?)
    }
}

/// Makes a matcher of a nom parser.
///
/// The parser sees the rest of the current segment, decoded, and may consume any start of it. That
/// text is a copy only if the segment holds an escape. Any nom error is a miss. The parser must be
/// pure, because a router may skip it or run it twice.
///
/// ```
/// use pathrail_matcher::from_nom;
/// use pathrail_matcher::nom::character::complete::{char, u32};
/// use pathrail_matcher::nom::{Parser, sequence::separated_pair};
///
/// let size = "thumbs" / from_nom(|text| separated_pair(u32, char('x'), u32).parse(text));
/// assert_eq!(size.match_whole("thumbs/64%7848"), Some(((64, 48),)));
/// assert_eq!(size.match_whole("thumbs/64"), None);
/// ```
pub fn from_nom<T: Send + 'static>(parser: impl Fn(&str) -> IResult<&str, T> + Send + Sync + 'static) -> Matcher<(T,)> {
    Matcher::element(Form::Custom, move |path| {
        let segment = Decoded::new(path);
        let (unread, value) = parser(&segment.text).map_err(|_| MISS)?;
        Ok((segment.rest_before(unread).ok_or(MISS)?, (value,)))
    })
}

/// Like [`from_nom`], for a parser that gives a slice of its input. That is extracted without a copy.
///
/// Text that is not a slice of the input is a miss.
///
/// ```
/// use pathrail_matcher::{from_nom_text, nom::character::complete::alpha1};
///
/// let (rest, (word,)) = from_nom_text(|text| alpha1(text)).match_prefix("a%62c123").unwrap();
/// assert_eq!((word.raw(), rest), ("a%62c", "123"));
/// ```
pub fn from_nom_text(parser: impl Fn(&str) -> IResult<&str, &str> + Send + Sync + 'static) -> Matcher<(Text,)> {
    Matcher::element(Form::Custom, move |path| {
        let segment = Decoded::new(path);
        let (unread, text) = parser(&segment.text).map_err(|_| MISS)?;
        let start = if text.is_empty() { 0 } else { text.as_ptr().addr().wrapping_sub(segment.text.as_ptr().addr()) };
        let capture = segment.capture(start..start.wrapping_add(text.len()));
        segment.rest_before(unread).zip(capture.map(|text| (text,))).ok_or(MISS)
    })
}
