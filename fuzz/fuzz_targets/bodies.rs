//! A multipart, JSON or CSV body that arrives in pieces is read as its model reads it whole.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| pathrail_fuzz::bodies::check(bytes));
