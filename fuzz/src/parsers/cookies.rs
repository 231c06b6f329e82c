//! `Cookie` fields, through the `cookie` directive.

use super::{Outcome, latin1, send_fields, utf8};
use pathrail::prelude::*;
use pathrail::rejection::MissingCookie;
use std::sync::LazyLock;

fn model(fields: &str) -> Outcome {
    const BLANKS: [char; 2] = [' ', '\t'];
    let mut values = fields
        .split(['\n', ';'])
        .filter_map(|pair| pair.trim_matches(BLANKS).strip_prefix("sid")?.trim_start_matches(BLANKS).strip_prefix('='));
    let Some(value) = values.next().map(|value| value.trim_start_matches(BLANKS)) else { return Outcome::Missing };
    let unquoted = value.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    utf8(unquoted.unwrap_or(value)).map_or(Outcome::Malformed, Outcome::Text)
}

/// Each line of the input is a field.
pub(super) fn check(input: &[u8]) {
    static ROUTE: LazyLock<Route> = LazyLock::new(|| cookie("sid").handle(|value: String| value));
    let Some(answer) = send_fields("cookie", input, &ROUTE) else { return };
    let fields = latin1(input);
    assert_eq!(Outcome::of(&answer, Rejection::is::<MissingCookie>), model(&fields), "{fields:?}");
}
