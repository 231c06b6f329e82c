//! The formats that a body can be streamed from.

use crate::message::Type;
use crate::message::media_type::MediaType;
use crate::parse::elements::Framing;
#[cfg(feature = "csv")]
use crate::parse::elements::csv::CsvRecords;
#[cfg(feature = "json-stream")]
use crate::parse::elements::json::JsonValues;
use serde::de::DeserializeOwned;

#[cfg(feature = "json-stream")]
pub(super) const JSON: &str = "application/json";
#[cfg(feature = "json-stream")]
pub(super) const JSON_LINES: &str = "application/x-ndjson";

/// The format that [`as_source_of`](crate::as_source_of) reads, and the limit on one element of it.
///
/// ```
/// # #[cfg(feature = "csv")] {
/// use pathrail::prelude::*;
///
/// let spreadsheet = EntityStreamingSupport::csv().with_header().with_delimiter(';').with_max_length(64 << 10);
/// let rows = as_source_of::<Vec<String>>(spreadsheet);
/// # }
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct EntityStreamingSupport {
    format: Format,
    max_length: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Format {
    #[cfg(feature = "json-stream")]
    Json,
    #[cfg(feature = "json-stream")]
    JsonLines,
    #[cfg(feature = "csv")]
    Csv { has_header: bool, delimiter: u8 },
}

impl EntityStreamingSupport {
    const fn of(format: Format) -> Self {
        Self { format, max_length: 8 << 10 }
    }

    /// The elements of a JSON array, or values that follow each other, from `application/json` or a `+json` type.
    ///
    /// It also takes all that [`json_lines`](Self::json_lines) takes.
    #[cfg(feature = "json-stream")]
    pub const fn json() -> Self {
        Self::of(Format::Json)
    }

    /// One JSON value a line, from `application/x-ndjson` or `application/jsonl`. An array is one value.
    #[cfg(feature = "json-stream")]
    pub const fn json_lines() -> Self {
        Self::of(Format::JsonLines)
    }

    /// The records of `text/csv`, as in RFC 4180. Fields fill a struct, a tuple or a list in order.
    ///
    /// Empty lines are skipped, and every record must have as many fields as the first.
    #[cfg(feature = "csv")]
    pub const fn csv() -> Self {
        Self::of(Format::Csv { has_header: false, delimiter: b',' })
    }

    /// Sets the most bytes of one element or record, in place of 8 KiB.
    #[doc(alias = "maxObjectLength", alias = "maxLineLength")]
    pub const fn with_max_length(self, bytes: usize) -> Self {
        Self { max_length: bytes, ..self }
    }

    /// Takes the first record of CSV for the names of the columns, which then fill a struct or a map by name.
    ///
    /// A `Content-Type` with `header=present` or `header=absent` decides for itself. It has no effect on JSON.
    #[cfg(feature = "csv")]
    pub fn with_header(self) -> Self {
        match self.format {
            Format::Csv { delimiter, .. } => Self { format: Format::Csv { has_header: true, delimiter }, ..self },
            #[cfg(feature = "json-stream")]
            _ => self,
        }
    }

    /// Separates the fields of CSV by `delimiter` in place of a comma.
    ///
    /// A first line such as Excel's `sep=;` decides for itself. It has no effect on JSON.
    ///
    /// # Panics
    /// If it is a quote, a line break or not ASCII.
    #[cfg(feature = "csv")]
    #[track_caller]
    pub fn with_delimiter(self, delimiter: char) -> Self {
        let delimiter = checked_delimiter(delimiter);
        match self.format {
            Format::Csv { has_header, .. } => Self { format: Format::Csv { has_header, delimiter }, ..self },
            #[cfg(feature = "json-stream")]
            _ => self,
        }
    }

    /// The media types that a client is told of, and the type that is written in the first.
    pub(super) fn described<T: 'static>(self) -> (&'static [&'static str], Type) {
        match self.format {
            #[cfg(feature = "json-stream")]
            Format::Json => (&[JSON, JSON_LINES], Type::of::<Vec<T>>()),
            #[cfg(feature = "json-stream")]
            Format::JsonLines => (&[JSON_LINES], Type::of::<T>()),
            #[cfg(feature = "csv")]
            Format::Csv { .. } => (&["text/csv"], Type::of::<T>()),
        }
    }

    /// A reader for a body of this type, unless it is in another format.
    pub(super) fn framing<T: DeserializeOwned>(self, content_type: &str) -> Option<Box<dyn Framing<T>>> {
        let sent = MediaType::parse(content_type)?;
        let is = |name| sent.is_written_in(MediaType::expect(name));
        match self.format {
            #[cfg(feature = "json-stream")]
            Format::Json | Format::JsonLines if is(JSON_LINES) || is("application/jsonl") => {
                Some(Box::new(JsonValues::lines(self.max_length)))
            }
            #[cfg(feature = "json-stream")]
            Format::Json if is(JSON) => Some(Box::new(JsonValues::document(self.max_length))),
            #[cfg(feature = "csv")]
            Format::Csv { has_header, delimiter } if is("text/csv") => {
                let stated = crate::message::media_type::parameter(content_type, "header");
                let says = |word| stated.is_some_and(|stated| stated.eq_ignore_ascii_case(word));
                let has_header = says("present") || (has_header && !says("absent"));
                Some(Box::new(CsvRecords::new(has_header, delimiter, self.max_length)))
            }
            _ => None,
        }
    }
}

#[cfg(feature = "csv")]
#[track_caller]
pub(super) fn checked_delimiter(delimiter: char) -> u8 {
    assert!(crate::parse::elements::csv::can_delimit(delimiter), "{delimiter:?} cannot separate the fields of CSV");
    delimiter as u8
}
