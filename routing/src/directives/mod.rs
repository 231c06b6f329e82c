//! The predefined directives, one family a file.

mod body;
mod circuit_breaker;
#[cfg(feature = "decompression")]
mod coding;
mod execution;
mod extract;
mod logging;
mod marshalling;
mod method;
mod misc;
mod negotiation;
mod path;
mod route;
mod timeout;
mod trailing_slash;
mod transform;

pub use body::*;
pub use circuit_breaker::*;
#[cfg(feature = "decompression")]
pub use coding::*;
pub use execution::*;
pub use extract::*;
pub use logging::*;
pub use marshalling::*;
pub use method::*;
pub use misc::*;
pub use negotiation::*;
pub use path::*;
pub use route::*;
pub use timeout::*;
pub use trailing_slash::*;
pub use transform::*;
