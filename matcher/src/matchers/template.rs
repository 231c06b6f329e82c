//! Matchers from templates such as `/repos/{owner}/{repo}`.

use super::segment::{remaining_path, segment, segment_with_suffix};
use crate::matcher::{MISS, Matcher};
use crate::shape::{Part, Shape};
use crate::text::escape;
use crate::value::stack::Stack;
use crate::value::{Kind, Texts};
use alloc::string::String;
use core::fmt;
use nom::Parser;
use nom::bytes::complete::take_till;
use nom::character::complete::char;
use nom::combinator::opt;
use nom::sequence::delimited;

/// Why [`template`] refused its text.
///
/// ```
/// let error = pathrail_matcher::template("/a/{b").unwrap_err();
/// assert_eq!(error.offset(), 3);
/// assert!(error.to_string().contains("no partner"));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InvalidTemplate {
    template: String,
    offset: usize,
    reason: &'static str,
}

impl InvalidTemplate {
    /// The byte of the template at which the fault starts.
    pub fn offset(&self) -> usize {
        self.offset
    }
}

impl fmt::Display for InvalidTemplate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "invalid template {:?} at byte {}: {}", self.template, self.offset, self.reason)
    }
}

impl core::error::Error for InvalidTemplate {}

/// Makes a matcher from a template at run time. It extracts one value, the [`Captures`](crate::Captures).
///
/// | Syntax | Matches |
/// |---|---|
/// | `{name}` | one non-empty segment |
/// | `v{name}.json` | a segment with that prefix and suffix, and something between |
/// | `{*name}` | all that is left, even nothing; it must come last |
///
/// Other text is literal and may hold percent-escapes; write a brace as `%7B` or `%7D`. A leading
/// slash is the one that `path`, `/` and [`PathTable`](crate::PathTable) would add, so it is never doubled.
///
/// # Errors
/// If a brace has no partner, a capture has no name, a segment has two captures, or `{*name}` is not last.
///
/// # Examples
/// ```
/// let file = pathrail_matcher::template("/repos/{repo}/{*file}")?;
/// let (captures,) = file.match_whole("/repos/pathrail/src/lib.rs").unwrap();
/// assert!(captures.iter().eq(["pathrail", "src/lib.rs"]));
/// assert!(file.match_whole("/repos").is_none());
/// # Ok::<(), pathrail_matcher::InvalidTemplate>(())
/// ```
pub fn template(text: impl AsRef<str>) -> Result<Matcher<(Texts,)>, InvalidTemplate> {
    let text = text.as_ref();
    let shape = parse(text).map_err(|(rest, reason)| InvalidTemplate {
        template: text.into(),
        offset: text.len() - rest.len(),
        reason,
    })?;
    let parts = shape.clone();
    let matcher = Matcher::new(shape, move |path| {
        let mut stack = Stack::default();
        let rest = parts.apply(path, &mut stack).ok_or(MISS)?;
        Ok((rest, (Texts::load(&mut stack.reader()).ok_or(MISS)?,)))
    });
    Ok(matcher.rooted(text.starts_with('/')))
}

/// Reads a template. An error gives the text from the fault onwards, and the reason.
fn parse(mut rest: &str) -> Result<Shape, (&str, &'static str)> {
    let mut shape = Shape::default();
    loop {
        let (prefix, at_capture) = literal(rest);
        if !prefix.is_empty() {
            let text = escape::decode(prefix).into();
            shape.parts.push(Part::Literal { text, spelling: prefix.contains(['%', ' ']).then(|| prefix.into()) });
        }
        rest = at_capture;
        if rest.starts_with(['{', '}']) {
            rest = capture(rest, &mut shape)?;
        }
        let Some(next) = rest.strip_prefix('/') else { break };
        shape.parts.push(Part::Slash);
        rest = next;
    }
    shape.parts.push(Part::Count(shape.captures().count()));
    Ok(shape)
}

fn literal(text: &str) -> (&str, &str) {
    text.split_at(text.find(['{', '}', '/']).unwrap_or(text.len()))
}

/// Reads a capture and the rest of its segment.
fn capture<'t>(text: &'t str, shape: &mut Shape) -> Result<&'t str, (&'t str, &'static str)> {
    const UNPAIRED: &str = "this brace has no partner in its segment";
    let name = take_till::<_, _, ()>(|c| matches!(c, '{' | '}' | '/'));
    let (after, (star, name)) =
        delimited(char('{'), (opt(char('*')), name), char('}')).parse(text).map_err(|_| (text, UNPAIRED))?;
    let (suffix, rest) = literal(after);
    let mut capture = match (star, rest.chars().next()) {
        _ if name.is_empty() => return Err((text, "this capture has no name")),
        (Some(_), _) if !after.is_empty() => return Err((after, "nothing may follow a `{*name}` capture")),
        (Some(_), _) => remaining_path().named(name).shape,
        (None, Some('{')) => return Err((rest, "a segment may hold only one capture")),
        (None, Some('}')) => return Err((rest, UNPAIRED)),
        (None, _) if suffix.is_empty() => segment().named(name).shape,
        (None, _) => segment_with_suffix(escape::decode(suffix)).named(name).shape,
    };
    if let Some(element) = capture.last_capture().filter(|_| !suffix.is_empty()) {
        element.spelling = Some(suffix.into());
    }
    shape.parts.extend(capture.parts);
    Ok(rest)
}
