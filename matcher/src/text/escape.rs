//! Reads percent-escapes in place.
//!
//! Everything here agrees with decoding the text first: a `%` without two hex digits stands for
//! itself, and invalid UTF-8 becomes U+FFFD as in `String::from_utf8_lossy`.

use alloc::borrow::Cow;
use alloc::string::String;
use alloc::vec::Vec;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, PercentEncode};

/// What a path segment must escape: everything but RFC 3986's `pchar`.
const NOT_PCHAR: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'-')
    .remove(b'.')
    .remove(b'_')
    .remove(b'~')
    .remove(b'!')
    .remove(b'$')
    .remove(b'&')
    .remove(b'\'')
    .remove(b'(')
    .remove(b')')
    .remove(b'*')
    .remove(b'+')
    .remove(b',')
    .remove(b';')
    .remove(b'=')
    .remove(b':')
    .remove(b'@');

/// Escapes `text` so that it stays inside one path segment.
pub fn encode_segment(text: &str) -> PercentEncode<'_> {
    percent_encoding::utf8_percent_encode(text, NOT_PCHAR)
}

/// Spells the bytes of a raw segment again, as [`encode_segment`] would.
pub(crate) fn respell(segment: &str) -> String {
    let bytes: Vec<u8> = percent_encoding::percent_decode_str(segment).collect();
    percent_encoding::percent_encode(&bytes, NOT_PCHAR).collect()
}

/// Whether the path `raw` holds only slashes, complete escapes, and characters that need none.
pub(crate) fn is_well_formed(raw: &str) -> bool {
    raw.match_indices('%').all(|(at, _)| escaped_byte(&raw.as_bytes()[at..]).is_some())
        && raw.split(['/', '%']).all(|text| Cow::from(encode_segment(text)) == text)
}

/// The byte that the escape at the start of `raw` stands for.
#[inline]
pub fn escaped_byte(raw: &[u8]) -> Option<u8> {
    let &[b'%', high, low, ..] = raw else { return None };
    let digit = |byte: u8| char::from(byte).to_digit(16);
    Some((digit(high)? * 16 + digit(low)?) as u8)
}

/// The next decoded byte of the current segment, and how many raw bytes spell it.
#[inline]
pub(crate) fn next_byte(raw: &[u8]) -> Option<(u8, usize)> {
    match *raw.first()? {
        b'/' => None,
        b'%' => Some(escaped_byte(raw).map_or((b'%', 1), |byte| (byte, 3))),
        byte => Some((byte, 1)),
    }
}

/// The next decoded character of the current segment, and what follows it.
pub(crate) fn next_char(raw: &str) -> Option<(char, &str)> {
    let mut bytes = [0; 4];
    let mut count = 0;
    while count < 4
        && let Some(byte) = escaped_byte(&raw.as_bytes()[count * 3..])
    {
        bytes[count] = byte;
        count += 1;
    }
    let Some(chunk) = bytes[..count].utf8_chunks().next() else {
        let mut chars = raw.chars();
        return chars.next().filter(|&c| c != '/').map(|c| (c, chars.as_str()));
    };
    Some(match chunk.valid().chars().next() {
        Some(c) => (c, &raw[c.len_utf8() * 3..]),
        None => (char::REPLACEMENT_CHARACTER, &raw[chunk.invalid().len() * 3..]),
    })
}

/// What follows the decoded `text` at the start of the current segment.
#[inline]
pub(crate) fn strip_text<'raw>(raw: &'raw str, text: &str) -> Option<&'raw str> {
    let mut same = 0;
    for (&byte, &expected) in raw.as_bytes().iter().zip(text.as_bytes()) {
        match byte {
            b'%' => return strip_escaped(raw, text),
            b'/' => return None,
            _ if byte != expected => return None,
            _ => same += 1,
        }
    }
    raw.get(same..).filter(|_| same == text.len())
}

fn strip_escaped<'raw>(raw: &'raw str, text: &str) -> Option<&'raw str> {
    text.chars().try_fold(raw, |rest, expected| next_char(rest).and_then(|(c, rest)| (c == expected).then_some(rest)))
}

/// Splits `raw` in front of its first slash.
#[inline]
pub(crate) fn split_segment(raw: &str) -> (&str, &str) {
    raw.split_at(raw.bytes().position(|byte| byte == b'/').unwrap_or(raw.len()))
}

/// The offset in `segment` at which the first `decoded` bytes of its decoded text end.
pub(crate) fn raw_offset(segment: &str, decoded: usize) -> usize {
    let (mut rest, mut seen) = (segment, 0);
    while seen < decoded
        && let Some((c, after)) = next_char(rest)
    {
        seen += c.len_utf8();
        rest = after;
    }
    segment.len() - rest.len()
}

/// Decodes `raw`, allocating only if it holds a `%`.
#[inline]
pub(crate) fn decode(raw: &str) -> Cow<'_, str> {
    if raw.bytes().any(|byte| byte == b'%') { Cow::Owned(decode_copy(raw)) } else { Cow::Borrowed(raw) }
}

fn decode_copy(raw: &str) -> String {
    let mut bytes = Vec::from(raw);
    let len = decode_in_place(&mut bytes);
    bytes.truncate(len);
    String::from_utf8(bytes).unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into_owned())
}

/// Decodes `bytes` into its own start, and gives the decoded length.
pub(crate) fn decode_in_place(bytes: &mut [u8]) -> usize {
    let (mut read, mut written) = (0, 0);
    while let Some(&byte) = bytes.get(read) {
        let (byte, width) = escaped_byte(&bytes[read..]).map_or((byte, 1), |decoded| (decoded, 3));
        bytes[written] = byte;
        (read, written) = (read + width, written + 1);
    }
    written
}
