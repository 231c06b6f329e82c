//! Matchers of numbers and UUIDs.

use crate::matcher::{MISS, Matcher, Parsed};
use crate::shape::Form;
use crate::text::escape;
use alloc::format;
use alloc::string::ToString;
use nom::Parser;
use nom::combinator::{opt, recognize};
use nom::multi::{fold_many_m_n, many0_count};
use nom::sequence::preceded;
use smallvec::SmallVec;
use uuid::Uuid;

/// A primitive integer type. This trait is sealed.
pub trait Integer: sealed::Digits + Send + 'static {}

mod sealed {
    use core::fmt::{Display, LowerHex};

    pub trait Digits: Copy + Default + PartialOrd + Display + LowerHex + TryFrom<u64> {
        const LARGEST: u128;
        fn push_digit(self, radix: u32, digit: u32) -> Option<Self>;
    }
}

macro_rules! integers {
    ($($integer:ty)*) => {$(
        impl Integer for $integer {}
        impl sealed::Digits for $integer {
            const LARGEST: u128 = Self::MAX as u128;

            #[inline]
            fn push_digit(self, radix: u32, digit: u32) -> Option<Self> {
                self.checked_mul(radix as Self)?.checked_add(digit as Self)
            }
        }
    )*};
}
integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

/// One decoded ASCII character, if `read` makes something of it.
#[inline]
fn ascii<T>(path: &str, read: impl Fn(char) -> Option<T>) -> Parsed<'_, T> {
    let (byte, width) = escape::next_byte(path.as_bytes()).ok_or(MISS)?;
    let value = read(char::from(byte)).ok_or(MISS)?;
    Ok((path.get(width..).ok_or(MISS)?, value))
}

#[inline]
fn digit<const RADIX: u32>(path: &str) -> Parsed<'_, u32> {
    ascii(path, |c| c.to_digit(RADIX))
}

