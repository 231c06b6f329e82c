//! The model's properties, on seeded input. The least counts keep the generators from drifting into misses only.

use crate::model::{Source, properties};
use crate::runner::{counter_example, for_all};

fn total(cases: u32, size: usize, property: fn(&mut Source) -> usize) -> usize {
    for_all(cases, size, property).into_iter().sum()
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

#[test]
fn a_failure_is_shrunk_to_the_least_input() {
    let lists = |source: &mut Source| source.several(5, |source| source.several(5, |source| source.below(20)));
    let bytes = counter_example(100, 1024, |source| assert!(lists(source).concat().iter().all(|&number| number < 17)));
    assert_eq!(lists(&mut Source::new(&bytes.unwrap())), [[17]]);
}

#[test]
#[should_panic = "3 is too much"]
fn a_failure_is_reported_by_the_property_itself() {
    for_all(100, 16, |source| {
        let number = source.byte();
        assert!(number < 3, "{number} is too much");
    });
}
