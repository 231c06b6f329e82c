//! Reading header fields that several subjects share.

use http::{HeaderMap, HeaderName};

/// Whether this is a token (RFC 9110, section 5.6.2).
pub fn is_token(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"!#$%&'*+-.^_`|~".contains(&byte))
}

/// The members of a list of tokens, over all the fields of that name. Empty ones are left out.
#[inline]
pub fn tokens(headers: &HeaderMap, name: HeaderName) -> impl Iterator<Item = &[u8]> {
    let members = headers.get_all(name).into_iter().flat_map(|field| field.as_bytes().split(|&byte| byte == b','));
    members.map(<[u8]>::trim_ascii).filter(|member| !member.is_empty())
}

/// What `Content-Length` says.
#[cfg(any(feature = "compression", feature = "conditional"))]
pub(crate) fn stated_length(headers: &HeaderMap) -> Option<u64> {
    headers.get(http::header::CONTENT_LENGTH)?.to_str().ok()?.parse().ok()
}

/// The length of a response's content, by its body or else by `Content-Length`.
#[cfg(any(feature = "compression", feature = "conditional"))]
pub(crate) fn known_length(response: &super::Response) -> Option<u64> {
    http_body::Body::size_hint(response.body()).exact().or_else(|| stated_length(response.headers()))
}

/// Whether a header describes the content, and so cannot stay if that is replaced.
pub(crate) fn is_about_content(name: &HeaderName) -> bool {
    let name = name.as_str();
    matches!(name, "etag" | "transfer-encoding")
        || name.starts_with("content-") && !name.starts_with("content-security")
}
