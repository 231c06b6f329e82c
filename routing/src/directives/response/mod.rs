//! What is sent back: its headers, cookies and format.

#[cfg(feature = "conditional")]
mod conditions;
mod empty;
#[cfg(feature = "compression")]
mod encoding;
mod negotiation;
#[cfg(feature = "conditional")]
pub(super) mod ranges;
mod respond_with;
#[cfg(feature = "cookie")]
mod set_cookie;

#[cfg(any(feature = "compression", feature = "decompression"))]
pub use crate::message::Coding;
#[cfg(feature = "conditional")]
pub use crate::message::validators::EntityTag;
#[cfg(feature = "conditional")]
pub use conditions::*;
pub use empty::*;
#[cfg(feature = "compression")]
pub use encoding::*;
pub use negotiation::*;
#[cfg(feature = "conditional")]
pub use ranges::*;
pub use respond_with::*;
#[cfg(feature = "cookie")]
pub use set_cookie::*;
