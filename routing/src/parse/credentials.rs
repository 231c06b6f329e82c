//! The `Authorization` header.

use super::to_lower_case;
use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use http::HeaderMap;
use http::header::AUTHORIZATION;
use std::borrow::Cow;

const BASE64: GeneralPurpose = GeneralPurpose::new(
    &base64::alphabet::STANDARD,
    GeneralPurposeConfig::new().with_decode_padding_mode(DecodePaddingMode::Indifferent),
);

/// The scheme of each `Authorization` field, and what follows it.
pub(crate) fn all(headers: &HeaderMap) -> impl Iterator<Item = (&[u8], &[u8])> {
    headers.get_all(AUTHORIZATION).into_iter().map(|field| {
        let field = field.as_bytes().trim_ascii();
        let (scheme, rest) = field.split_at(field.iter().position(u8::is_ascii_whitespace).unwrap_or(field.len()));
        (scheme, rest.trim_ascii_start())
    })
}

/// What follows `scheme` in the first field of that scheme.
pub(crate) fn find<'head>(headers: &'head HeaderMap, scheme: &str) -> Option<&'head [u8]> {
    all(headers).find(|(found, _)| found.eq_ignore_ascii_case(scheme.as_bytes())).map(|(_, rest)| rest)
}

/// A scheme in lower case. The common ones need no allocation.
pub(crate) fn normal_scheme(scheme: &str) -> Cow<'_, str> {
    let common = ["basic", "bearer"].into_iter().find(|common| common.eq_ignore_ascii_case(scheme));
    common.map_or_else(|| to_lower_case(scheme), Cow::Borrowed)
}

/// The `user:password` in Basic credentials. Clients that ignore the challenge's charset send Latin-1.
pub(crate) fn decode_basic(encoded: &str) -> Option<String> {
    let bytes = BASE64.decode(encoded).ok()?;
    Some(String::from_utf8(bytes).unwrap_or_else(|error| error.into_bytes().into_iter().map(char::from).collect()))
}
