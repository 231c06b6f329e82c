//! `Range`, the preconditions, the `Accept` fields and the names of files, each against a simple model.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| pathrail_fuzz::content::check(bytes));
