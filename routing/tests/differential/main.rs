//! The index changes speed, never results: random routes answer alike with it and without it.

mod regressions;
mod routes;
#[path = "../../../matcher/tests/matcher/model/source.rs"]
mod source;

use routes::Tally;
use source::Source;

/// Checks the routes of these seeds. The least counts keep the generators from drifting into misses only.
fn check(seeds: std::ops::Range<u64>) {
    let (mut bytes, mut total) = (vec![0; 4096], Tally::default());
    for seed in seeds {
        fastrand::Rng::with_seed(seed).fill(&mut bytes);
        total += routes::evaluators_agree(&mut Source::new(&bytes));
    }
    let Tally { requests, completed, rejected, failed, with_effects } = total;
    assert!(completed * 4 > requests && with_effects * 4 > requests, "{total:?}");
    assert!(rejected * 12 > requests && failed * 100 > requests, "{total:?}");
}

#[test]
fn the_evaluators_agree() {
    check(0..800);
}

#[test]
fn the_evaluators_agree_on_more_routes() {
    check(800..1600);
}
