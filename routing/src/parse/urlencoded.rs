//! `a=1&b=2`: a query, or the body of a form.

use crate::message::charset::windows_1252;
use std::borrow::Cow;
use std::fmt;

/// What the decoded bytes mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    Utf8,
    Windows1252,
}

/// The names and values of a query or a form, in order.
///
/// A name without `=` has an empty value, and a pair without a name is skipped.
#[derive(Clone)]
pub(crate) struct Pairs<'data> {
    data: &'data [u8],
    /// `data` if it is known to be text, so that its pieces need no check. Otherwise it is empty.
    text: &'data str,
    encoding: Encoding,
    offset: usize,
}

impl<'data> Pairs<'data> {
    #[inline]
    pub(crate) fn of_text(text: &'data str) -> Self {
        Self { data: text.as_bytes(), text, encoding: Encoding::Utf8, offset: 0 }
    }

    #[inline]
    pub(crate) fn of_bytes(data: &'data [u8], encoding: Encoding) -> Self {
        Self { data, text: "", encoding, offset: 0 }
    }

    /// The same pairs, checked as a whole for being text. That pays if many will be decoded.
    #[inline]
    pub(crate) fn checked(self) -> Self {
        match self.encoding {
            Encoding::Utf8 if self.text.is_empty() => Self { text: str::from_utf8(self.data).unwrap_or(""), ..self },
            _ => self,
        }
    }

    /// How many bytes spell the pairs.
    #[cfg(feature = "form")]
    pub(crate) fn size(&self) -> usize {
        self.data.len()
    }

    /// Where the search for the next pair starts.
    pub(super) fn offset(&self) -> usize {
        self.offset
    }

    pub(super) fn seek(&mut self, offset: usize) {
        self.offset = offset;
    }

    /// Passes over the pairs whose first bytes show that they do not have that name.
    #[inline(always)]
    pub(super) fn skip_to(&mut self, name: &str) {
        while let Some(rest) = self.data.get(self.offset..) {
            let mut wanted = name.bytes();
            let stands_for_itself = |byte: u8| (b','..0x80).contains(&byte) && byte != b'=';
            let differing = rest.iter().find(|&&byte| wanted.next() != Some(byte) || !stands_for_itself(byte));
            if !differing.is_some_and(|&byte| stands_for_itself(byte)) {
                return;
            }
            self.offset += rest.iter().position(|&byte| byte == b'&').unwrap_or(rest.len()) + 1;
        }
    }

    /// Reads up to the next `&`, or `=` if this is a name, and tells whether it was a `=`.
    #[inline(always)]
    fn piece<const NAME: bool>(&mut self) -> (Piece<'data>, bool) {
        let (start, mut end, mut plain) = (self.offset, self.offset, true);
        let has_value = loop {
            let Some(&byte) = self.data.get(end) else { break false };
            // Letters and digits come after every byte that means something here, except for `=`.
            if byte <= b'+' {
                if byte == b'&' {
                    break false;
                }
                plain &= byte != b'%' && byte != b'+';
            } else if NAME && byte == b'=' {
                break true;
            }
            end += 1;
        };
        self.offset = end + 1;
        match self.text.get(start..end) {
            Some(text) if plain => (Piece::Plain(text), has_value),
            _ => (Piece::Raw { raw: &self.data[start..end], encoding: self.encoding, plain }, has_value),
        }
    }
}

impl<'data> Iterator for Pairs<'data> {
    type Item = (Piece<'data>, Piece<'data>);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        while self.offset < self.data.len() {
            let (name, has_value) = self.piece::<true>();
            let value = if has_value { self.piece::<false>().0 } else { Piece::Plain("") };
            if !name.is_empty() {
                return Some((name, value));
            }
        }
        None
    }
}

