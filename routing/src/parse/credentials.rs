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
#[inline]
pub(crate) fn find<'head>(headers: &'head HeaderMap, scheme: &str) -> Option<&'head [u8]> {
    headers.get_all(AUTHORIZATION).into_iter().find_map(|field| {
        let (found, rest) = field.as_bytes().trim_ascii().split_at_checked(scheme.len())?;
        let is_same = found == scheme.as_bytes() || found.eq_ignore_ascii_case(scheme.as_bytes());
        (is_same && rest.first().is_none_or(u8::is_ascii_whitespace)).then(|| rest.trim_ascii_start())
    })
}

/// A scheme in lower case. The common ones need no allocation.
pub(crate) fn normal_scheme(scheme: &str) -> Cow<'_, str> {
    let common = ["basic", "bearer"].into_iter().find(|common| common.eq_ignore_ascii_case(scheme));
    common.map_or_else(|| to_lower_case(scheme), Cow::Borrowed)
}

/// The `user:password` in Basic credentials. Clients that ignore the challenge's charset send Latin-1.
///
/// Neither half may hold a control character (RFC 7617, section 2).
pub(crate) fn decode_basic(encoded: &str) -> Option<String> {
    let bytes = BASE64.decode(encoded).ok().filter(|bytes| !bytes.iter().any(u8::is_ascii_control))?;
    Some(String::from_utf8(bytes).unwrap_or_else(|error| error.into_bytes().into_iter().map(char::from).collect()))
}
