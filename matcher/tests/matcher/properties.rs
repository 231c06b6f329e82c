//! The model's properties, on seeded input. The least counts keep the generators from drifting into misses only.

use crate::model::{Source, properties};

/// Runs `property` on `seeds` inputs of `size` bytes, and adds up its results.
fn total(seeds: u64, size: usize, property: fn(&mut Source) -> usize) -> usize {
    let mut bytes = vec![0; size];
    let run = |seed| {
        fastrand::Rng::with_seed(seed).fill(&mut bytes);
        property(&mut Source::new(&bytes))
    };
    (0..seeds).map(run).sum()
}

#[test]
fn matchers_agree_with_decoding_first() {
    assert!(total(6000, 1024, properties::matcher_agrees_with_model) > 8000);
}

#[test]
fn escaping_any_character_never_changes_the_decoded_result() {
    assert!(total(3000, 1024, properties::spelling_changes_nothing) > 4000);
}

#[test]
fn a_table_agrees_with_trying_its_rows_in_order() {
    assert!(total(1500, 8192, properties::table_agrees_with_its_rows) > 4000);
}

#[test]
fn a_link_routes_back_to_the_values_that_built_it() {
    assert!(total(6000, 1024, properties::link_routes_back) > 6000);
}
