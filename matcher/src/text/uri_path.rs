use super::{Encoded, escape};
use alloc::string::String;
use core::{fmt, iter};

/// A borrowed, percent-encoded path, read as a list of slashes and non-empty segments.
///
/// [`remaining_path`](crate::remaining_path) yields one. Two paths are equal when their decoded
/// segments are. It prints as it is spelt.
///
/// ```
/// use pathrail_matcher::{PathHead, UriPath};
///
/// let path = UriPath::new("/a%20b/c");
/// assert_eq!(path.head(), Some(PathHead::Slash));
/// assert_eq!(path.tail().unwrap().raw(), "a%20b/c");
/// assert_eq!((path.len(), path.char_count()), (4, 6));
/// assert_eq!(path.drop_chars(3).raw(), "b/c");
/// assert_eq!(path.join("d/e").as_path().raw(), "/a%20b/c/d%2Fe");
/// ```
#[doc(alias = "Uri.Path")]
#[derive(Clone, Copy, Debug, Default)]
pub struct UriPath<'path>(&'path str);

/// The first element of a [`UriPath`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PathHead<'path> {
    /// A separating slash.
    Slash,
    /// A segment, which is never empty.
    Segment(Encoded<'path>),
}

impl<'path> UriPath<'path> {
    /// Wraps percent-encoded text.
    #[inline]
    pub const fn new(raw: &'path str) -> Self {
        Self(raw)
    }

    /// The path as it is spelt.
    #[inline]
    pub const fn raw(self) -> &'path str {
        self.0
    }

    /// Whether there is neither a slash nor a segment.
    pub const fn is_empty(self) -> bool {
        self.0.is_empty()
    }

    /// Whether the first element is a slash. `%2F` is not one.
    pub fn starts_with_slash(self) -> bool {
        self.0.starts_with('/')
    }

    /// Whether the first element is a segment.
    pub fn starts_with_segment(self) -> bool {
        !self.is_empty() && !self.starts_with_slash()
    }

    /// Whether the last element is a slash.
    pub fn ends_with_slash(self) -> bool {
        self.0.ends_with('/')
    }

    /// The first element, unless the path is empty.
    pub fn head(self) -> Option<PathHead<'path>> {
        self.split_first().map(|(head, _)| head)
    }

    /// Everything after the first element, unless the path is empty.
    pub fn tail(self) -> Option<Self> {
        self.split_first().map(|(_, tail)| tail)
    }

    fn split_first(self) -> Option<(PathHead<'path>, Self)> {
        match escape::split_segment(self.0) {
            ("", rest) => Some((PathHead::Slash, Self(rest.strip_prefix('/')?))),
            (segment, rest) => Some((PathHead::Segment(Encoded::new(segment)), Self(rest))),
        }
    }

    /// The number of elements: slashes and segments.
    #[doc(alias = "length")]
    pub fn len(self) -> usize {
        iter::successors(self.tail(), |path| path.tail()).count()
    }

    /// The number of decoded characters, slashes included.
    pub fn char_count(self) -> usize {
        iter::successors(self.drop_char(), |path| path.drop_char()).count()
    }

    /// The path without its first `count` decoded characters; empty if it has fewer.
    #[must_use]
    pub fn drop_chars(self, count: usize) -> Self {
        (0..count).try_fold(self, |path, _| path.drop_char()).unwrap_or_default()
    }

    fn drop_char(self) -> Option<Self> {
        escape::next_char(self.0).map(|(_, rest)| rest).or_else(|| self.0.strip_prefix('/')).map(Self)
    }

    /// The pieces between the slashes, empty ones too: `a/` gives `a` and an empty piece.
    pub fn segments(self) -> impl DoubleEndedIterator<Item = Encoded<'path>> + Clone {
        self.0.split('/').map(Encoded::new)
    }

    /// This path, then `suffix` with nothing between. Akka's `++`, `+` and `::`.
    pub fn append(self, suffix: UriPath<'_>) -> UriPathBuf {
        UriPathBuf([self.0, suffix.0].concat())
    }

    /// This path, a slash, then the decoded text `segment`, escaped. Akka's `/`.
    pub fn join(self, segment: &str) -> UriPathBuf {
        UriPathBuf([self.0, "/"].into_iter().chain(escape::encode_segment(segment)).collect())
    }

    /// Like [`join`](Self::join), but reuses a trailing slash. Akka's `?/`.
    pub fn join_once(self, segment: &str) -> UriPathBuf {
        Self(self.0.strip_suffix('/').unwrap_or(self.0)).join(segment)
    }
}

impl PartialEq for UriPath<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.segments().eq(other.segments())
    }
}

impl Eq for UriPath<'_> {}

impl fmt::Display for UriPath<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.0)
    }
}

/// An owned [`UriPath`].
///
/// ```
/// use pathrail_matcher::{UriPath, UriPathBuf};
///
/// let owned = UriPathBuf::from(UriPath::new("/a"));
/// assert_eq!(String::from(owned.as_path().join("b c")), "/a/b%20c");
/// ```
#[derive(Clone, Debug, Default)]
pub struct UriPathBuf(String);

impl UriPathBuf {
    /// Borrows the path.
    pub fn as_path(&self) -> UriPath<'_> {
        UriPath(&self.0)
    }
}

impl From<UriPath<'_>> for UriPathBuf {
    fn from(path: UriPath<'_>) -> Self {
        Self(path.0.into())
    }
}

impl From<UriPathBuf> for String {
    fn from(path: UriPathBuf) -> Self {
        path.0
    }
}

impl PartialEq for UriPathBuf {
    fn eq(&self, other: &Self) -> bool {
        self.as_path() == other.as_path()
    }
}

impl Eq for UriPathBuf {}

impl fmt::Display for UriPathBuf {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_path().fmt(f)
    }
}
