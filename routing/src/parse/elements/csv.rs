//! The records of a CSV text. csv-core splits them, and csv gives their fields to serde.

use super::columns::Columns;
use super::{Fault, Framing, Lines, NOT_UTF_8};
use crate::message::charset::UNMARKED_UTF_16;
use csv::{ByteRecord, StringRecord};
use csv_core::{ReadRecordResult, Reader, ReaderBuilder};
use serde::de::DeserializeOwned;
use std::fmt::Display;

/// What tables are commonly separated by.
const DELIMITERS: [char; 4] = [',', ';', '\t', '|'];

pub(crate) struct CsvRecords {
    reader: Reader,
    delimiter: u8,
    has_header: bool,
    columns: Columns,
    /// How many fields the first record had.
    width: Option<usize>,
    /// The fields of the open record without their quotes, and where each ends. Both have spare room.
    fields: Vec<u8>,
    ends: Vec<usize>,
    open: Progress,
    /// The last record, whose memory the next one uses.
    spare: Option<StringRecord>,
    limit: usize,
    /// The line on which the last record began.
    line: u64,
    lines: Lines,
}

/// How much of the input, of `fields` and of `ends` a record has taken.
#[derive(Default)]
struct Progress {
    input: usize,
    fields: usize,
    ends: usize,
}

pub(crate) fn can_delimit(delimiter: char) -> bool {
    delimiter.is_ascii() && !matches!(delimiter, '"' | '\r' | '\n')
}

impl CsvRecords {
    pub(crate) fn new(has_header: bool, delimiter: u8, limit: usize) -> Self {
        Self {
            reader: ReaderBuilder::new().delimiter(delimiter).build(),
            delimiter,
            has_header,
            columns: Columns::default(),
            width: None,
            fields: vec![0; 256],
            ends: vec![0; 16],
            open: Progress::default(),
            spare: None,
            limit,
            line: 1,
            lines: Lines::default(),
        }
    }

    /// Consumes `input` up to the end of the next record, and tells whether there was one.
    fn split(&mut self, input: &mut &[u8]) -> Result<bool, Fault> {
        if self.open.input == 0 {
            self.lines.skip(input, |byte| matches!(byte, b'\r' | b'\n'));
            self.line = self.lines.current();
        }
        while !input.is_empty() {
            // The line break that ends a record is not counted.
            let allowed = &input[..input.len().min((self.limit - self.open.input).saturating_add(1))];
            let (fields, ends) = (&mut self.fields[self.open.fields..], &mut self.ends[self.open.ends..]);
            let (result, read, written, ended) = self.reader.read_record(allowed, fields, ends);
            self.lines.pass(input, read);
            let open = &mut self.open;
            (open.input, open.fields, open.ends) = (open.input + read, open.fields + written, open.ends + ended);
            match result {
                ReadRecordResult::Record => return Ok(true),
                _ if open.input > self.limit => {
                    return Err(Fault::TooLong {
                        place: format!("the record at line {}", self.line),
                        limit: self.limit,
                    });
                }
                ReadRecordResult::OutputFull => self.fields.resize(self.fields.len() * 2, 0),
                ReadRecordResult::OutputEndsFull => self.ends.resize(self.ends.len() * 2, 0),
                ReadRecordResult::InputEmpty | ReadRecordResult::End => {}
            }
        }
        Ok(false)
    }

    /// The record that has just ended.
    fn take_record(&mut self) -> Result<StringRecord, Fault> {
        let open = std::mem::take(&mut self.open);
        if self.width.is_none() && self.fields[..open.fields].iter().take(2).any(|&byte| byte == 0) {
            return Err(Fault::Malformed(UNMARKED_UTF_16.to_owned()));
        }
        let mut record = self.spare.take().map_or_else(ByteRecord::new, StringRecord::into_byte_record);
        record.clear();
        let mut start = 0;
        for &end in &self.ends[..open.ends] {
            record.push_field(&self.fields[std::mem::replace(&mut start, end)..end]);
        }
        StringRecord::from_byte_record(record).map_err(|_| self.fault(NOT_UTF_8))
    }

