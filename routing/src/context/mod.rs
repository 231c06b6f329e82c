//! A request as routes see it.

#[cfg(feature = "multipart")]
mod body_identity;
mod body_memo;
mod connection;
mod exchange;
mod method;
mod request_body;
mod request_context;
mod secret;
mod timeout;
mod value;

pub use connection::Connection;
pub(crate) use exchange::Exchange;
pub(crate) use method::{MethodClass, MethodSet};
pub(crate) use request_body::RequestBody;
pub use request_context::RequestContext;
pub use secret::{Secret, SecretText};
pub(crate) use timeout::{TimeoutChange, request_timeout, timeout_response};
pub use value::Context;
