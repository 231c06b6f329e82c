//! The `Range` header (RFC 9110, section 14).
//!
//! `headers::Range` does not clamp to the length, and `http-range-header` refuses overlaps that are merged here.

use super::content_coding;
use super::validators::{is_range_current, only};
use http::HeaderMap;
use http::header::RANGE;
use std::ops::Range;

pub(crate) const MOST_RANGES: usize = 16;

/// Ranges at most this far apart are sent as one, because a part's headers would be longer than the gap.
const LONGEST_GAP: u64 = 80;

/// What to send of some content.
pub(crate) enum Wanted {
    Whole,
    /// At least one range. None is empty, and they are in order and apart.
    Parts(Vec<Range<u64>>),
    Unsatisfiable,
    TooMany,
}

/// What a GET wants of `length` bytes that have the headers `own`.
pub(crate) fn wanted(request: &HeaderMap, own: &HeaderMap, length: u64) -> Wanted {
    let field = only(request, RANGE).filter(|_| is_range_current(request, own));
    match field.and_then(|field| parse(str::from_utf8(field).ok()?, length)) {
        // A client would take the coding for that of the whole multipart body.
        Some(Wanted::Parts(parts)) if parts.len() > 1 && content_coding::applied(own).next().is_some() => Wanted::Whole,
        wanted => wanted.unwrap_or(Wanted::Whole),
    }
}

/// Gives `None` if the field is malformed, or has another unit than bytes.
fn parse(field: &str, length: u64) -> Option<Wanted> {
    let (_, list) = field.split_once('=').filter(|(unit, _)| unit.eq_ignore_ascii_case("bytes"))?;
    let (mut ranges, mut count, mut wants_end) = (Vec::new(), 0, false);
    for member in list.split(',').map(str::trim_ascii).filter(|member| !member.is_empty()) {
        let range = match member.split_once('-')? {
            ("", suffix) => {
                let suffix = number(suffix)?;
                wants_end |= suffix > 0;
                length.saturating_sub(suffix)..length
            }
            (first, "") => number(first)?..length,
            (first, last) => {
                let (first, last) = (number(first)?, number(last)?);
                (first <= last).then_some(first..last.saturating_add(1).min(length))?
            }
        };
        count += 1;
        if count > MOST_RANGES {
            return Some(Wanted::TooMany);
        }
        ranges.extend((!range.is_empty()).then_some(range));
    }
    ranges.sort_unstable_by_key(|range| range.start);
    ranges.dedup_by(|next, kept| {
        let is_near = next.start <= kept.end.saturating_add(LONGEST_GAP);
        if is_near {
            kept.end = kept.end.max(next.end);
        }
        is_near
    });
    Some(match ranges.is_empty() {
        false => Wanted::Parts(ranges),
        // The end of empty content is all of it, which no `Content-Range` can state.
        true if count == 0 || wants_end => Wanted::Whole,
        true => Wanted::Unsatisfiable,
    })
}

/// One that is too large for its type lies past the end of any content, as the largest does.
fn number(digits: &str) -> Option<u64> {
    (!digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit())).then(|| digits.parse().unwrap_or(u64::MAX))
}
