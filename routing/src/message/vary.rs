//! The `Vary` header.

use super::fields::tokens;
use http::header::{Entry, VARY};
use http::{HeaderMap, HeaderValue};

/// Tells caches that a response depends on the request's header `name`, unless it says so already.
///
/// The result is one field, because some caches read no more.
#[inline]
pub(crate) fn add(headers: &mut HeaderMap, name: HeaderValue) {
    match headers.entry(VARY) {
        Entry::Vacant(place) => _ = place.insert(name),
        Entry::Occupied(_) => merge(headers, name.as_bytes()),
    }
}

/// Like [`add`], for a name that is taken from a header's value.
pub(crate) fn merge(headers: &mut HeaderMap, name: &[u8]) {
    let mut merged = Vec::with_capacity(64);
    for member in tokens(headers, VARY) {
        if member == b"*" || member.eq_ignore_ascii_case(name) {
            return;
        }
        merged.extend_from_slice(member);
        merged.extend_from_slice(b", ");
    }
    merged.extend_from_slice(name);
    headers.insert(VARY, HeaderValue::from_bytes(&merged).expect("it is made of header values"));
}
