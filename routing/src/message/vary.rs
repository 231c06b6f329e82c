//! The `Vary` header.

use http::header::{Entry, VARY};
use http::{HeaderMap, HeaderValue};

/// Tells caches that a response depends on the request's header `name`, unless it says so already.
///
/// The result is one field, because some caches read no more.
#[inline]
pub(crate) fn add(headers: &mut HeaderMap, name: HeaderValue) {
    let mut fields = match headers.entry(VARY) {
        Entry::Vacant(place) => {
            place.insert(name);
            return;
        }
        Entry::Occupied(fields) => fields,
    };
    let mut merged = Vec::with_capacity(64);
    for member in fields.iter().flat_map(|field| field.as_bytes().split(|&byte| byte == b',')).map(<[u8]>::trim_ascii) {
        if member == b"*" || member.eq_ignore_ascii_case(name.as_bytes()) {
            return;
        }
        if !member.is_empty() {
            merged.extend_from_slice(member);
            merged.extend_from_slice(b", ");
        }
    }
    merged.extend_from_slice(name.as_bytes());
    fields.insert(HeaderValue::from_bytes(&merged).expect("it is made of header values"));
}
