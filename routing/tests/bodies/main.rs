//! Request bodies, and replies.

mod body;
mod budget;
#[cfg(feature = "decompression")]
mod coding;
#[path = "../common/mod.rs"]
mod common;
mod emptiness;
#[cfg(feature = "json")]
mod json;
#[cfg(feature = "decompression")]
#[path = "../common/property.rs"]
mod property;
mod replies;
