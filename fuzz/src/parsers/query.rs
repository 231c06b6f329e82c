//! The query, through the parameter directives.

use super::{Outcome, has_whole_escapes};
use crate::model::tokens;
use pathrail::http::Uri;
use pathrail::prelude::*;
use pathrail::rejection::MissingQueryParam;
use std::sync::LazyLock;

const NAMES: [&str; 4] = ["id", "a b", "é", "%+"];

pub(super) fn decode(raw: &str) -> String {
    tokens::decode(&raw.replace('+', " "))
}

pub(super) fn strictly(raw: &str) -> Option<String> {
    has_whole_escapes(raw).then(|| decode(raw))
}

/// The pairs that have a name, not decoded.
pub(super) fn pairs(query: &str) -> Vec<(&str, &str)> {
    let pairs = query.split('&').map(|pair| pair.split_once('=').unwrap_or((pair, "")));
    pairs.filter(|(name, _)| !name.is_empty()).collect()
}

fn text_or_malformed(text: Option<String>) -> Outcome {
    text.map_or(Outcome::Malformed, Outcome::Text)
}

/// The first value as text, the first as a number, and all values.
fn named_routes(name: &'static str) -> [Route; 3] {
    [
        parameter(name).handle(|text: String| text),
        parameter_as::<i32>(name).handle(|number: i32| number.to_string()),
        repeated_parameter(name).handle(|texts: Vec<&str>| format!("{texts:?}")),
    ]
}

fn named_model(values: &[&str]) -> [Outcome; 3] {
    let number = |raw| Some(strictly(raw)?.parse::<i32>().ok()?.to_string());
    let all: Option<Vec<_>> = values.iter().copied().map(strictly).collect();
    [
        values.first().map_or(Outcome::Missing, |raw| text_or_malformed(strictly(raw))),
        values.first().filter(|raw| !raw.is_empty()).map_or(Outcome::Missing, |raw| text_or_malformed(number(raw))),
        text_or_malformed(all.map(|texts| format!("{texts:?}"))),
    ]
}

pub(super) fn check(input: &[u8]) {
    static NAMED: LazyLock<[[Route; 3]; 4]> = LazyLock::new(|| NAMES.map(named_routes));
    static ALL: LazyLock<Route> =
        LazyLock::new(|| parameter_seq().handle(|pairs: Vec<(&str, &str)>| format!("{pairs:?}")));

    let Ok(uri) = Uri::try_from([b"/?", input].concat()) else { return };
    let run = |route| Outcome::of(&testkit::get(uri.to_string()).run(route), Rejection::is::<MissingQueryParam>);
    let pairs = pairs(uri.query().unwrap_or(""));

    let all: Option<Vec<_>> = pairs.iter().map(|(name, value)| strictly(name).zip(strictly(value))).collect();
    assert_eq!(run(&ALL), text_or_malformed(all.map(|pairs| format!("{pairs:?}"))), "{uri}");
    for (wanted, routes) in NAMES.iter().zip(&*NAMED) {
        let values: Vec<_> = pairs.iter().filter(|(name, _)| decode(name) == *wanted).map(|pair| pair.1).collect();
        assert_eq!(routes.each_ref().map(run), named_model(&values), "{wanted:?} in {uri}");
    }
}
