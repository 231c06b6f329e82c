//! Percent-encoded text: reading it in place, and the borrowed types that matchers yield.

mod captures;
mod encoded;
pub(crate) mod escape;
mod uri_path;

pub use captures::Captures;
pub use encoded::Encoded;
pub use uri_path::{PathHead, UriPath, UriPathBuf};
