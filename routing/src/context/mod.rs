//! A request as routes see it.

mod activity;
#[cfg(feature = "multipart")]
mod body_identity;
mod body_memo;
mod budget;
mod connection;
mod exchange;
#[cfg(feature = "multipart")]
mod holding;
mod host;
#[cfg(feature = "layer")]
mod last_call;
#[cfg(feature = "layer")]
mod lent_body;
mod method;
mod original_uri;
mod request_body;
mod request_context;
mod secret;
mod template;
mod timeout;
mod value;

pub(crate) use budget::Budget;
pub use connection::Connection;
pub(crate) use exchange::Exchange;
#[cfg(feature = "multipart")]
pub(crate) use holding::Holding;
pub(crate) use method::{MethodClass, MethodSet};
pub use original_uri::OriginalUri;
pub(crate) use request_body::RequestBody;
pub use request_context::RequestContext;
pub use secret::{Secret, SecretText};
pub(crate) use template::{Eventual, Template, TemplateEnd, Trail};
pub(crate) use timeout::Timeout;
pub use value::Context;
