//! Matchers of fixed text.

use crate::matcher::{MISS, Matcher};
use crate::shape::{Form, Part, Shape};
use crate::text::escape;
use crate::value::Values;
use crate::value::stack::Stack;
use alloc::borrow::Cow;
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;
use nom::Parser;
use nom::branch::alt;
use nom::character::complete::char;
use nom::combinator::{eof, peek, success, value};

/// A [`Matcher`], or a string, which stands for the literal [`lit`]. This trait is sealed.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a path matcher",
    note = "use a string or a matcher such as `segment()`; `template` and `regex` return a `Result`, so add `?`"
)]
pub trait IntoMatcher: sealed::Sealed {
    /// What the matcher extracts.
    type Values: Values;

    /// Makes the matcher.
    fn into_matcher(self) -> Matcher<Self::Values>;
}

mod sealed {
    pub trait Sealed {}
}

impl<V: Values> sealed::Sealed for Matcher<V> {}
impl<V: Values> IntoMatcher for Matcher<V> {
    type Values = V;

    fn into_matcher(self) -> Self {
        self
    }
}

impl<V: Values> sealed::Sealed for &Matcher<V> {}
impl<V: Values> IntoMatcher for &Matcher<V> {
    type Values = V;

    fn into_matcher(self) -> Matcher<V> {
        self.clone()
    }
}

macro_rules! literals {
    ($($text:ty),*) => {$(
        impl sealed::Sealed for $text {}
        impl IntoMatcher for $text {
            type Values = ();

            fn into_matcher(self) -> Matcher {
                literal(&self)
            }
        }
    )*};
}
literals!(&str, String, &String, Cow<'_, str>);

impl<const N: usize> sealed::Sealed for [&str; N] {}

/// Literals with a slash between each two: `["users", "login"]` is `lit("users") / "login"`.
impl<const N: usize> IntoMatcher for [&str; N] {
    type Values = ();

    fn into_matcher(self) -> Matcher {
        self.into_iter().map(literal).reduce(|earlier, next| earlier.join(next)).unwrap_or_else(neutral)
    }
}

/// Matches the decoded `text` at the start of the current segment.
///
/// It may end inside the segment; [`whole_segment`] may not. A `/` in the text matches `%2F`, never
/// a separator; [`separate_on_slashes`] splits there instead.
///
/// ```
/// use pathrail_matcher::lit;
///
/// assert_eq!(lit("café").match_prefix("caf%C3%A9s"), Some(("s", ())));
/// assert_eq!(lit("a/b").match_prefix("a/b"), None);
/// ```
pub fn lit(text: impl AsRef<str>) -> Matcher {
    literal(text.as_ref())
}

fn literal(text: &str) -> Matcher {
    if text.is_empty() {
        return neutral();
    }
    let text = Arc::<str>::from(text);
    let shape = [Part::Literal { text: text.clone(), spelling: None }].into();
    Matcher::new(shape, move |path| escape::strip_text(path, &text).map(|rest| (rest, ())).ok_or(MISS))
}

/// Matches `text` only where a slash or the end of the path follows it.
///
/// ```
/// use pathrail_matcher::whole_segment;
///
/// assert_eq!(whole_segment("api").match_prefix("api/v1"), Some(("/v1", ())));
/// assert_eq!(whole_segment("api").match_prefix("apiary"), None);
/// ```
pub fn whole_segment(text: impl AsRef<str>) -> Matcher {
    let boundary = Matcher::<()>::new([Part::Boundary].into(), |path| {
        alt((value((), eof), value((), peek(char('/'))))).parse(path)
    });
    lit(text).append(boundary)
}

/// Matches `text` with each `/` in it as a separator.
///
/// ```
/// assert_eq!(pathrail_matcher::separate_on_slashes("a/b").match_whole("a/b"), Some(()));
/// ```
#[doc(alias = "separateOnSlashes")]
pub fn separate_on_slashes(text: impl AsRef<str>) -> Matcher {
    let pieces: Vec<_> = text.as_ref().split('/').map(|piece| literal(piece).shape.parts).collect();
    let shape = Shape { parts: pieces.join(&Part::Slash) };
    Matcher::new(shape.clone(), move |path| shape.apply(path, &mut Stack::default()).map(|rest| (rest, ())).ok_or(MISS))
}

/// Matches one separating slash.
///
/// ```
/// assert_eq!(pathrail_matcher::slash().match_prefix("/a"), Some(("a", ())));
/// assert_eq!(pathrail_matcher::slash().match_prefix("%2Fa"), None);
/// ```
#[doc(alias = "Slash")]
pub fn slash() -> Matcher {
    Matcher::new([Part::Slash].into(), |path| value((), char('/')).parse(path))
}

/// Matches the end of the path.
///
/// ```
/// assert_eq!(pathrail_matcher::end().match_prefix(""), Some(("", ())));
/// assert_eq!(pathrail_matcher::end().match_prefix("/"), None);
/// ```
#[doc(alias = "PathEnd")]
pub fn end() -> Matcher {
    Matcher::new([Part::End].into(), |path| value((), eof).parse(path))
}

/// Always matches, and consumes nothing.
///
/// ```
/// assert_eq!(pathrail_matcher::neutral().match_prefix("a"), Some(("a", ())));
/// ```
#[doc(alias = "Neutral")]
pub fn neutral() -> Matcher {
    Matcher::new(Shape::default(), |path| success(()).parse(path))
}

/// Never matches. It is the start of a fold over [`or`](Matcher::or).
///
/// ```
/// use pathrail_matcher::nothing;
///
/// let either = ["a", "b"].into_iter().fold(nothing(), |all, next| all | next);
/// assert_eq!((either.match_whole("b"), either.match_whole("c")), (Some(()), None));
/// ```
#[doc(alias = "nothingMatcher")]
pub fn nothing<V: Values>() -> Matcher<V> {
    Matcher::choice(Vec::new(), Vec::new())
}

/// Matches the longest key that starts the current segment, and extracts a clone of its value.
///
/// Of two equal keys the first counts. A [link](Matcher::link) takes the first key that has the value.
///
/// ```
/// let version = pathrail_matcher::one_of([("v1", 1), ("v10", 10)]);
/// assert_eq!(version.match_whole("v10"), Some((10,)));
/// assert_eq!(version.match_whole("v2"), None);
/// ```
#[doc(alias = "Map")]
pub fn one_of<T>(entries: impl IntoIterator<Item = (impl AsRef<str>, T)>) -> Matcher<(T,)>
where
    T: Clone + PartialEq + Send + Sync + 'static,
{
    let mut entries: Vec<(Arc<str>, T, usize)> =
        entries.into_iter().zip(0..).map(|((key, value), position)| (key.as_ref().into(), value, position)).collect();
    entries.sort_by(|(a, ..), (b, ..)| b.len().cmp(&a.len()).then_with(|| a.cmp(b)));
    entries.dedup_by(|(a, ..), (b, ..)| a == b);
    let keys = entries.iter().map(|(key, ..)| key.clone()).collect();
    let entries = Arc::<[_]>::from(entries);
    let reversed = Arc::clone(&entries);
    let matcher = Matcher::element(Form::Keys(keys), move |path| {
        let found = entries.iter().find_map(|(key, value, _)| Some((escape::strip_text(path, key)?, (value.clone(),))));
        found.ok_or(MISS)
    });
    matcher.spelt_by(move |wanted: &T| {
        let first = reversed.iter().filter(|(_, value, _)| value == wanted).min_by_key(|(.., position)| position);
        first.map(|(key, ..)| String::from(&**key)).ok_or("has no key for this value")
    })
}
