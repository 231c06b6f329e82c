//! Runs a property on inputs from proptest. The tests of the crate `pathrail` use this too.
//!
//! An input is the bytes behind a [`Source`], as it is for the fuzzers. The seed is fixed and no file is written.
//! To search further, set `PROPTEST_RNG_SEED`, or raise `PROPTEST_CASES`.

mod choices;

use super::Source;
use choices::Choices;
use proptest::test_runner::{Config, RngAlgorithm, RngSeed, TestError, TestRunner, contextualize_config};
use std::cell::RefCell;

const SHRINKING_MILLISECONDS: u32 = 20_000;

/// Runs `property` on `cases` inputs of `size` bytes, and gives its results.
///
/// # Panics
/// If the property does. The panic is the property's own, on the shrunk input.
pub fn for_all<T>(cases: u32, size: usize, property: impl Fn(&mut Source) -> T) -> Vec<T> {
    let results = RefCell::new(Vec::new());
    if let Some(bytes) = counter_example(cases, size, |source| results.borrow_mut().push(property(source))) {
        eprintln!("the input, shrunk from {size} bytes: {bytes:?}");
        property(&mut Source::new(&bytes));
        panic!("the property failed on this input, but not when it ran again");
    }
    results.into_inner()
}

/// The shrunk input on which `property` panics, if there is one.
pub fn counter_example(cases: u32, size: usize, property: impl Fn(&mut Source)) -> Option<Vec<u8>> {
    let config = contextualize_config(Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        // The default is slow in a debug build.
        rng_algorithm: RngAlgorithm::XorShift,
        failure_persistence: None,
        max_shrink_iters: u32::MAX - 1,
        max_shrink_time: SHRINKING_MILLISECONDS,
        ..Config::default()
    });
    let outcome = TestRunner::new(config).run(&Choices { size }, |bytes| {
        property(&mut Source::new(&bytes));
        Ok(())
    });
    match outcome {
        Ok(()) => None,
        Err(TestError::Fail(_, bytes)) => Some(bytes),
        Err(TestError::Abort(reason)) => panic!("{reason}"),
    }
}
