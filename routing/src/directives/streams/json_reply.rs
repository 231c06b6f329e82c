//! Replies that write a stream of values as JSON.

use super::items::{Items, streamed_reply, streaming};
use super::rendering::frames;
use super::support::{JSON, JSON_LINES};
use crate::message::{Reply, Response, Responses, Type};
use serde::Serialize;

/// A reply that sends a stream of values as one JSON array, `application/json`.
///
/// After an error the array is not closed, so a client cannot take a part for the whole.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = handle(|| JsonArray::new(futures_util::stream::iter(1..=3)));
/// assert_eq!(testkit::get("/").run(&route).text(), "[1,2,3]");
/// ```
#[doc(alias = "JsonEntityStreamingSupport")]
#[must_use]
pub struct JsonArray<T> {
    items: Items<T>,
}

streamed_reply!(JsonArray<T> of T {});

impl<T: Serialize + 'static> Reply for JsonArray<T> {
    fn into_response(self) -> Response {
        let mut is_open = false;
        let frames = frames(self.items, move |value, frame| {
            let was_open = std::mem::replace(&mut is_open, true);
            let Some(value) = value else {
                frame.extend_from_slice(if was_open { b"]" } else { b"[]" });
                return Ok(());
            };
            frame.push(if was_open { b',' } else { b'[' });
            Ok(serde_json::to_writer(frame, &value)?)
        });
        streaming(JSON, frames)
    }

    fn possible_responses() -> Responses {
        Responses::typed(JSON, Type::borrowing::<Vec<T>>())
    }
}

/// A reply that sends a stream of values as JSON, one a line: `application/x-ndjson`.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = handle(|| JsonLines::new(futures_util::stream::iter(["a", "b"])));
/// assert_eq!(testkit::get("/").run(&route).text(), "\"a\"\n\"b\"\n");
/// ```
#[doc(alias = "ndjson", alias = "jsonl")]
#[must_use]
pub struct JsonLines<T> {
    items: Items<T>,
}

streamed_reply!(JsonLines<T> of T {});

impl<T: Serialize + 'static> Reply for JsonLines<T> {
    fn into_response(self) -> Response {
        let frames = frames(self.items, |value, frame| {
            let Some(value) = value else { return Ok(()) };
            let start = frame.len();
            serde_json::to_writer(&mut *frame, &value)?;
            // A `RawValue` is written as it was read, perhaps over several lines.
            frame[start..].iter_mut().for_each(|byte| *byte = if matches!(byte, b'\r' | b'\n') { b' ' } else { *byte });
            frame.push(b'\n');
            Ok(())
        });
        streaming(JSON_LINES, frames)
    }

    fn possible_responses() -> Responses {
        Responses::typed(JSON_LINES, Type::borrowing::<T>())
    }
}
