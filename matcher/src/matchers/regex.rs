//! The regular-expression matcher.

use super::custom::Decoded;
use crate::matcher::{MISS, Matcher};
use crate::shape::Form;
use crate::value::Text;
use alloc::format;
use alloc::string::{String, ToString};
use core::fmt;
use regex_automata::meta::Regex;
use regex_automata::{Anchored, Input};

/// Why [`regex`] refused a pattern.
///
/// ```
/// let error = pathrail_matcher::regex("(a)(b)").unwrap_err();
/// assert!(error.to_string().contains("2 capture groups"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InvalidRegex {
    pattern: String,
    reason: String,
}

impl fmt::Display for InvalidRegex {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "invalid regex `{}`: {}", self.pattern, self.reason)
    }
}

impl core::error::Error for InvalidRegex {}

/// Matches a regular expression at the start of the current, decoded segment.
///
/// It extracts the pattern's one capture group, or the whole match if there is none. A group that
/// takes no part gives empty text. It never matches in front of a slash. The syntax is that of the
/// `regex` crate, so `\d` and `\w` cover all of Unicode.
///
/// # Errors
/// If the pattern is malformed or has more than one capture group.
///
/// # Examples
/// ```
/// let build = pathrail_matcher::regex("b([0-9]+)")?;
/// assert_eq!(build.match_whole("b123").unwrap().0, "123");
/// assert_eq!(build.match_whole("ab123"), None);
/// # Ok::<(), pathrail_matcher::InvalidRegex>(())
/// ```
#[doc(alias = "Regex")]
pub fn regex(pattern: impl AsRef<str>) -> Result<Matcher<(Text,)>, InvalidRegex> {
    let pattern = pattern.as_ref();
    let invalid = |reason| InvalidRegex { pattern: pattern.into(), reason };
    let regex = Regex::new(pattern)
        .map_err(|error| invalid(error.syntax_error().map_or_else(|| error.to_string(), ToString::to_string)))?;
    let group = regex.captures_len() - 1;
    if group > 1 {
        return Err(invalid(format!(
            "it has {group} capture groups, but a matcher extracts one; write the others as `(?:…)`"
        )));
    }
    Ok(Matcher::element(Form::Regex(pattern.into()), move |path| {
        if path.starts_with('/') {
            return Err(MISS);
        }
        let segment = Decoded::new(path);
        let mut slots = [None; 4];
        regex
            .search_slots(&Input::new(&*segment.text).anchored(Anchored::Yes), &mut slots[..2 + 2 * group])
            .ok_or(MISS)?;
        let offset = |slot: usize| slots[slot].map_or(0, |offset| offset.get());
        let capture = segment.capture(offset(2 * group)..offset(2 * group + 1));
        segment.rest(offset(1)).zip(capture.map(|text| (text,))).ok_or(MISS)
    }))
}
