//! Text in the charsets that clients send.
//!
//! They are few and need one short table, so the default build does without `encoding_rs`.

use std::borrow::Cow;

#[derive(Clone, Copy)]
pub(crate) enum Charset {
    Utf8,
    Utf16(fn([u8; 2]) -> u16),
    Windows1252,
}

const UTF_16LE: Charset = Charset::Utf16(u16::from_le_bytes);
const UTF_16BE: Charset = Charset::Utf16(u16::from_be_bytes);

/// The labels follow browsers: ISO-8859-1 means its superset windows-1252, and UTF-16 is little-endian.
const LABELS: [(Charset, &[&str]); 4] = [
    (Charset::Utf8, &["utf-8", "utf8", "us-ascii", "ascii", ""]),
    (Charset::Windows1252, &["iso-8859-1", "iso8859-1", "iso_8859-1", "latin1", "latin-1", "windows-1252", "cp1252"]),
    (UTF_16LE, &["utf-16", "utf-16le"]),
    (UTF_16BE, &["utf-16be"]),
];

/// Byte-order marks, each in front of those that it starts with.
pub(super) const MARKS: [(&[u8], &str); 5] = [
    (b"\xef\xbb\xbf", "UTF-8"),
    (b"\xff\xfe\0\0", "UTF-32"),
    (b"\0\0\xfe\xff", "UTF-32"),
    (b"\xff\xfe", "UTF-16LE"),
    (b"\xfe\xff", "UTF-16BE"),
];

/// The reason for a NUL among the first two bytes of JSON or CSV.
#[cfg(any(feature = "csv", feature = "json"))]
pub(crate) const UNMARKED_UTF_16: &str = "it looks like UTF-16 or UTF-32 without a byte-order mark; send UTF-8";

/// The bytes 0x80 to 0x9F of windows-1252. All others are their own code points.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž', '\u{8f}', '\u{90}', '‘', '’',
    '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9d}', 'ž', 'Ÿ',
];

/// Decodes by the byte-order mark, which is dropped, or else by `label`, or else as UTF-8.
///
/// UTF-8 and ASCII are borrowed. The error is a reason for the client.
#[inline]
pub(crate) fn decode<'bytes>(bytes: &'bytes [u8], label: Option<&str>) -> Result<Cow<'bytes, str>, String> {
    match (label, bytes) {
        // No byte-order mark starts with a letter, a digit or a bracket.
        (None, [1..0x80, ..]) if let Ok(text) = str::from_utf8(bytes) => Ok(Cow::Borrowed(text)),
        _ => decode_any(bytes, label),
    }
}

fn decode_any<'bytes>(bytes: &'bytes [u8], label: Option<&str>) -> Result<Cow<'bytes, str>, String> {
    let (mark, label) = marked(bytes).unwrap_or((0, label.unwrap_or_default()));
    let (charset, content) = (labelled(label)?, &bytes[mark..]);
    match charset {
        Charset::Utf16(unit) => {
            let (pairs, odd) = content.as_chunks();
            let text: Option<String> = char::decode_utf16(pairs.iter().copied().map(unit)).map(Result::ok).collect();
            text.filter(|_| odd.is_empty()).map(Cow::Owned).ok_or_else(|| "it is not valid UTF-16".to_owned())
        }
        Charset::Windows1252 if !content.is_ascii() => Ok(content.iter().copied().map(windows_1252).collect()),
        Charset::Utf8 | Charset::Windows1252 => str::from_utf8(content).map(Cow::Borrowed).map_err(|error| {
            let offset = bytes.len() - content.len() + error.valid_up_to();
            format!("it is not valid UTF-8 at byte {offset}; send UTF-8, or name the charset in Content-Type")
        }),
    }
}

/// The length of the byte-order mark that `bytes` start with, and the label that it stands for.
pub(super) fn marked(bytes: &[u8]) -> Option<(usize, &'static str)> {
    MARKS.iter().find(|(mark, _)| bytes.starts_with(mark)).map(|&(mark, label)| (mark.len(), label))
}

pub(crate) fn windows_1252(byte: u8) -> char {
    WINDOWS_1252.get(usize::from(byte.wrapping_sub(0x80))).copied().unwrap_or(byte.into())
}

pub(crate) fn labelled(label: &str) -> Result<Charset, String> {
    let known = LABELS.iter().find(|(_, labels)| labels.iter().any(|known| known.eq_ignore_ascii_case(label)));
    known.map(|&(charset, _)| charset).ok_or_else(|| unsupported(label))
}

fn unsupported(label: &str) -> String {
    format!("the charset {label:?} is not supported; send UTF-8, UTF-16, ISO-8859-1 or windows-1252")
}
