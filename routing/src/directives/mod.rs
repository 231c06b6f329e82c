//! The predefined directives, one family a file.

mod attribute;
mod body;
mod circuit_breaker;
#[cfg(feature = "decompression")]
mod coding;
mod cookie;
mod execution;
mod extract;
mod fields;
mod form_field;
mod header;
mod host;
mod logging;
mod marshalling;
mod method;
mod misc;
mod mount;
mod negotiation;
mod parameter;
mod path;
#[cfg(feature = "form")]
mod record;
mod respond_with;
mod route;
mod scheme;
mod security;
#[cfg(feature = "cookie")]
mod set_cookie;
mod timeout;
mod trailing_slash;
mod transform;

pub use attribute::*;
pub use body::*;
pub use circuit_breaker::*;
#[cfg(feature = "decompression")]
pub use coding::*;
pub use cookie::*;
pub use execution::*;
pub use extract::*;
pub use form_field::*;
pub use header::*;
pub use host::*;
pub use logging::*;
pub use marshalling::*;
pub use method::*;
pub use misc::*;
pub use mount::*;
pub use negotiation::*;
pub use parameter::*;
pub use path::*;
#[cfg(feature = "form")]
pub use record::*;
pub use respond_with::*;
pub use route::*;
pub use scheme::*;
pub use security::*;
#[cfg(feature = "cookie")]
pub use set_cookie::*;
pub use timeout::*;
pub use trailing_slash::*;
pub use transform::*;
