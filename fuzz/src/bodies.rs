//! The readers of streamed bodies, each driven through the public API against a reader of the whole.

#[path = "../../routing/tests/transfers/multipart/model.rs"]
mod multipart;

use futures_util::{TryStreamExt, stream};
use pathrail::prelude::*;
use serde_json::Value;
use std::convert::Infallible;
use std::sync::LazyLock;

/// The first byte picks the format, the second is the size of the pieces, and the rest is the body.
pub fn check(bytes: &[u8]) {
    match bytes {
        [choice, input @ ..] if choice % 3 == 0 => multipart::check(input),
        [choice, size, body @ ..] if choice % 3 == 1 => json(body, *size),
        [_, size, body @ ..] => csv(body, *size),
        _ => {}
    }
}

/// The values as a JSON array, or the reason for a refusal. Where the body is cut changes only which fault comes first.
fn read(content_type: &str, body: &[u8], size: u8) -> Result<String, String> {
    static ROUTE: LazyLock<Route> = LazyLock::new(|| {
        let [json, csv] =
            [EntityStreamingSupport::json(), EntityStreamingSupport::csv()].map(|one| one.with_max_length(usize::MAX));
        concat([
            as_source_of(json).handle(async |all: EntitySource<Value>| all.try_collect::<Vec<_>>().await.map(Json)),
            as_source_of(csv)
                .handle(async |all: EntitySource<Vec<String>>| all.try_collect::<Vec<_>>().await.map(Json)),
        ])
    });
    let [whole, cut] = [body.len(), size.into()].map(|size| {
        let pieces: Vec<_> = body.chunks(size.max(1)).map(|piece| Ok::<_, Infallible>(piece.to_vec())).collect();
        let request = testkit::post("/").header("content-type", content_type);
        let answer = request.body(Body::from_stream(stream::iter(pieces))).run(&ROUTE);
        assert!(matches!(answer.status().as_u16(), 200 | 400), "{answer:?}");
        if answer.handled() { Ok(answer.text().to_owned()) } else { Err(answer.text().to_owned()) }
    });
    assert_eq!(whole.as_ref().ok(), cut.as_ref().ok(), "{}", body.escape_ascii());
    whole
}

/// The body as text, unless it has a byte-order mark or looks like UTF-16.
fn plain(body: &[u8]) -> Option<&str> {
    str::from_utf8(body).ok().filter(|text| !text.contains(['\u{feff}', '\0']))
}

fn json(body: &[u8], size: u8) {
    let (document, lines) = (read("application/json", body, size), read("application/x-ndjson", body, size));
    // An element may nest one level deeper than an element of an array that is read whole.
    let Some(text) = plain(body).filter(|text| text.matches(['[', '{']).count() < 127) else { return };
    let listed = |values: serde_json::Result<Vec<Value>>| values.ok().map(|values| Value::from(values).to_string());
    if text.trim_start_matches([' ', '\t', '\r', '\n']).starts_with('[') {
        assert_eq!(document.ok(), listed(serde_json::from_str(text)), "{text:?}");
    }
    let filled = text.split(['\r', '\n']).filter(|line| !line.trim_matches([' ', '\t']).is_empty());
    if let Some(expected) = listed(filled.map(serde_json::from_str).collect()) {
        assert_eq!(lines, Ok(expected), "{text:?}");
    }
}

fn csv(body: &[u8], size: u8) {
    let records = read("text/csv", body, size);
    let Some(text) = plain(body).filter(|text| !text.replace(['"', ','], "").starts_with("sep=")) else { return };
    let whole = ::csv::ReaderBuilder::new().has_headers(false).from_reader(body).into_deserialize::<Vec<String>>();
    let expected = whole.collect::<Result<Vec<_>, _>>().ok().map(|rows| Value::from(rows).to_string());
    let has_blank_row =
        text.split(['\r', '\n']).any(|line| !line.is_empty() && line.replace(['"', ','], "").trim().is_empty());
    // The crate skips no blank row, and lets the end of the text close a quote.
    if !has_blank_row && !records.as_ref().is_err_and(|reason| reason.contains("not closed")) {
        assert_eq!(records.ok(), expected, "{text:?}");
    }
}
