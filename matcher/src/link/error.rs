use crate::shape::Shape;
use alloc::string::{String, ToString};
use core::fmt;

/// Why [`Matcher::link`](crate::Matcher::link) wrote no path.
///
/// ```
/// let error = ("users" / pathrail_matcher::int()).link(-1).unwrap_err();
/// assert_eq!(error.to_string(), "cannot link to `users/{int}`: `{int}` takes no negative number");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LinkError {
    matcher: String,
    reason: String,
}

impl LinkError {
    pub(super) fn new(matcher: &Shape, reason: String) -> Self {
        Self { matcher: matcher.to_string(), reason }
    }
}

impl fmt::Display for LinkError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "cannot link to `{}`: {}", self.matcher, self.reason)
    }
}

impl core::error::Error for LinkError {}
