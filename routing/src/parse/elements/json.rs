//! Finding where each JSON value of a sequence ends. serde_json reads and checks the value itself.
//!
//! Its own stream reader blocks, and does not enter an array.

use super::{Fault, Framing, Lines, NOT_UTF_8};
use crate::message::charset::UNMARKED_UTF_16;
use crate::message::json::parse;
use serde::de::DeserializeOwned;

/// Reads the elements of one array, or values that follow each other.
pub(crate) struct JsonValues {
    place: Place,
    /// The value that has begun, if one has.
    open: Option<Scan>,
    /// What earlier pieces had of that value.
    held: Vec<u8>,
    limit: usize,
    /// How many values have begun, and the line on which the last did.
    count: u64,
    line: u64,
    lines: Lines,
}

/// Where the text is, outside its values.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    Start,
    Sequence,
    /// In a sequence whose values cannot span lines.
    Lines,
    AfterBracket,
    AfterElement,
    AfterComma,
    AfterArray,
}

#[derive(Default)]
struct Scan {
    /// Whether it is a number or a word, which has no closing character.
    is_bare: bool,
    depth: usize,
    in_string: bool,
    after_backslash: bool,
}

impl Scan {
    /// How many bytes of `input` are the rest of the value, if it ends there.
    fn end(&mut self, input: &[u8], is_one_line: bool) -> Option<usize> {
        if self.is_bare {
            return input.iter().position(|&byte| is_blank(byte) || b",[]{}\"".contains(&byte));
        }
        for (at, &byte) in input.iter().enumerate() {
            match byte {
                // A line break cannot stand in a string, so a missing quote does not swallow what follows.
                b'\r' | b'\n' if is_one_line || self.in_string => return Some(at),
                _ if self.after_backslash => self.after_backslash = false,
                b'\\' if self.in_string => self.after_backslash = true,
                b'"' => self.in_string = !self.in_string,
                _ if self.in_string => {}
                b'[' | b'{' => self.depth += 1,
                b']' | b'}' => self.depth = self.depth.saturating_sub(1),
                _ => {}
            }
            if self.depth == 0 && !self.in_string {
                return Some(at + 1);
            }
        }
        None
    }
}

fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\r' | b'\n')
}

impl JsonValues {
    /// For a text that is an array if it starts with `[`, and otherwise a sequence.
    pub(crate) fn document(limit: usize) -> Self {
        Self { place: Place::Start, open: None, held: Vec::new(), limit, count: 0, line: 1, lines: Lines::default() }
    }

    /// For JSON Lines.
    pub(crate) fn lines(limit: usize) -> Self {
        Self { place: Place::Lines, ..Self::document(limit) }
    }

    /// Consumes what stands in front of the next value, and opens that value if `input` reaches it.
    fn seek(&mut self, input: &mut &[u8]) -> Result<(), Fault> {
        while self.open.is_none() {
            self.lines.skip(input, is_blank);
            let Some(&byte) = input.first() else { break };
            self.place = match (self.place, byte) {
                (_, 0) if self.count == 0 => return Err(Fault::Malformed(UNMARKED_UTF_16.to_owned())),
                (Place::Start, b'[') => Place::AfterBracket,
                (Place::AfterBracket | Place::AfterElement, b']') => Place::AfterArray,
                (Place::AfterElement, b',') => Place::AfterComma,
                (Place::AfterElement, _) => return Err(self.unexpected("`,` or `]`", byte)),
                (Place::AfterArray, _) => return Err(self.unexpected("nothing more after the array", byte)),
                (_, b',' | b']' | b'}') => return Err(self.unexpected("a value", byte)),
                (Place::Start | Place::Sequence, _) => self.begin(byte, Place::Sequence),
                (Place::Lines, _) => self.begin(byte, Place::Lines),
                (Place::AfterBracket | Place::AfterComma, _) => self.begin(byte, Place::AfterElement),
            };
            self.lines.pass(input, usize::from(self.open.is_none()));
        }
        Ok(())
    }

    fn begin(&mut self, first: u8, after: Place) -> Place {
        self.open = Some(Scan { is_bare: !matches!(first, b'[' | b'{' | b'"'), ..Scan::default() });
        (self.count, self.line) = (self.count + 1, self.lines.current());
        after
    }

    /// Reads the open value, whose last bytes are `tail`.
    fn close<T: DeserializeOwned>(&mut self, tail: &[u8]) -> Result<Option<T>, Fault> {
        let whole = if self.held.is_empty() {
            tail
        } else {
            self.held.extend_from_slice(tail);
            &self.held
        };
        let value = str::from_utf8(whole)
            .map_err(|_| NOT_UTF_8.to_owned())
            .and_then(|text| parse(text).map_err(|fault| fault.reason));
        self.open = None;
        self.held.clear();
        value.map(Some).map_err(|reason| {
            // serde_json counts lines and columns from the start of the value.
            let is_position = |text: &str| text.split(" column ").all(|number| number.parse::<u64>().is_ok());
            let cause = reason.rsplit_once(" at line ").filter(|(_, position)| is_position(position));
            Fault::Malformed(format!("{}: {}", self.element(), cause.map_or(&*reason, |(cause, _)| cause)))
        })
    }

    fn element(&self) -> String {
        format!("element {} (line {})", self.count, self.line)
    }

    fn unexpected(&self, expected: &str, found: u8) -> Fault {
        let (line, found) = (self.lines.current(), found.escape_ascii());
        let after = if self.count == 0 { String::new() } else { format!(", after element {}", self.count) };
        Fault::Malformed(format!("line {line}{after}: invalid JSON: expected {expected}, found `{found}`"))
    }
}

impl<T: DeserializeOwned> Framing<T> for JsonValues {
    fn read(&mut self, input: &mut &[u8]) -> Result<Option<T>, Fault> {
        self.seek(input)?;
        let Some(scan) = &mut self.open else { return Ok(None) };
        let room = self.limit - self.held.len();
        let end = scan.end(&input[..input.len().min(room.saturating_add(1))], self.place == Place::Lines);
        let length = end.unwrap_or(input.len());
        if length > room {
            return Err(Fault::TooLong { place: self.element(), limit: self.limit });
        }
        let piece = self.lines.pass(input, length);
        if end.is_some() {
            return self.close(piece);
        }
        self.held.extend_from_slice(piece);
        Ok(None)
    }

    fn finish(&mut self) -> Result<Option<T>, Fault> {
        let is_in_array = matches!(self.place, Place::AfterBracket | Place::AfterElement | Place::AfterComma);
        match &self.open {
            // A number at the end of an array that is not closed may have lost digits.
            Some(scan) if !(scan.is_bare && is_in_array) => self.close(&[]),
            _ if is_in_array => Err(Fault::Malformed(format!(
                "line {}: invalid JSON: the text ends before the array's `]`, at element {}",
                self.lines.current(),
                self.count.max(1),
            ))),
            _ => Ok(None),
        }
    }
}
