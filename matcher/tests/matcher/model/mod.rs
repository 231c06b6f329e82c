//! A decode-first model of the matchers, generators of matchers and paths, and the properties that join them.
//!
//! Every choice comes from a [`Source`] of bytes, so the seeded tests and the fuzz targets share all of this.

pub mod links;
pub mod node;
pub mod paths;
pub mod properties;
pub mod sorts;
pub mod source;
pub mod tokens;
pub mod trees;

pub use source::Source;
