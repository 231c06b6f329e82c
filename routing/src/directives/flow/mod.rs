//! How a request moves through a route: choices, handlers, time limits and wrappers.

mod circuit_breaker;
mod execution;
mod logging;
mod mount;
mod route;
mod timeout;
mod transform;

pub use circuit_breaker::*;
pub use execution::*;
pub use logging::*;
pub use mount::*;
pub use route::*;
pub use timeout::*;
pub use transform::*;
