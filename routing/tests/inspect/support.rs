use pathrail::http::Method;
use pathrail::prelude::*;

/// The method, template and sample of each row of GitHub's API.
pub fn github() -> Vec<[&'static str; 3]> {
    let rows = include_str!("../../../data/route-tables/github.tsv").lines();
    rows.map(|row| row.split('\t').collect::<Vec<_>>().try_into().unwrap()).collect()
}

pub fn table(rows: &[[&str; 3]]) -> Route {
    concat(rows.iter().map(|[name, text, _]| {
        (path(template(text).unwrap()) & method(Method::from_bytes(name.as_bytes()).unwrap())).complete("hit")
    }))
}

/// Ends a directive with a handler that surely answers.
#[track_caller]
pub fn ok<V: pathrail::value::Values>(directive: Directive<V>) -> Route {
    directive.complete("ok")
}
