//! The generators and oracles of the fuzz targets.

pub mod bodies;
pub mod content;
#[path = "../../matcher/tests/matcher/model/mod.rs"]
pub mod model;
pub mod parsers;
