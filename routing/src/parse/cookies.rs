//! The `Cookie` header.

use super::split_once;
use http::HeaderMap;
use http::header::COOKIE;

/// The value of the first cookie called `name` in any `Cookie` field, without its quotes.
///
/// Each pair stands on its own, so one that is malformed hides no other.
pub(crate) fn find<'head>(headers: &'head HeaderMap, name: &str) -> Option<&'head [u8]> {
    let pairs = headers.get_all(COOKIE).into_iter().flat_map(|field| field.as_bytes().split(|&byte| byte == b';'));
    let (_, value) =
        pairs.filter_map(|pair| split_once(pair, b'=')).find(|(key, _)| key.trim_ascii() == name.as_bytes())?;
    Some(unquoted(value))
}

/// Whether [`find`] gives all of `value`, if that is sent as it is.
#[cfg(feature = "cookie")]
pub(crate) fn is_read_whole(value: &str) -> bool {
    unquoted(value.as_bytes()).len() == value.len()
}

fn unquoted(value: &[u8]) -> &[u8] {
    match value.trim_ascii() {
        [b'"', quoted @ .., b'"'] => quoted,
        value => value,
    }
}
