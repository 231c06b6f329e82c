//! The matcher crate's runner of properties, and its source of choices.

#[path = "../../../matcher/tests/matcher/runner/mod.rs"]
mod runner;
#[allow(dead_code, reason = "no test makes every kind of choice")]
#[path = "../../../matcher/tests/matcher/model/source.rs"]
mod source;

pub use runner::for_all;
pub use source::Source;
