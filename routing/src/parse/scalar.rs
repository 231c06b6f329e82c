//! One value of a query or a form, as a Rust type.

use std::any::{Any, TypeId};
use std::borrow::Cow;
use std::fmt::Display;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr};
use std::num::NonZero;
use std::str::FromStr;

/// The most values that are collected. Each takes far more memory than the two bytes that can spell it.
pub(crate) const MOST_VALUES: usize = 100_000;

/// Reads a boolean in any of its usual spellings.
pub(crate) fn boolean(text: &str) -> Result<bool, &'static str> {
    let is_among = |words: [&str; 4]| words.iter().any(|word| word.eq_ignore_ascii_case(text));
    match text {
        _ if is_among(["true", "1", "on", "yes"]) => Ok(true),
        _ if is_among(["false", "0", "off", "no"]) => Ok(false),
        _ => Err("expected true, false, 1, 0, yes, no, on or off"),
    }
}

/// Reads a `T` by its `FromStr`, except that a `bool` is any [`boolean`]. The error is a reason for the client.
#[inline]
pub(crate) fn parse<T: FromStr<Err: Display> + 'static>(text: &str) -> Result<T, Cow<'static, str>> {
    let mut parsed = None::<T>;
    if let Some(slot) = (&mut parsed as &mut dyn Any).downcast_mut::<Option<bool>>() {
        *slot = Some(boolean(text)?);
    }
    parsed.map_or_else(|| text.parse().map_err(|error: T::Err| error.to_string().into()), Ok)
}

/// Whether `T` is known to be parsed without any of the user's code.
pub(crate) fn is_standard<T: 'static>() -> bool {
    macro_rules! is_among {
        ($($type:ty),*) => { [$(TypeId::of::<$type>()),*].contains(&TypeId::of::<T>()) };
    }
    is_among!(u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize, f32, f64, bool, char, String)
        || is_among!(NonZero<u8>, NonZero<u16>, NonZero<u32>, NonZero<u64>, NonZero<usize>)
        || is_among!(IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, pathrail_matcher::Uuid)
}
