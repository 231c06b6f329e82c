//! What several groups of tests use.
#![allow(dead_code, unused_imports, reason = "each group uses a part")]

mod log;
mod streams;

pub use log::logged;
pub use streams::{chunked, drain, pause};
