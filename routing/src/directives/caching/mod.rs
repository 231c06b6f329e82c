//! Keeping responses, and answering from them.

mod directives;
mod entry;
mod runs;
mod store;

pub use directives::{always_cache, cache, caching_prohibited};
pub use store::{RouteCache, route_cache};
