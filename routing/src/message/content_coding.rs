//! The `Content-Encoding` header.

use super::fields::tokens;
use http::HeaderMap;
use http::header::CONTENT_ENCODING;

/// The codings that were applied to a message's content, in order and in the client's case.
pub(crate) fn applied(headers: &HeaderMap) -> impl Iterator<Item = &[u8]> {
    tokens(headers, CONTENT_ENCODING).filter(|coding| !coding.eq_ignore_ascii_case(b"identity"))
}

/// Whether there is any [`applied`] coding.
#[inline]
pub(crate) fn is_any_applied(headers: &HeaderMap) -> bool {
    headers.contains_key(CONTENT_ENCODING) && applied(headers).next().is_some()
}
