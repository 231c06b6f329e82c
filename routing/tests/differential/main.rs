//! The index changes speed, never results: random routes answer alike with it and without it.

#[path = "../common/property.rs"]
mod property;
mod regressions;
mod routes;

use property::{Source, for_all};
use routes::Tally;

/// The least counts keep the generators from drifting into misses only.
#[test]
fn the_evaluators_agree() {
    let mut total = Tally::default();
    for tally in for_all(1600, 4096, routes::evaluators_agree) {
        total += tally;
    }
    let Tally { requests, completed, rejected, failed, with_effects } = total;
    assert!(completed * 4 > requests && with_effects * 4 > requests, "{total:?}");
    assert!(rejected * 12 > requests && failed * 100 > requests, "{total:?}");
}
