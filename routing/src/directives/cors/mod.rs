//! Which other origins a browser may let read the answers (the Fetch standard's CORS protocol).
//!
//! tower-http's `Cors` cannot reject, and takes every OPTIONS for a preflight.

mod directive;
mod origins;
mod settings;

pub use directive::cors;
pub use settings::Cors;
