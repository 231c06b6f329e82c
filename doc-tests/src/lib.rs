//! Makes a doctest of each Rust block in the README and in `docs/`, as they are and as they were released.
//!
//! The pages lie outside the libraries' packages and use several crates at once, so they are tested here.

include!(concat!(env!("OUT_DIR"), "/pages.rs"));
