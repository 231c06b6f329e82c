//! Random route trees and requests, and the property that every evaluator answers them alike.
//!
//! Every choice comes from a `crate::Source` of bytes, so the seeded test and the fuzz target share all of this.

mod build;
mod compare;
mod generate;
mod paths;
mod requests;
mod scope;
mod tree;

pub use compare::{Tally, evaluators_agree};
