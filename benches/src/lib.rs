//! Benchmarks of pathrail beside its peers.
