//! When a result counts as the recorded one. Akka re-encodes paths and words its texts differently.

use percent_encoding::percent_decode_str;
use serde_json::{Value, json};

pub fn matches_agree(path: &str, expected: &Value, actual: &Value) -> bool {
    if expected.is_null() || actual.is_null() {
        return expected == actual;
    }
    let meaning = |found: &Value| json!([{ "raw": found[0] }, found[1]]);
    let mut raw_texts = Vec::new();
    collect(&meaning(actual), &mut |value| raw_texts.extend(value["raw"].as_str().map(str::to_owned)));
    decode_raw(&meaning(expected)) == decode_raw(&meaning(actual)) && raw_texts.iter().all(|raw| path.ends_with(raw))
}

pub fn responses_agree(ast: &Value, expected: &Value, actual: &Value) -> bool {
    let mut names = ["allow", "location", "www-authenticate"].map(String::from).to_vec();
    collect(ast, &mut |node| {
        if node[0] == "respond_with_header" {
            names.push(text(&node[1]).to_lowercase());
        }
    });
    (&expected[0], &expected[1]) == (&actual[0], &actual[1])
        && names.iter().all(|name| header_meanings(&expected[2], name) == header_meanings(&actual[2], name))
        && bodies_agree(&expected[3], text(&actual[3]))
}

fn bodies_agree(expected: &Value, body: &str) -> bool {
    let parsed = || serde_json::from_str::<Value>(body).unwrap_or_default();
    let meaning = |report: &Value| decode_raw(&json!([report[0], report[1], { "raw": report[2] }]));
    match expected {
        Value::Null => true,
        Value::String(text) => text == body,
        Value::Object(_) => {
            parsed()["rejection"].as_str().is_some_and(|body| bodies_agree(&expected["rejection"], body))
        }
        report => meaning(report) == meaning(&parsed()),
    }
}

fn header_meanings(headers: &Value, name: &str) -> Vec<Value> {
    let named = headers.as_array().unwrap().iter().filter(|pair| text(&pair[0]).eq_ignore_ascii_case(name));
    let meanings = named.map(|pair| text(&pair[1])).map(|value| match name {
        "location" => location_meaning(value),
        "allow" | "www-authenticate" => value.replace('"', "").split(',').map(str::trim).collect(),
        _ => value.into(),
    });
    meanings.collect()
}

/// The decoded path and query. Akka's redirects name the host, and ours do not.
fn location_meaning(location: &str) -> Value {
    let uri: pathrail::http::Uri = location.parse().unwrap();
    let pairs = uri.query().unwrap_or_default().split('&').filter(|pair| !pair.is_empty());
    let pairs = pairs.map(|pair| pair.replace('+', " ").splitn(2, '=').map(decode).collect::<Value>());
    json!([segments(uri.path()), pairs.collect::<Value>()])
}

/// Replaces the text of each `{"raw": text}` by its decoded segments.
fn decode_raw(value: &Value) -> Value {
    match (value, value["raw"].as_str()) {
        (Value::Array(items), _) => items.iter().map(decode_raw).collect(),
        (_, Some(raw)) => json!({ "raw": segments(raw) }),
        _ => value.clone(),
    }
}

/// Shows `visit` a value and all that its arrays hold.
fn collect(value: &Value, visit: &mut dyn FnMut(&Value)) {
    visit(value);
    value.as_array().into_iter().flatten().for_each(|item| collect(item, visit));
}

fn segments(path: &str) -> Value {
    path.split('/').map(decode).collect()
}

fn decode(raw: &str) -> String {
    percent_decode_str(raw).decode_utf8_lossy().into_owned()
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}