fn symbol(symbols: &'static str) -> impl Fn(&str) -> Parsed<'_, ()> {
    move |path| ascii(path, |c| symbols.contains(c).then_some(()))
}

/// Reads as many unescaped decimal digits as surely fit 64 bits. Gives `None` if they do not fit a `T`.
#[inline(always)]
fn plain_digits<T: Integer>(path: &str) -> Option<(&str, T)> {
    let (mut length, mut total) = (0, 0_u64);
    for digit in path.as_bytes()[..path.len().min(19)].iter().map(|byte| byte.wrapping_sub(b'0')) {
        if digit > 9 {
            break;
        }
        (length, total) = (length + 1, total * 10 + u64::from(digit));
    }
    Some((path.get(length..)?, T::try_from(total).ok()?))
}

fn digits<T: Integer, const RADIX: u32>() -> Matcher<(T,)> {
    Matcher::element(Form::Number { radix: RADIX, max: T::LARGEST }, |path| {
        let (mut rest, mut total) = if RADIX == 10 { plain_digits(path).ok_or(MISS)? } else { (path, T::default()) };
        while let Ok((after, digit)) = digit::<RADIX>(rest) {
            (rest, total) = (after, total.push_digit(RADIX, digit).ok_or(MISS)?);
        }
        if rest.len() < path.len() { Ok((rest, (total,))) } else { Err(MISS) }
    })
    .spelt_by(|&number: &T| match RADIX {
        _ if number < T::default() => Err("takes no negative number"),
        16 => Ok(format!("{number:x}")),
        _ => Ok(number.to_string()),
    })
}

/// Matches leading decimal digits, and extracts them as any integer type.
///
/// There is no sign, and leading zeros are free. A value that does not fit is a miss, not a shorter
/// match. For signed input, use [`parsed`](crate::parsed).
///
/// ```
/// use pathrail_matcher::number;
///
/// assert_eq!(number::<u8>().match_prefix("0255px"), Some(("px", (255,))));
/// assert_eq!(number::<u8>().match_prefix("256"), None);
/// ```
pub fn number<T: Integer>() -> Matcher<(T,)> {
    digits::<T, 10>()
}

/// Like [`number`], for hexadecimal digits of either case without `0x`.
///
/// ```
/// assert_eq!(pathrail_matcher::hex_number::<u16>().match_whole("cAfE"), Some((0xcafe,)));
/// ```
pub fn hex_number<T: Integer>() -> Matcher<(T,)> {
    digits::<T, 16>()
}

/// [`number`] for `i32`.
///
/// ```
/// assert_eq!(pathrail_matcher::int().match_whole("42"), Some((42,)));
/// assert_eq!(pathrail_matcher::int().match_whole("-1"), None);
/// ```
#[doc(alias = "IntNumber", alias = "intValue")]
pub fn int() -> Matcher<(i32,)> {
    number()
}

/// [`number`] for `i64`.
///
/// ```
/// assert_eq!(pathrail_matcher::long().match_whole("4294967296"), Some((1 << 32,)));
/// ```
#[doc(alias = "LongNumber", alias = "longValue")]
pub fn long() -> Matcher<(i64,)> {
    number()
}

/// [`hex_number`] for `i32`.
///
/// ```
/// assert_eq!(pathrail_matcher::hex_int().match_whole("ff"), Some((255,)));
/// assert_eq!(pathrail_matcher::hex_int().match_whole("80000000"), None);
/// ```
#[doc(alias = "HexIntNumber", alias = "hexIntValue")]
pub fn hex_int() -> Matcher<(i32,)> {
    hex_number()
}

/// [`hex_number`] for `i64`.
///
/// ```
/// assert_eq!(pathrail_matcher::hex_long().match_whole("100000000"), Some((1 << 32,)));
/// ```
#[doc(alias = "HexLongNumber", alias = "hexLongValue")]
pub fn hex_long() -> Matcher<(i64,)> {
    hex_number()
}

/// Matches a decimal fraction with an optional sign. It takes no exponent, and no `NaN`.
///
/// ```
/// assert_eq!(pathrail_matcher::double().match_whole("-.5"), Some((-0.5,)));
/// assert_eq!(pathrail_matcher::double().match_prefix("1e5"), Some(("e5", (1.0,))));
/// ```
#[doc(alias = "DoubleNumber")]
pub fn double() -> Matcher<(f64,)> {
    Matcher::element(Form::Double, |path| {
        let run = || many0_count(digit::<10>);
        recognize((opt(symbol("+-")), run(), opt(symbol(".")), run()))
            .map_opt(|raw| {
                let text: SmallVec<[u8; 32]> = percent_encoding::percent_decode_str(raw).collect();
                Some((str::from_utf8(&text).ok()?.parse().ok()?,))
            })
            .parse(path)
    })
    .spelt_by(|number: &f64| number.is_finite().then(|| number.to_string()).ok_or("takes neither NaN nor infinity"))
}

/// Matches a hyphenated UUID in either case.
///
/// ```
/// use pathrail_matcher::{Uuid, uuid};
///
/// assert_eq!(uuid().match_whole("00000000-0000-0000-0000-00000000002A"), Some((Uuid::from_u128(42),)));
/// assert_eq!(uuid().match_whole("0000000000000000000000000000002A"), None);
/// ```
#[doc(alias = "JavaUUID")]
pub fn uuid() -> Matcher<(Uuid,)> {
    Matcher::element(Form::Uuid, |path| {
        if let Some((text, rest)) = path.split_at_checked(36)
            && let Ok(uuid) = Uuid::try_parse(text)
        {
            return Ok((rest, (uuid,)));
        }
        let group = |size| fold_many_m_n(size, size, digit::<16>, || 0, |bits, digit| bits << 4 | u128::from(digit));
        let next = |size| preceded(symbol("-"), group(size));
        (group(8), next(4), next(4), next(4), next(12))
            .map(|(a, b, c, d, e)| (Uuid::from_u128(a << 96 | b << 80 | c << 64 | d << 48 | e),))
            .parse(path)
    })
    .spelt_by(|uuid: &Uuid| Ok(uuid.to_string()))
}
