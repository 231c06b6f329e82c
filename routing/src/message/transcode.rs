//! Text that arrives in pieces, in the charsets that clients send.

use super::charset::{Charset, MARKS, labelled, marked, windows_1252};
use bytes::Bytes;

/// Turns pieces of text into UTF-8, by the rules of [`decode`](super::charset::decode).
///
/// What is UTF-8 already passes unchecked, so that its reader can name the line of a fault.
pub(crate) struct Transcoder {
    charset: Result<Charset, String>,
    has_begun: bool,
    /// The start of a mark or of a character.
    held: Vec<u8>,
}

impl Transcoder {
    pub(crate) fn new(label: Option<&str>) -> Self {
        Self { charset: labelled(label.unwrap_or_default()), has_begun: false, held: Vec::new() }
    }

    /// The text that is whole after this piece. `None` is the end. The error is a reason for the client.
    pub(crate) fn convert(&mut self, piece: Option<Bytes>) -> Result<Bytes, String> {
        let is_last = piece.is_none();
        let mut bytes = piece.unwrap_or_default();
        if !self.held.is_empty() {
            self.held.extend_from_slice(&bytes);
            bytes = std::mem::take(&mut self.held).into();
        }
        if !self.has_begun {
            if !is_last && MARKS.iter().any(|(mark, _)| mark.len() > bytes.len() && mark.starts_with(&bytes)) {
                self.held = bytes.into();
                return Ok(Bytes::new());
            }
            if let Some((mark, label)) = marked(&bytes) {
                (self.charset, bytes) = (labelled(label), bytes.slice(mark..));
            }
            self.has_begun = true;
        }
        match self.charset.clone()? {
            Charset::Windows1252 if !bytes.is_ascii() => {
                Ok(bytes.iter().copied().map(windows_1252).collect::<String>().into())
            }
            Charset::Utf8 | Charset::Windows1252 => Ok(bytes),
            Charset::Utf16(unit) => {
                let (mut pairs, _) = bytes.as_chunks();
                if let [whole @ .., last] = pairs
                    && (0xd800..0xdc00).contains(&unit(*last))
                {
                    pairs = whole;
                }
                self.held = bytes[pairs.len() * 2..].to_vec();
                let text: Result<String, _> = char::decode_utf16(pairs.iter().copied().map(unit)).collect();
                let text = text.ok().filter(|_| !is_last || self.held.is_empty());
                text.map(Bytes::from).ok_or_else(|| "it is not valid UTF-16".to_owned())
            }
        }
    }
}
