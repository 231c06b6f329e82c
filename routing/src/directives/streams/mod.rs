//! Bodies that are sequences of values: server-sent events, JSON and CSV.

#[cfg(feature = "csv")]
mod csv_reply;
#[cfg(feature = "sse")]
mod event;
#[cfg(feature = "sse")]
mod event_stream;
mod items;
#[cfg(feature = "json-stream")]
mod json_reply;
mod rendering;
#[cfg(any(feature = "csv", feature = "json-stream"))]
mod source;
#[cfg(any(feature = "csv", feature = "json-stream"))]
mod support;

#[cfg(feature = "csv")]
pub use csv_reply::Csv;
#[cfg(feature = "sse")]
pub use event::ServerSentEvent;
#[cfg(feature = "sse")]
pub use event_stream::EventStream;
#[cfg(feature = "json-stream")]
pub use json_reply::{JsonArray, JsonLines};
#[cfg(any(feature = "csv", feature = "json-stream"))]
pub use source::{EntitySource, as_source_of};
#[cfg(any(feature = "csv", feature = "json-stream"))]
pub use support::EntityStreamingSupport;
