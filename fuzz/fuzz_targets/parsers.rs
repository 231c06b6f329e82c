//! Target normalisation, and the template, query, cookie and credentials parsers, each against a simple model.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| pathrail_fuzz::parsers::check(bytes));
