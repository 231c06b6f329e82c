//! The request's method, host, headers and peer.

mod client_ip;
mod cookie;
pub(super) mod header;
mod host;
mod method;
mod scheme;

pub use client_ip::*;
pub use cookie::*;
pub use header::*;
pub use host::*;
pub use method::*;
pub use scheme::*;