    /// The value of a record, unless it only describes the table.
    fn interpret<T: DeserializeOwned>(&mut self, record: &mut StringRecord) -> Result<Option<T>, Fault> {
        if self.line == 1
            && let Some(delimiter) = self.announced_delimiter(record)
        {
            (self.delimiter, self.reader) = (delimiter, ReaderBuilder::new().delimiter(delimiter).build());
            return Ok(None);
        }
        let width = *self.width.get_or_insert(record.len());
        if self.has_header && self.columns.names().is_none() {
            if let Some(hint) = self.other_delimiter(record) {
                return Err(self.fault(hint));
            }
            self.columns.name::<T>(record);
            return Ok(None);
        }
        // Spreadsheets leave rows of nothing but delimiters. One is a value only if the type takes it.
        if record.as_slice().trim_ascii().is_empty() {
            return Ok(if record.len() == width { self.columns.read(record).ok() } else { None });
        }
        if record.len() != width {
            let first = if self.has_header { "the header" } else { "the first record" };
            return Err(self.fault(format_args!("it has {} fields, but {first} has {width}", record.len())));
        }
        self.columns.read(record).map(Some).map_err(|error| self.explain(&error, record))
    }

    /// The delimiter of a line such as `sep=;`, which Excel reads and some programs write.
    fn announced_delimiter(&self, record: &StringRecord) -> Option<u8> {
        match (record.as_slice().strip_prefix("sep=")?.as_bytes(), record.len()) {
            ([], 2) if record[1].is_empty() => Some(self.delimiter),
            (&[delimiter], 1) if DELIMITERS.contains(&delimiter.into()) => Some(delimiter),
            _ => None,
        }
    }

    /// Says so if a record is one field only because something else separates its fields.
    fn other_delimiter(&self, record: &StringRecord) -> Option<String> {
        let expected = char::from(self.delimiter);
        let mut others = DELIMITERS.into_iter().filter(|&other| other != expected && record.len() == 1);
        let found = others.find(|&other| record.as_slice().contains(other))?;
        Some(format!("its fields seem to be separated by {found:?}; separate them by {expected:?}"))
    }

    fn explain(&self, error: &csv::Error, record: &StringRecord) -> Fault {
        if let Some(hint) = self.other_delimiter(record).filter(|_| !self.has_header) {
            return self.fault(hint);
        }
        let csv::ErrorKind::Deserialize { err: error, .. } = error.kind() else { return self.fault(error) };
        let Some(column) = error.field().map(|column| column as usize) else {
            let names = self.columns.names().map(|names| format!("; the header has {:?}", Vec::from_iter(names)));
            return self.fault(format_args!("{}{}", error.kind(), names.unwrap_or_default()));
        };
        let name = self.columns.names().and_then(|header| header.get(column));
        let name = name.map_or_else(|| (column + 1).to_string(), |name| format!("'{name}'"));
        self.fault(format_args!("field {name} is {:?}: {}", record.get(column).unwrap_or_default(), error.kind()))
    }

    fn fault(&self, reason: impl Display) -> Fault {
        Fault::Malformed(format!("line {}: {reason}", self.line))
    }
}

impl<T: DeserializeOwned> Framing<T> for CsvRecords {
    fn read(&mut self, input: &mut &[u8]) -> Result<Option<T>, Fault> {
        while self.split(input)? {
            let mut record = self.take_record()?;
            let value = self.interpret(&mut record)?;
            self.spare = Some(record);
            if value.is_some() {
                return Ok(value);
            }
        }
        Ok(None)
    }

    fn finish(&mut self) -> Result<Option<T>, Fault> {
        // A line break ends the last record, unless it falls inside quotes.
        let value = self.read(&mut &b"\n"[..])?;
        if self.open.input > 0 { Err(self.fault("a quoted field is not closed")) } else { Ok(value) }
    }
}
