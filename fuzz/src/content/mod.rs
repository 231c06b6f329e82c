//! The parsers behind files, ranges, conditions and negotiation, each driven through the public API.

mod conditions;
mod names;
mod negotiation;
mod ranges;

use pathrail::Route;
use pathrail::http::HeaderValue;
use pathrail::testkit::{self, Checked};

/// Gives the input after its first byte to the parser that this byte picks.
pub fn check(bytes: &[u8]) {
    let Some((&choice, input)) = bytes.split_first() else { return };
    let checks = [ranges::check, conditions::check, negotiation::check, names::check];
    checks[usize::from(choice) % checks.len()](input);
}

/// Sends `value` as one field, if HTTP can carry it.
fn send(name: &str, value: &[u8], route: &Route) -> Option<Checked> {
    Some(testkit::get("/").header(name, HeaderValue::from_bytes(value).ok()?).run(route))
}
