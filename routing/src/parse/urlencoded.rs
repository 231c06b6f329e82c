//! `a=1&b=2`: a query, or the body of a form.

use super::split_once;
use crate::message::charset::windows_1252;
use percent_encoding::percent_decode;
use std::borrow::Cow;
use std::fmt;

/// What the decoded bytes mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    Utf8,
    Windows1252,
}

/// The names and values in `data`, in order. A name without `=` has an empty value.
pub(crate) fn pairs(data: &[u8], encoding: Encoding) -> impl Iterator<Item = (Piece<'_>, Piece<'_>)> {
    data.split(|&byte| byte == b'&').filter(|pair| !pair.is_empty()).map(move |pair| {
        let (name, value) = split_once(pair, b'=').unwrap_or((pair, b""));
        (Piece { raw: name, encoding }, Piece { raw: value, encoding })
    })
}

/// A name or a value that has not been decoded yet.
#[derive(Clone, Copy)]
pub(crate) struct Piece<'data> {
    raw: &'data [u8],
    encoding: Encoding,
}

impl<'data> Piece<'data> {
    pub(crate) fn is_empty(self) -> bool {
        self.raw.is_empty()
    }

    /// Whether it decodes to `text`. This never allocates.
    pub(crate) fn is(self, text: &str) -> bool {
        match self.encoding {
            Encoding::Windows1252 => self.bytes().map(windows_1252).eq(text.chars()),
            Encoding::Utf8 if self.is_plain() => self.raw == text.as_bytes(),
            Encoding::Utf8 => self.bytes().eq(text.bytes()),
        }
    }

    /// The text, which is borrowed unless decoding changes it. Invalid UTF-8 becomes U+FFFD.
    pub(crate) fn decode(self) -> Result<Cow<'data, str>, BadEscape> {
        let is_hex = |offset: usize| self.raw.get(offset).is_some_and(u8::is_ascii_hexdigit);
        match (0..self.raw.len())
            .find(|&offset| self.raw[offset] == b'%' && !(is_hex(offset + 1) && is_hex(offset + 2)))
        {
            Some(offset) => Err(BadEscape { offset }),
            None => Ok(self.decode_leniently()),
        }
    }

    /// Like [`decode`](Self::decode), but a malformed escape stands for itself.
    pub(crate) fn decode_leniently(self) -> Cow<'data, str> {
        match self.encoding {
            Encoding::Windows1252 if !(self.is_plain() && self.raw.is_ascii()) => {
                self.bytes().map(windows_1252).collect()
            }
            _ if self.is_plain() => String::from_utf8_lossy(self.raw),
            _ => {
                let mut bytes = Vec::with_capacity(self.raw.len());
                bytes.extend(self.bytes());
                String::from_utf8(bytes).unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into()).into()
            }
        }
    }

    fn is_plain(self) -> bool {
        !self.raw.iter().any(|byte| matches!(byte, b'%' | b'+'))
    }

    fn bytes(self) -> impl Iterator<Item = u8> {
        let words = self.raw.split(|&byte| byte == b'+');
        words.flat_map(|word| [b' '].into_iter().chain(percent_decode(word))).skip(1)
    }
}

/// A `%` without its two hex digits.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BadEscape {
    offset: usize,
}

impl fmt::Display for BadEscape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the percent escape at byte {} lacks its two hex digits; write a percent sign as %25", self.offset)
    }
}
