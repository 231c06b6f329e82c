//! `Authorization` fields, through the Basic and bearer directives.

use super::{Outcome, latin1, send_fields, utf8};
use pathrail::prelude::*;
use pathrail::rejection::{AuthenticationFailed, Credentials};
use std::sync::LazyLock;

const BLANKS: [char; 2] = [' ', '\t'];

/// What `read` makes of the text after `scheme`, in the first field of that scheme.
fn model(fields: &str, scheme: &str, read: fn(&str) -> Option<String>) -> Outcome {
    let trimmed = fields.split('\n').map(|field| field.trim_matches(BLANKS));
    let mut split = trimmed.map(|field| field.split_once(BLANKS).unwrap_or((field, "")));
    match split.find(|(found, _)| found.to_ascii_lowercase() == scheme) {
        None => Outcome::Missing,
        Some((_, "")) => Outcome::Malformed,
        Some((_, rest)) => read(rest.trim_start_matches(BLANKS)).map_or(Outcome::Malformed, Outcome::Text),
    }
}

/// Base64 bit by bit. Padding may be short or absent, and the bits left over must be zeros.
fn base64(text: &str) -> Option<Vec<u8>> {
    const ALPHABET: &str = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    let digits = text.trim_end_matches('=');
    let bits: String = digits.chars().map(|c| Some(format!("{:06b}", ALPHABET.find(c)?))).collect::<Option<_>>()?;
    let (whole, spare) = bits.split_at(bits.len() / 8 * 8);
    let bytes = (0..whole.len()).step_by(8).map(|at| u8::from_str_radix(&whole[at..at + 8], 2).unwrap());
    (spare.len() < 6 && !spare.contains('1') && text.len() <= digits.len().next_multiple_of(4)).then(|| bytes.collect())
}

/// RFC 7617 asks for a colon, and allows no control character.
fn user_and_password(encoded: &str) -> Option<String> {
    let bytes = latin1(&base64(encoded)?);
    let text = utf8(&bytes).unwrap_or(bytes);
    let halves = text.split_once(':').filter(|_| !text.contains(|c: char| c.is_ascii_control()))?;
    Some(format!("{halves:?}"))
}

/// Each line of the input is a field.
pub(super) fn check(input: &[u8]) {
    static BASIC: LazyLock<Route> = LazyLock::new(|| {
        let both = |user: &str, password: Secret| Some(format!("{:?}", (user, password.expose())));
        authenticate_basic("realm", both).handle(|both: String| both)
    });
    static BEARER: LazyLock<Route> = LazyLock::new(|| {
        authenticate_bearer("realm", |token: Secret| Some(token.expose().to_owned())).handle(|token: String| token)
    });

    let is_missing = |rejection: &Rejection| {
        rejection.downcast_ref::<AuthenticationFailed>().expect("no other kind").cause == Credentials::Missing
    };
    let fields = latin1(input);
    for (route, expected) in
        [(&BASIC, model(&fields, "basic", user_and_password)), (&BEARER, model(&fields, "bearer", utf8))]
    {
        let Some(answer) = send_fields("authorization", input, route) else { return };
        assert_eq!(Outcome::of(&answer, is_missing), expected, "{fields:?}");
    }
}