/// A name or a value that has not been decoded yet.
#[derive(Clone, Copy)]
pub(crate) enum Piece<'data> {
    /// Text that stands for itself.
    Plain(&'data str),
    /// Bytes, which are `plain` if none is a `%` or a `+`.
    Raw { raw: &'data [u8], encoding: Encoding, plain: bool },
}

impl<'data> Piece<'data> {
    #[inline]
    pub(crate) fn is_empty(self) -> bool {
        matches!(self, Self::Plain("") | Self::Raw { raw: [], .. })
    }

    /// Whether it decodes to `text`. This never allocates.
    #[inline]
    pub(crate) fn is(self, text: &str) -> bool {
        match self {
            Self::Plain(plain) => plain == text,
            Self::Raw { raw, encoding: Encoding::Utf8, plain: true } => raw == text.as_bytes(),
            Self::Raw { raw, encoding, .. } => decodes_to(raw, encoding, text),
        }
    }

    /// The text, which is borrowed unless decoding changes it. Invalid UTF-8 becomes U+FFFD.
    #[inline]
    pub(crate) fn decode(self) -> Result<Cow<'data, str>, BadEscape> {
        self.check().map(|()| self.decode_leniently())
    }

    /// Fails if [`decode`](Self::decode) would.
    #[inline]
    pub(crate) fn check(self) -> Result<(), BadEscape> {
        let Self::Raw { raw, plain: false, .. } = self else { return Ok(()) };
        let is_bad = |&(offset, &byte): &(usize, &u8)| byte == b'%' && escaped(&raw[offset + 1..]).is_none();
        raw.iter().enumerate().find(is_bad).map_or(Ok(()), |(offset, _)| Err(BadEscape { offset }))
    }

    /// Like [`decode`](Self::decode), but a malformed escape stands for itself.
    #[inline]
    pub(crate) fn decode_leniently(self) -> Cow<'data, str> {
        match self {
            Self::Plain(text) => Cow::Borrowed(text),
            Self::Raw { raw, encoding, plain } => decoded(raw, encoding, plain),
        }
    }

    /// Folds the ASCII that it decodes to, which is the same in every encoding.
    pub(super) fn fold_ascii<T>(self, start: T, step: impl FnMut(T, u8) -> T) -> T {
        match self {
            Self::Plain(text) => text.bytes().filter(u8::is_ascii).fold(start, step),
            Self::Raw { raw, .. } => unescaped(raw).filter(u8::is_ascii).fold(start, step),
        }
    }
}

fn decodes_to(raw: &[u8], encoding: Encoding, text: &str) -> bool {
    match encoding {
        Encoding::Utf8 => unescaped(raw).eq(text.bytes()),
        Encoding::Windows1252 => unescaped(raw).map(windows_1252).eq(text.chars()),
    }
}

fn decoded(raw: &[u8], encoding: Encoding, plain: bool) -> Cow<'_, str> {
    match encoding {
        Encoding::Windows1252 if !(plain && raw.is_ascii()) => unescaped(raw).map(windows_1252).collect(),
        _ if plain => str::from_utf8(raw).map_or_else(|_| String::from_utf8_lossy(raw), Cow::Borrowed),
        _ => {
            let (mut bytes, mut length) = (raw.to_vec(), 0);
            for (place, byte) in bytes.iter_mut().zip(unescaped(raw)) {
                (*place, length) = (byte, length + 1);
            }
            bytes.truncate(length);
            String::from_utf8(bytes).unwrap_or_else(|error| String::from_utf8_lossy(error.as_bytes()).into()).into()
        }
    }
}

#[inline(always)]
fn unescaped(mut raw: &[u8]) -> impl Iterator<Item = u8> {
    std::iter::from_fn(move || match *raw.split_off_first()? {
        b'+' => Some(b' '),
        b'%' => Some(escaped(raw).inspect(|_| raw = &raw[2..]).unwrap_or(b'%')),
        byte => Some(byte),
    })
}

/// The byte that two leading hex digits spell.
#[inline]
fn escaped(digits: &[u8]) -> Option<u8> {
    let [high, low] = digits.first_chunk()?.map(|digit| char::from(digit).to_digit(16));
    u8::try_from(high? * 16 + low?).ok()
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
