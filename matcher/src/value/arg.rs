//! The forms in which a function may take one value.
//!
//! A user's type `T` is an argument for the kind `T` alone. That is how the compiler infers the type of
//! `json()` or `number()` from the handler, and a second implementation for all `T` would break it.

use super::kind::{Borrowed, Kind, List, Optional, Rest, Text, Texts};
use crate::text::{Captures, Encoded, UriPath, UriPathBuf};
use alloc::borrow::Cow;
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;

/// Seals a trait that has a constant of this type, which is not public API.
#[derive(Debug)]
pub struct Seal;

/// A type that a function's argument may have when the value is of kind `K`.
///
/// The [module's table](super) lists them.
#[diagnostic::on_unimplemented(
    message = "an argument of type `{Self}` cannot receive the extracted value `{K}`",
    label = "an argument of this function has the wrong type",
    note = "arguments follow the order of extraction, outer directives first",
    note = "take `Text` as `&str`, `String` or `Cow<str>`, `Borrowed<T>` as `&T`, and any other value `T` as `T` or `&T`"
)]
pub trait Arg<K: Kind> {
    #[doc(hidden)]
    const SEAL: Seal;
    /// What must stay alive during the call, such as decoded text.
    #[doc(hidden)]
    type Held<'r>: Send + 'r;
    /// `Self` with the lifetime of the call.
    #[doc(hidden)]
    type Lent<'call>;

    #[doc(hidden)]
    fn hold<'r>(value: K::At<'r>) -> Self::Held<'r>;
    /// Gives `None` only if it is called a second time.
    #[doc(hidden)]
    fn lend<'call, 'r: 'call>(held: &'call mut Self::Held<'r>) -> Option<Self::Lent<'call>>;
}

/// Implements [`Arg`] for a type that is made from the value and moved into the function.
macro_rules! moved {
    ([$($generics:tt)*] $kind:ty => $arg:ty as $lifetime:lifetime $lent:ty, |$value:ident| $convert:expr) => {
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Arg<$kind> for $arg {
            const SEAL: Seal = Seal;
            type Held<$lifetime> = Option<$lent>;
            type Lent<$lifetime> = $lent;

            #[inline]
            fn hold<'r>($value: <$kind as Kind>::At<'r>) -> Self::Held<'r> {
                Some($convert)
            }

            #[inline]
            fn lend<'call, 'r: 'call>(held: &'call mut Self::Held<'r>) -> Option<Self::Lent<'call>> {
                held.take()
            }
        }
    };
}
moved!([T: Send + 'static] T => T as 'a T, |value| value);
moved!([] Text => String as 'a String, |text| text.decode().into_owned());
moved!([] Text => Cow<'_, str> as 'a Cow<'a, str>, |text| text.decode());
moved!([] Text => Encoded<'_> as 'a Encoded<'a>, |text| text);
moved!([] Rest => UriPath<'_> as 'a UriPath<'a>, |path| path);
moved!([] Rest => UriPathBuf as 'a UriPathBuf, |path| path.into());
moved!([] Texts => Captures<'_> as 'a Captures<'a>, |captures| captures);
moved!([] Texts => Vec<String> as 'a Vec<String>, |captures| {
    captures.iter().map(|text| text.decode().into_owned()).collect()
});
moved!([T: Send + Sync + 'static] Borrowed<T> => &T as 'a &'a T, |value| value);
moved!([T: ?Sized + Send + Sync + 'static] Borrowed<Arc<T>> => &T as 'a &'a T, |value| &**value);
moved!([T: Send + Sync + 'static] Borrowed<Vec<T>> => &[T] as 'a &'a [T], |list| list.as_slice());
moved!([] Borrowed<String> => &str as 'a &'a str, |text| text.as_str());

/// Implements [`Arg`] for a reference into what is held during the call.
macro_rules! lent {
    ([$($generics:tt)*] $kind:ty => &$target:ty, in $lifetime:lifetime $held:ty, |$value:ident| $hold:expr) => {
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Arg<$kind> for &$target {
            const SEAL: Seal = Seal;
            type Held<$lifetime> = $held;
            type Lent<'call> = &'call $target;

            #[inline]
            fn hold<'r>($value: <$kind as Kind>::At<'r>) -> Self::Held<'r> {
                $hold
            }

            #[inline]
            fn lend<'call, 'r: 'call>(held: &'call mut Self::Held<'r>) -> Option<Self::Lent<'call>> {
                Some(held)
            }
        }
    };
}
lent!([] Text => &str, in 'a Cow<'a, str>, |text| text.decode());
lent!([] String => &str, in 'a String, |text| text);
lent!([T: Send + 'static] Vec<T> => &[T], in 'a Vec<T>, |list| list);
lent!([T: Send + 'static] T => &T, in 'a T, |value| value);
lent!([T: ?Sized + Send + Sync + 'static] Arc<T> => &T, in 'a Arc<T>, |value| value);

#[diagnostic::do_not_recommend]
impl<K: Kind, A: Arg<K>> Arg<Optional<K>> for Option<A> {
    const SEAL: Seal = Seal;
    type Held<'r> = Option<A::Held<'r>>;
    type Lent<'call> = Option<A::Lent<'call>>;

    fn hold<'r>(value: <Optional<K> as Kind>::At<'r>) -> Self::Held<'r> {
        value.map(A::hold)
    }

    fn lend<'call, 'r: 'call>(held: &'call mut Self::Held<'r>) -> Option<Self::Lent<'call>> {
        held.as_mut().map_or(Some(None), |held| A::lend(held).map(Some))
    }
}

#[diagnostic::do_not_recommend]
impl<K: Kind, A: Arg<K>> Arg<List<K>> for Vec<A> {
    const SEAL: Seal = Seal;
    type Held<'r> = Vec<A::Held<'r>>;
    type Lent<'call> = Vec<A::Lent<'call>>;

    fn hold<'r>(values: <List<K> as Kind>::At<'r>) -> Self::Held<'r> {
        values.into_iter().map(A::hold).collect()
    }

    fn lend<'call, 'r: 'call>(held: &'call mut Self::Held<'r>) -> Option<Self::Lent<'call>> {
        held.iter_mut().map(A::lend).collect()
    }
}
