//! The values that a link is written from.

use crate::text::{Captures, Encoded, UriPath, UriPathBuf};
use crate::value::{Group, Kind, List, Optional, Rest, Text, Texts, Values};
use alloc::borrow::Cow;
use alloc::vec;
use alloc::vec::Vec;
use core::any::Any;

/// A value without its static type. No other crate can name it, which seals the traits here.
#[derive(Debug)]
pub enum Given<'a> {
    /// Decoded text.
    Text(Cow<'a, str>),
    Path(UriPath<'a>),
    Owned(&'a dyn Any),
    /// The members of an option, a list or a template's captures.
    Many(Vec<Given<'a>>),
    /// The values of a member that has several.
    Group(Vec<Given<'a>>),
}

/// A type that [`Matcher::link`](crate::Matcher::link) takes for a value of kind `K`. This trait is sealed.
///
/// | Kind | Pass |
/// |---|---|
/// | an owned `T: PartialEq` | `T`, `&T` |
/// | [`Text`] | `&str`, `String` or any other `AsRef<str>`; [`Encoded`] |
/// | [`Rest`] | [`UriPath`], [`UriPathBuf`]; or decoded text, in which each `/` separates |
/// | [`Texts`] | an array, slice or `Vec` of texts; [`Captures`]; `()` if the template has no capture |
/// | [`Optional<K>`], [`List<K>`], [`Group`] | an `Option`; an array, slice or `Vec`; a tuple |
#[diagnostic::on_unimplemented(
    message = "a link cannot take `{Self}` for the value `{K}`",
    note = "pass `Text` as `&str` or `String`, and any other value `T` as `T` or `&T`, which must be `PartialEq`"
)]
pub trait LinkValue<K: Kind> {
    #[doc(hidden)]
    fn given(&self) -> Given<'_>;
    #[doc(hidden)]
    fn equal(&self, parsed: K::At<'_>) -> bool;
}

/// One [`LinkValue`] for each of the values `V`: `()`, one value alone, or a tuple. This trait is sealed.
#[diagnostic::on_unimplemented(
    message = "a link cannot take `{Self}` for the values `{V}`",
    note = "pass `()` for no values, one value alone, or a tuple with one member for each",
    note = "pass `Text` as `&str` or `String`, and any other value `T` as `T` or `&T`, which must be `PartialEq`"
)]
pub trait LinkValues<V: Values> {
    #[doc(hidden)]
    fn given(&self) -> Vec<Given<'_>>;
    #[doc(hidden)]
    fn equal(&self, parsed: V::At<'_>) -> bool;
}

macro_rules! values {
    ($([$($generics:tt)*] $type:ty => $kind:ty, |$this:ident, $parsed:ident| $given:expr, $equal:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> LinkValue<$kind> for $type {
            fn given(&self) -> Given<'_> {
                let $this = self;
                $given
            }

            fn equal(&self, $parsed: <$kind as Kind>::At<'_>) -> bool {
                let $this = self;
                $equal
            }
        }
    )*};
}
values! {
    [T: PartialEq + Send + 'static] T => T, |value, parsed| Given::Owned(value), *value == parsed;
    [T: PartialEq + Send + 'static] &T => T, |value, parsed| Given::Owned(*value), **value == parsed;
    [S: AsRef<str>] S => Text, |text, parsed| Given::Text(text.as_ref().into()), parsed == text.as_ref();
    [] Encoded<'_> => Text, |text, parsed| Given::Text(text.decode()), *text == parsed;
    [S: AsRef<str>] S => Rest, |text, parsed|
        Given::Text(text.as_ref().into()), parsed.segments().eq(text.as_ref().split('/'));
    [] UriPath<'_> => Rest, |path, parsed| Given::Path(*path), *path == parsed;
    [] UriPathBuf => Rest, |path, parsed| Given::Path(path.as_path()), path.as_path() == parsed;
    [] Captures<'_> => Texts, |texts, parsed|
        Given::Many(texts.iter().map(|text| Given::Text(text.decode())).collect()), *texts == parsed;
    [] () => Texts, |_none, parsed| Given::Many(Vec::new()), parsed.is_empty();
    [K: Kind, A: LinkValue<K>] Option<A> => Optional<K>, |option, parsed|
        many(option.as_slice()), all_equal(option.as_slice(), parsed.into_iter());
}

macro_rules! lists {
    ($([$($generics:tt)*] $list:ty),*) => {$(values! {
        [K: Kind, A: LinkValue<K>, $($generics)*] $list => List<K>, |list, parsed|
            many(&list[..]), all_equal(&list[..], parsed.into_iter());
        [A: LinkValue<Text>, $($generics)*] $list => Texts, |list, parsed|
            many::<Text, A>(&list[..]), all_equal::<Text, A>(&list[..], parsed.iter());
    })*};
}
lists!([const N: usize] [A; N], [const N: usize] &[A; N], [] &[A], [] Vec<A>, [] &Vec<A>);

fn many<K: Kind, A: LinkValue<K>>(members: &[A]) -> Given<'_> {
    Given::Many(members.iter().map(A::given).collect())
}

fn all_equal<'p, K: Kind, A: LinkValue<K>>(members: &[A], parsed: impl ExactSizeIterator<Item = K::At<'p>>) -> bool {
    members.len() == parsed.len() && members.iter().zip(parsed).all(|(member, parsed)| member.equal(parsed))
}

#[diagnostic::do_not_recommend]
impl LinkValues<()> for () {
    fn given(&self) -> Vec<Given<'_>> {
        Vec::new()
    }

    fn equal(&self, (): ()) -> bool {
        true
    }
}

#[diagnostic::do_not_recommend]
impl<K: Kind, A: LinkValue<K>> LinkValues<(K,)> for A {
    fn given(&self) -> Vec<Given<'_>> {
        vec![LinkValue::given(self)]
    }

    fn equal(&self, (parsed,): <(K,) as Values>::At<'_>) -> bool {
        LinkValue::equal(self, parsed)
    }
}

macro_rules! tuples {
    ($kind:ident $arg:ident) => {};
    ($kind:ident $arg:ident $($more:ident)*) => {
        tuple!($kind $arg $($more)*);
        tuples!($($more)*);
    };
}

macro_rules! tuple {
    ($($kind:ident $arg:ident)*) => {
        #[diagnostic::do_not_recommend]
        #[allow(non_snake_case)]
        impl<$($kind: Kind, $arg: LinkValue<$kind>,)*> LinkValues<($($kind,)*)> for ($($arg,)*) {
            fn given(&self) -> Vec<Given<'_>> {
                let ($($arg,)*) = self;
                vec![$(LinkValue::given($arg)),*]
            }

            fn equal(&self, ($($kind,)*): <($($kind,)*) as Values>::At<'_>) -> bool {
                let ($($arg,)*) = self;
                $(LinkValue::equal($arg, $kind))&&*
            }
        }

        values! {
            [$($kind: Kind, $arg: LinkValue<$kind>,)*] ($($arg,)*) => Group<($($kind,)*)>, |group, parsed|
                Given::Group(LinkValues::<($($kind,)*)>::given(group)),
                LinkValues::<($($kind,)*)>::equal(group, parsed);
        }
    };
}
tuples!(K1 A1 K2 A2 K3 A3 K4 A4 K5 A5 K6 A6 K7 A7 K8 A8 K9 A9 K10 A10 K11 A11 K12 A12);
