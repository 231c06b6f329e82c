//! Who sends a request, and what they may do.

mod authentication;

pub use authentication::*;
