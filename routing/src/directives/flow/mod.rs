//! How a request moves through a route: choices, handlers, time limits and wrappers.

mod access_log;
mod circuit_breaker;
mod commit;
mod errors;
mod execution;
#[cfg(feature = "layer")]
pub(crate) mod layer;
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
