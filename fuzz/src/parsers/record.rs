//! The query as a struct, flattened or not.

use super::query::{decode, pairs, strictly};
use pathrail::http::Uri;
use pathrail::prelude::*;
use serde::Deserialize;
use std::sync::LazyLock;

#[derive(Debug, Deserialize)]
struct Record {
    t: String,
    #[serde(default)]
    n: u8,
    b: Option<bool>,
    #[serde(default)]
    v: Vec<u16>,
}

#[derive(Deserialize)]
struct Flattened {
    #[serde(flatten)]
    record: Option<Record>,
}

fn show(Record { t, n, b, v }: Record) -> String {
    format!("{t:?} {n} {b:?} {v:?}")
}

/// The struct, or `None` if the query must be refused.
fn model(pairs: &[(&str, &str)]) -> Option<Record> {
    let values = |name: &str| -> Option<Vec<String>> {
        pairs.iter().filter(|pair| decode(pair.0) == name).map(|pair| strictly(pair.1)).collect()
    };
    let filled = |name| Some(values(name)?.into_iter().next().filter(|text| !text.is_empty()));
    let boolean = |text: String| match &*text.to_ascii_lowercase() {
        "true" | "1" | "yes" | "on" => Some(true),
        "false" | "0" | "no" | "off" => Some(false),
        _ => None,
    };
    Some(Record {
        t: values("t")?.into_iter().next()?,
        n: filled("n")?.map_or(Some(0), |text| text.parse().ok())?,
        b: filled("b")?.map_or(Some(None), |text| boolean(text).map(Some))?,
        v: values("v")?.iter().filter(|text| !text.is_empty()).map(|text| text.parse().ok()).collect::<Option<_>>()?,
    })
}

pub(super) fn check(input: &[u8]) {
    static PLAIN: LazyLock<Route> = LazyLock::new(|| parameters().handle(show));
    static FLATTENED: LazyLock<Route> =
        LazyLock::new(|| parameters().handle(|outer: Flattened| outer.record.map(show).unwrap_or_default()));

    let Ok(uri) = Uri::try_from([b"/?", input].concat()) else { return };
    let run = |route| {
        let answer = testkit::get(uri.to_string()).run(route);
        assert!(answer.handled() || answer.status().is_client_error(), "{uri}: {answer:?}");
        answer.handled().then(|| answer.text().to_owned())
    };
    let pairs = pairs(uri.query().unwrap_or(""));
    let expected = model(&pairs).map(show);
    assert_eq!(run(&PLAIN), expected, "{uri}");

    // A flattened struct is stricter about repeated names and escapes, and takes `-0` for a number.
    let flattened = run(&FLATTENED);
    let count = |name| pairs.iter().filter(|pair| decode(pair.0) == name).count();
    let is_tame = pairs.iter().all(|pair| strictly(pair.1).is_some_and(|text| !text.starts_with("-0")));
    if is_tame && pairs.len() < 30 && count("t") == 1 && count("n") < 2 && count("b") < 2 {
        assert_eq!(flattened, expected, "{uri}");
    }
}
