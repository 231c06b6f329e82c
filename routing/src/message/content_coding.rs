//! The `Content-Encoding` header.

use http::HeaderMap;
use http::header::CONTENT_ENCODING;

/// The codings that were applied to a message's content, in order and in the client's case.
pub(crate) fn applied(headers: &HeaderMap) -> impl Iterator<Item = &[u8]> {
    let members =
        headers.get_all(CONTENT_ENCODING).into_iter().flat_map(|field| field.as_bytes().split(|&b| b == b','));
    members.map(<[u8]>::trim_ascii).filter(|coding| !coding.is_empty() && !coding.eq_ignore_ascii_case(b"identity"))
}

/// Whether there is any [`applied`] coding.
#[inline]
pub(crate) fn is_any_applied(headers: &HeaderMap) -> bool {
    headers.contains_key(CONTENT_ENCODING) && applied(headers).next().is_some()
}
