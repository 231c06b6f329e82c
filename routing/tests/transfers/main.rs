//! Events, streamed JSON and CSV, caching, and uploads.

#[cfg(feature = "cache")]
mod caching;
#[path = "../common/mod.rs"]
mod common;
#[cfg(feature = "csv")]
mod csv;
#[cfg(all(feature = "openapi", feature = "csv", feature = "json-stream", feature = "sse", feature = "cache"))]
mod described;
#[cfg(feature = "sse")]
mod events;
#[cfg(feature = "json-stream")]
mod json;
#[cfg(feature = "multipart")]
mod multipart;
mod support;
