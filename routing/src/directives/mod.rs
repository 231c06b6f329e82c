//! The predefined directives, one subject a folder. All that is public here is in the prelude.

#[cfg(any(feature = "files", feature = "multipart"))]
mod blocking;
mod body;
#[cfg(feature = "cache")]
mod caching;
#[cfg(feature = "cors")]
mod cors;
mod fields;
#[cfg(feature = "files")]
mod files;
mod flow;
mod head;
mod paths;
mod response;
mod security;
#[cfg(any(feature = "csv", feature = "json-stream", feature = "sse"))]
mod streams;
#[cfg(feature = "multipart")]
mod uploads;
mod values;

pub use body::*;
#[cfg(feature = "cache")]
pub use caching::*;
#[cfg(feature = "cors")]
pub use cors::*;
pub use fields::*;
#[cfg(feature = "files")]
pub use files::*;
pub use flow::*;
pub use head::*;
pub use paths::*;
pub use response::*;
pub use security::*;
#[cfg(any(feature = "csv", feature = "json-stream", feature = "sse"))]
pub use streams::*;
#[cfg(feature = "multipart")]
pub use uploads::*;
pub use values::*;
