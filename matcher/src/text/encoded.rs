use super::escape;
use alloc::borrow::Cow;
use core::fmt;

/// Captured text that has not been decoded yet.
///
/// Most handlers ask for `&str`, `String` or `Cow<str>`. Ask for this type to see the capture as
/// the client spelt it. Comparing and printing use the decoded text.
///
/// ```
/// use pathrail_matcher::segment;
///
/// let (name,) = segment().match_whole("caf%C3%A9").unwrap();
/// assert_eq!(name.raw(), "caf%C3%A9");
/// assert_eq!(name.decode(), "café");
/// assert_eq!(name, "café");
/// ```
#[derive(Clone, Copy)]
pub struct Encoded<'text> {
    raw: &'text str,
    /// False when `raw` is its own decoding, so nothing need look for escapes.
    may_escape: bool,
}

impl<'text> Encoded<'text> {
    /// Wraps percent-encoded text.
    #[inline]
    pub const fn new(raw: &'text str) -> Self {
        Self { raw, may_escape: true }
    }

    /// Wraps text that is not encoded: a `%` in it is only a `%`.
    #[inline]
    pub const fn plain(text: &'text str) -> Self {
        Self { raw: text, may_escape: false }
    }

    #[inline]
    pub(crate) const fn from_parts(raw: &'text str, may_escape: bool) -> Self {
        Self { raw, may_escape }
    }

    #[inline]
    pub(crate) const fn may_escape(self) -> bool {
        self.may_escape
    }

    /// The text as it was captured.
    #[inline]
    pub const fn raw(self) -> &'text str {
        self.raw
    }

    /// The decoded text. This allocates only if there is an escape. Invalid UTF-8 becomes U+FFFD.
    #[inline]
    pub fn decode(self) -> Cow<'text, str> {
        if self.may_escape { escape::decode(self.raw) } else { Cow::Borrowed(self.raw) }
    }
}

impl fmt::Debug for Encoded<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Encoded").field(&self.raw).finish()
    }
}

impl fmt::Display for Encoded<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.decode())
    }
}

impl PartialEq for Encoded<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.decode() == other.decode()
    }
}

impl Eq for Encoded<'_> {}

impl PartialEq<str> for Encoded<'_> {
    fn eq(&self, other: &str) -> bool {
        self.decode() == other
    }
}

impl PartialEq<&str> for Encoded<'_> {
    fn eq(&self, other: &&str) -> bool {
        self == *other
    }
}
