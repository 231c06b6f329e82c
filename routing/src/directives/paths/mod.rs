//! The request's path.

mod matching;
mod trailing_slash;

pub use matching::*;
pub use trailing_slash::*;
