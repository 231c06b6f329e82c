//! The predefined directives, one family a file.

mod execution;
mod extract;
mod method;
mod path;
mod route;
mod timeout;
mod trailing_slash;
mod transform;

pub use execution::*;
pub use extract::*;
pub use method::*;
pub use path::*;
pub use route::*;
pub use timeout::*;
pub use trailing_slash::*;
pub use transform::*;
