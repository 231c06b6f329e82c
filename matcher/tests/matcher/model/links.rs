//! Generates values for links, and turns them into the types that `link` takes.

use super::Source;
use super::node::Value;
use super::paths::word;
use super::tokens::{Token, chars, decode, spell};
use pathrail_matcher::value::{Group, Kind, List, Optional, Rest, Texts, Values};
use pathrail_matcher::{LinkValue, LinkValues, Text, UriPath, UriPathBuf, Uuid};

/// Whether `link` is an RFC 3986 `path-absolute` without dot segments, which clients and servers leave alone.
pub fn survives_a_request(link: &str) -> bool {
    link.starts_with('/')
        && !link.starts_with("//")
        && link.chars().all(|c| c.is_ascii_alphanumeric() || "/%-._~!$&'()*+,;=:@".contains(c))
        && link.split('%').skip(1).all(|after| after.bytes().take(2).filter(u8::is_ascii_hexdigit).count() == 2)
        && link.split('/').all(|segment| ![".", ".."].contains(&&*decode(segment)))
}

/// A kind of value.
pub trait Linkable: Kind + Sized {
    type Typed: LinkValue<Self>;
    fn any(source: &mut Source) -> Value;
    fn typed(value: &Value) -> Self::Typed;
}

/// A tuple of them.
pub trait Linkables: Values + Sized {
    type Typed: LinkValues<Self>;
    fn any(source: &mut Source) -> Vec<Value>;
    fn typed(values: &[Value]) -> Self::Typed;
}

impl Linkables for () {
    type Typed = ();

    fn any(_: &mut Source) -> Vec<Value> {
        vec![]
    }

    fn typed(_: &[Value]) {}
}

impl<K: Linkable> Linkables for (K,) {
    type Typed = K::Typed;

    fn any(source: &mut Source) -> Vec<Value> {
        vec![K::any(source)]
    }

    fn typed(values: &[Value]) -> Self::Typed {
        K::typed(&values[0])
    }
}

impl<K: Linkable, L: Linkable> Linkables for (K, L) {
    type Typed = (K::Typed, L::Typed);

    fn any(source: &mut Source) -> Vec<Value> {
        vec![K::any(source), L::any(source)]
    }

    fn typed(values: &[Value]) -> Self::Typed {
        (K::typed(&values[0]), L::typed(&values[1]))
    }
}

macro_rules! linkable {
    ($($kind:ty: $typed:ty, $variant:ident, |$source:ident| $any:expr, |$value:ident| $convert:expr;)*) => {$(
        impl Linkable for $kind {
            type Typed = $typed;

            fn any($source: &mut Source) -> Value {
                Value::$variant($any)
            }

            fn typed(value: &Value) -> $typed {
                let Value::$variant($value) = value else { panic!("{value:?} is of another kind") };
                $convert
            }
        }
    )*};
}
linkable! {
    Text: String, Text, |source| word(source), |text| text.clone();
    i32: i32, Int, |source| source.pick(&[1, 0, 2, 12, 255, -1, i32::MAX, i32::MIN]).into(), |number| *number as i32;
    u8: u8, Int, |source| source.byte().into(), |number| *number as u8;
    Uuid: Uuid, Int, |source| i128::from_le_bytes([(); 16].map(|()| source.byte())),
        |bits| Uuid::from_u128(bits.cast_unsigned());
    f64: f64, Float, |source| any_float(source).to_bits(), |bits| f64::from_bits(*bits);
    Rest: UriPathBuf, Path, |source| source.several(3, |source| chars(&word(source))).join(&Token::Slash),
        |tokens| UriPath::new(&spell(tokens, &mut Source::new(&[]))).into();
}

fn any_float(source: &mut Source) -> f64 {
    let arbitrary = f64::from_le_bytes([(); 8].map(|()| source.byte()));
    source.pick(&[1.5, -0.0, 7.0, 5e-324, f64::MAX, f64::NAN, f64::NEG_INFINITY, arbitrary])
}

/// Implements [`Linkable`] for an option or a list of up to `$most` `$member`s.
macro_rules! collections {
    ($($kind:ty: $typed:ty, $member:ty, $most:literal, $gather:ident;)*) => {$(linkable! {
        $kind: $typed, Many, |source| source.several($most, <$member as Linkables>::any),
            |members| members.iter().map(|values| <$member as Linkables>::typed(values)).$gather();
    })*};
}
collections! {
    Option<i32>: Option<i32>, (i32,), 1, next;
    Optional<Text>: Option<String>, (Text,), 1, next;
    Optional<Group<(Text, i32)>>: Option<(String, i32)>, (Text, i32), 1, next;
    Vec<i32>: Vec<i32>, (i32,), 3, collect;
    Vec<Option<i32>>: Vec<Option<i32>>, (Option<i32>,), 3, collect;
    List<Text>: Vec<String>, (Text,), 3, collect;
    List<Group<(Text, i32)>>: Vec<(String, i32)>, (Text, i32), 3, collect;
    Texts: Vec<String>, (Text,), 3, collect;
}
