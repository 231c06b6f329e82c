//! The matcher crate, through its public API.

mod allocations;
mod combinators;
mod leaves;
mod links;
mod model;
mod nom_interop;
mod properties;
mod route_tables;
mod runner;
mod table;
mod table_limits;
mod templates;
mod uri_path;

use model::Source;
use pathrail_matcher::Matcher;
use pathrail_matcher::value::Values;

/// Checks a table of paths, each with its unmatched rest and the `Debug` form of its values, or `None` for a miss.
#[track_caller]
fn check<V: Values>(matcher: Matcher<V>, cases: &[(&str, Option<(&str, &str)>)])
where
    for<'p> V::At<'p>: std::fmt::Debug,
{
    for &(path, expected) in cases {
        let actual = matcher.match_prefix(path).map(|(rest, values)| (rest, format!("{values:?}")));
        assert_eq!(actual, expected.map(|(rest, values)| (rest, values.to_owned())), "`{matcher}` on {path:?}");
    }
}
