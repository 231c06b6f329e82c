//! Readers for the small formats in a request. They work in place, in linear time, and know nothing of routes.

pub(crate) mod authority;
pub(crate) mod comma_separated;
pub(crate) mod cookies;
pub(crate) mod credentials;
#[cfg(any(feature = "csv", feature = "json-stream"))]
pub(crate) mod elements;
#[cfg(feature = "multipart")]
pub(crate) mod multipart;
pub(crate) mod name_index;
#[cfg(feature = "form")]
pub(crate) mod record;
pub(crate) mod scalar;
pub(crate) mod urlencoded;

use std::borrow::Cow;

/// What stands before and after the first `separator`.
fn split_once(bytes: &[u8], separator: u8) -> Option<(&[u8], &[u8])> {
    let position = bytes.iter().position(|&byte| byte == separator)?;
    Some((&bytes[..position], &bytes[position + 1..]))
}

fn to_lower_case(text: &str) -> Cow<'_, str> {
    if text.bytes().any(|byte| byte.is_ascii_uppercase()) { text.to_ascii_lowercase().into() } else { text.into() }
}
