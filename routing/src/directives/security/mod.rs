//! Who sends a request, and what they may do.

mod authentication;
mod authorization;

pub use authentication::*;
pub use authorization::*;
