//! Random route trees: the index and the service against the plain evaluator.
#![no_main]

#[path = "../../routing/tests/differential/routes/mod.rs"]
mod routes;

use pathrail_fuzz::model::Source;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _: routes::Tally = routes::evaluators_agree(&mut Source::new(bytes));
});
