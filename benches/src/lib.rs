//! Benchmarks of pathrail beside its peers.
//!
//! This library holds what the programs in `src/bin` and the criterion benchmarks share. Each
//! program's documentation gives its command and method.

pub mod allocations;
pub mod cli;
pub mod generate;
pub mod lookup;
pub mod race;
pub mod request;
pub mod samples;
pub mod scratch;
pub mod shapes;
pub mod table;
