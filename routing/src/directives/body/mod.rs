//! The request's body: its size, its coding and its formats.

mod bytes;
#[cfg(feature = "decompression")]
mod decoding;
pub(super) mod marshalling;
mod presence;
#[cfg(any(feature = "csv", feature = "json-stream", feature = "multipart"))]
pub(super) mod streamed;

pub use bytes::*;
#[cfg(feature = "decompression")]
pub use decoding::*;
pub use marshalling::*;
pub use presence::*;
