//! What is sent back: its headers, cookies and format.

mod empty;
mod negotiation;
mod respond_with;
#[cfg(feature = "cookie")]
mod set_cookie;

pub use empty::*;
pub use negotiation::*;
pub use respond_with::*;
#[cfg(feature = "cookie")]
pub use set_cookie::*;
