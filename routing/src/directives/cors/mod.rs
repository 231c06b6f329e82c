//! Which other origins a browser may let read the answers (the Fetch standard's CORS protocol).

mod directive;
mod origins;
mod settings;

pub use directive::cors;
pub use settings::Cors;
