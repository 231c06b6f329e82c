//! Request bodies, replies, and the basic, miscellaneous and logging directives.

mod basic;
mod body;
#[cfg(feature = "decompression")]
mod coding;
#[cfg(feature = "json")]
mod json;
mod logging;
mod misc;
mod mount;
#[cfg(feature = "json")]
mod problem;
mod replies;
mod support;
