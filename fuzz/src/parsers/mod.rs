//! The parsers of text that comes from outside, each driven through the public API against a simple model.

mod cookies;
mod credentials;
mod query;
mod record;
mod target;
mod template;

use pathrail::http::HeaderValue;
use pathrail::testkit::{self, Checked};
use pathrail::{Rejection, Route};

/// Gives the input after its first byte to the parser that this byte picks.
pub fn check(bytes: &[u8]) {
    let Some((&choice, input)) = bytes.split_first() else { return };
    let checks = [target::check, template::check, query::check, cookies::check, credentials::check, record::check];
    checks[usize::from(choice) % checks.len()](input);
}

/// Whether each `%` has its two hex digits.
fn has_whole_escapes(raw: &str) -> bool {
    raw.split('%').skip(1).all(|after| after.get(..2).is_some_and(|hex| hex.chars().all(|c| c.is_ascii_hexdigit())))
}

/// Sends each line of `input` as a field of that name, if HTTP can carry them all.
fn send_fields(name: &str, input: &[u8], route: &Route) -> Option<Checked> {
    let mut fields = input.split(|&byte| byte == b'\n');
    let request = fields
        .try_fold(testkit::get("/"), |request, field| Some(request.header(name, HeaderValue::from_bytes(field).ok()?)));
    Some(request?.run(route))
}

/// Bytes as the characters of the same numbers, so that a model can use the methods of `str` and lose nothing.
fn latin1(bytes: &[u8]) -> String {
    bytes.iter().copied().map(char::from).collect()
}

/// The bytes that [`latin1`] was given, as UTF-8.
fn utf8(latin1: &str) -> Option<String> {
    String::from_utf8(latin1.chars().map(|c| c as u8).collect()).ok()
}

/// How a request ended.
#[derive(Clone, Debug, PartialEq)]
enum Outcome {
    Text(String),
    Missing,
    Malformed,
}

impl Outcome {
    /// Takes a rejection that does not pass `is_missing` for a complaint about the form.
    fn of(answer: &Checked, is_missing: impl Fn(&Rejection) -> bool) -> Self {
        if answer.handled() {
            return Self::Text(answer.text().into());
        }
        assert!(answer.status().is_client_error(), "{answer:?}");
        match answer.rejections() {
            [only] if is_missing(only) => Self::Missing,
            [_] => Self::Malformed,
            others => panic!("{others:?} is not one rejection"),
        }
    }
}
