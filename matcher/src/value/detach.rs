//! Copies of values, for a function that outlives the request.

use super::kind::{Borrowed, Kind, List, Optional, Rest, Text, Texts};
use super::tuple::{Group, Values};
use crate::text::UriPathBuf;
use alloc::string::String;
use alloc::vec::Vec;

/// A kind that has an owned form.
#[diagnostic::on_unimplemented(
    message = "the extracted value `{Self}` cannot outlive the request",
    note = "borrowed state is cloned, so put it into an `Arc`; make any other value an owned one with `map`"
)]
pub trait DetachKind: Kind {
    /// That form.
    type Owned: Send + 'static;

    /// Moves or copies the value.
    fn detach<'r>(value: Self::At<'r>) -> Self::Owned;
}

macro_rules! detached {
    ($([$($generics:tt)*] $kind:ty => $owned:ty, |$value:ident| $detach:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> DetachKind for $kind {
            type Owned = $owned;

            fn detach<'r>($value: Self::At<'r>) -> Self::Owned {
                $detach
            }
        }
    )*};
}
detached! {
    [T: Send + 'static] T => T, |value| value;
    [] Text => String, |text| text.decode().into_owned();
    [] Rest => UriPathBuf, |path| path.into();
    [] Texts => Vec<String>, |captures| captures.iter().map(Text::detach).collect();
    [T: Clone + Send + Sync + 'static] Borrowed<T> => T, |value| T::clone(value);
    [K: DetachKind] Optional<K> => Option<K::Owned>, |value| value.map(K::detach);
    [K: DetachKind] List<K> => Vec<K::Owned>, |values| values.into_iter().map(K::detach).collect();
    [V: Detach] Group<V> => <V::Owned as Values>::At<'static>, |values| V::detach(values);
}

/// Values that all have an owned form.
pub trait Detach: Values {
    /// Those forms.
    type Owned: Values;

    /// Moves or copies each value.
    fn detach<'r>(values: Self::At<'r>) -> <Self::Owned as Values>::At<'static>;
}

macro_rules! tuples {
    () => {};
    ($first:ident $($more:ident)*) => {
        #[allow(non_snake_case)]
        impl<$first: DetachKind, $($more: DetachKind,)*> Detach for ($first, $($more,)*) {
            type Owned = ($first::Owned, $($more::Owned,)*);

            fn detach<'r>(($first, $($more,)*): <Self as Values>::At<'r>) -> <Self::Owned as Values>::At<'static> {
                ($first::detach($first), $($more::detach($more),)*)
            }
        }
        tuples!($($more)*);
    };
}
tuples!(K1 K2 K3 K4 K5 K6 K7 K8 K9 K10 K11 K12);
