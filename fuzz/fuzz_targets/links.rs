//! A link survives a request unchanged, and matches back to the values that built it.
#![no_main]

use pathrail_fuzz::model::{Source, properties};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    properties::link_routes_back(&mut Source::new(bytes));
});
