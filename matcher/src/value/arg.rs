//! The forms in which a function may take one value.

use super::kind::{Borrowed, Kind, List, Optional, Rest, Text, Texts};
use crate::text::{Captures, Encoded, UriPath, UriPathBuf};
use alloc::borrow::Cow;
use alloc::string::String;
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
    note = "take `Text` as `&str`, `String` or `Cow<str>`, and any other value `T` as `T` or `&T`"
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
moved!([T: Clone + Send + Sync + 'static] Borrowed<T> => T as 'a T, |value| value.clone());

#[diagnostic::do_not_recommend]
impl Arg<Text> for &str {
    const SEAL: Seal = Seal;
    type Held<'r> = Cow<'r, str>;
    type Lent<'call> = &'call str;

    #[inline]
    fn hold<'r>(text: <Text as Kind>::At<'r>) -> Self::Held<'r> {
        text.decode()
    }

    #[inline]
    fn lend<'call, 'r: 'call>(held: &'call mut Self::Held<'r>) -> Option<Self::Lent<'call>> {
        Some(held)
    }
}

#[diagnostic::do_not_recommend]
impl<T: Send + 'static> Arg<T> for &T {
    const SEAL: Seal = Seal;
    type Held<'r> = T;
    type Lent<'call> = &'call T;

    #[inline]
    fn hold<'r>(value: <T as Kind>::At<'r>) -> Self::Held<'r> {
        value
    }

    #[inline]
    fn lend<'call, 'r: 'call>(held: &'call mut Self::Held<'r>) -> Option<Self::Lent<'call>> {
        Some(held)
    }
}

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
