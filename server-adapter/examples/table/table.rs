//! Reads a route table, and makes a route of it.

use std::borrow::Cow;
use std::path::Path;

use pathrail::http::header::CONTENT_TYPE;
use pathrail::http::{HeaderValue, Method};
use pathrail::prelude::*;
use pathrail::value::Texts;
use serde::Serialize;

/// One line of a table. Its third field, a sample path, is for clients.
#[derive(Debug)]
pub struct Row {
    pub method: Method,
    pub template: Matcher<(Texts,)>,
}

#[derive(Serialize)]
struct Hit<'request> {
    route: Option<&'request str>,
    captures: Vec<Cow<'request, str>>,
}

/// One branch for each row, in order. A hit answers with its template and its decoded captures.
pub fn route(rows: &[Row]) -> Route {
    concat(
        rows.iter()
            .map(|row| (path(&row.template) & method(row.method.clone()) & extract_request_context()).handle(hit)),
    )
}

fn hit(captures: Captures<'_>, cx: RequestContext<'_>) -> serde_json::Result<Response> {
    let hit = Hit { route: cx.matched_template(), captures: captures.iter().map(Encoded::decode).collect() };
    let mut response = Response::new(serde_json::to_vec(&hit)?.into());
    response.headers_mut().insert(CONTENT_TYPE, HeaderValue::from_static("application/json"));
    Ok(response)
}

/// Reads a file. An error names the file and the line.
pub fn load(file: &Path) -> Result<Vec<Row>, String> {
    let bytes = std::fs::read(file).map_err(|error| format!("cannot read {}: {error}", file.display()))?;
    parse(&bytes).map_err(|error| format!("{}: {error}", file.display()))
}

/// Reads a table as editors and spreadsheets save it: with any line ends, blank lines and a byte-order mark.
pub fn parse(bytes: &[u8]) -> Result<Vec<Row>, String> {
    let text = decode(bytes).replace("\r\n", "\n");
    let lines = (1..).zip(text.split(['\n', '\r'])).filter(|(_, line)| !line.trim().is_empty());
    let rows = lines.map(|(number, line)| parse_row(line).map_err(|error| format!("line {number}: {error}")));
    let rows: Vec<Row> = rows.collect::<Result<_, _>>()?;
    if rows.is_empty() { Err("the table has no rows".to_owned()) } else { Ok(rows) }
}

/// UTF-8, or UTF-16 after its byte-order mark. What is neither becomes U+FFFD, which [`parse_row`] refuses.
fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let utf16 = |bytes: &[u8], unit: fn([u8; 2]) -> u16| {
        let units: Vec<u16> = bytes.chunks(2).map(|pair| pair.try_into().map_or(0xFFFD, unit)).collect();
        String::from_utf16_lossy(&units).into()
    };
    match bytes {
        [0xFF, 0xFE, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xFE, 0xFF, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, rest @ ..] | rest => String::from_utf8_lossy(rest),
    }
}

fn parse_row(line: &str) -> Result<Row, String> {
    if line.contains([char::REPLACEMENT_CHARACTER, '\0']) {
        return Err("this is not UTF-8 text; save the file as UTF-8".to_owned());
    }
    let fields: Vec<&str> = line.trim_end().split('\t').map(|field| unquote(field.trim())).collect();
    let [method, text, sample] = fields[..] else {
        return Err(format!("expected 3 tab-separated fields (method, template, sample path), found {}", fields.len()));
    };
    let method = parse_method(method)?;
    for (what, path) in [("template", text), ("sample path", sample)] {
        if !path.starts_with('/') {
            return Err(format!("the {what} {path:?} does not start with `/`"));
        }
    }
    if text.contains(['?', '#']) {
        return Err(format!("the template {text:?} has a query or a fragment; write `%3F` or `%23` for the character"));
    }
    Ok(Row { method, template: template(text).map_err(|error| error.to_string())? })
}

fn unquote(field: &str) -> &str {
    field.strip_prefix('"').and_then(|inner| inner.strip_suffix('"')).unwrap_or(field)
}

/// Any token is a method, but `get`, `GET.` and `**GET**` would be other ones than `GET`, and are surely slips.
pub fn parse_method(name: &str) -> Result<Method, String> {
    let standard = ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS", "TRACE", "CONNECT"];
    let word = name.trim_matches(|letter: char| !letter.is_alphanumeric());
    if let Some(meant) = standard.into_iter().find(|meant| *meant != name && meant.eq_ignore_ascii_case(word)) {
        return Err(format!("methods are compared exactly: write {meant}, not {name:?}"));
    }
    // `*` is a token too, but would not mean "any method".
    name.parse().ok().filter(|_| !word.is_empty()).ok_or_else(|| format!("{name:?} is not an HTTP method"))
}
