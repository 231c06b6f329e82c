//! The reply that writes a stream of values as CSV.

use super::items::{Items, streamed_reply, streaming};
use super::rendering::frames;
use super::support::checked_delimiter;
use crate::message::{Reply, Response, Responses, Type};
use serde::Serialize;
use std::cell::Cell;
use std::io;

const CONTENT_TYPE: &str = "text/csv; charset=utf-8";

/// A reply that sends a stream of structs, tuples or lists as the rows of a `text/csv` table.
///
/// Each row ends in LF, and fields are quoted where they must be. A row that is nested, or has
/// another number of fields than the first, breaks the response off.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = handle(|| Csv::new(futures_util::stream::iter([(1, "Lee, Ann"), (2, "Bo")])));
/// assert_eq!(testkit::get("/").run(&route).text(), "1,\"Lee, Ann\"\n2,Bo\n");
/// ```
#[doc(alias = "CsvEntityStreamingSupport")]
#[must_use]
pub struct Csv<T> {
    items: Items<T>,
    has_header: bool,
    delimiter: u8,
}

streamed_reply!(Csv<T> of T { has_header: false, delimiter: b',' });

impl<T> Csv<T> {
    /// Writes the field names of a struct in front of the first row. A table without rows stays empty.
    pub fn with_header(self) -> Self {
        Self { has_header: true, ..self }
    }

    /// Separates fields by `delimiter` in place of a comma.
    ///
    /// # Panics
    /// If it is a quote, a line break or not ASCII.
    #[track_caller]
    pub fn with_delimiter(self, delimiter: char) -> Self {
        Self { delimiter: checked_delimiter(delimiter), ..self }
    }
}

impl<T: Serialize + 'static> Reply for Csv<T> {
    fn into_response(self) -> Response {
        let mut writer = csv::WriterBuilder::new()
            .has_headers(self.has_header)
            .delimiter(self.delimiter)
            .from_writer(Lent::default());
        let frames = frames(self.items, move |row, frame| {
            let Some(row) = row else { return Ok(()) };
            writer.get_ref().0.set(std::mem::take(frame));
            let written = writer.serialize(row).and_then(|()| Ok(writer.flush()?));
            *frame = writer.get_ref().0.take();
            Ok(written?)
        });
        streaming(CONTENT_TYPE, frames)
    }

    fn possible_responses() -> Responses {
        Responses::typed(CONTENT_TYPE, Type::borrowing::<T>())
    }
}

/// The frame that is being filled. It is in a cell because a CSV writer gives only shared access to its output.
#[derive(Default)]
struct Lent(Cell<Vec<u8>>);

impl io::Write for Lent {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.get_mut().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
