//! The typed API over the route tree. Its types name only values; all structure is erased at once.

pub(crate) mod adapter;
mod check;
mod default_value;
mod describe;
mod directive;
mod exception_handler;
mod handler;
mod outcome;
mod primitives;
#[cfg(feature = "json")]
mod problem;
mod rejection_handler;
mod reply_to;
mod route;

pub use check::Check;
pub(crate) use check::Refuse;
pub use default_value::DefaultValue;
pub use directive::Directive;
#[cfg(feature = "multipart")]
pub(crate) use directive::copy;
pub(crate) use directive::pop;
pub use exception_handler::ExceptionHandler;
pub use handler::{Fallible, Handler, Start};
pub use outcome::Outcome;
#[cfg(feature = "openapi")]
pub(crate) use outcome::{always_fails, open_answers};
pub use rejection_handler::RejectionHandler;
pub use route::Route;
