//! Flat tuples of kinds.

use super::kind::{Kind, List, NeverSend, Optional, SharedKind};
use super::stack::{Reader, Stack};
use alloc::vec::Vec;
use core::any::Any;
use core::marker::PhantomData;

/// A tuple of up to 12 [`Kind`]s: all that a matcher or a directive extracts.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a tuple of extracted values",
    note = "write `()` for no values, `(T,)` for one, and `(T, U)` for two, up to 12"
)]
pub trait Values: 'static {
    /// The values, when the request lives for `'r`.
    type At<'r>: Send + 'r;
    /// What is extracted if these values may be absent: nothing for `()`, else one `Option`.
    type Optional: Values;
    /// What is extracted if these values repeat: nothing for `()`, else one `Vec`.
    type List: Values;

    #[doc(hidden)]
    const COUNT: usize;
    #[doc(hidden)]
    fn store<'r>(values: Self::At<'r>, stack: &mut Stack<'r>);
    #[doc(hidden)]
    fn load<'r>(reader: &mut Reader<'_, 'r>) -> Option<Self::At<'r>>;
    #[doc(hidden)]
    fn optional<'r>(values: Option<Self::At<'r>>) -> <Self::Optional as Values>::At<'r>;
    #[doc(hidden)]
    fn list<'r>(values: Vec<Self::At<'r>>) -> <Self::List as Values>::At<'r>;
    /// Opens an owned `Option` or `Vec` of these values.
    #[doc(hidden)]
    fn members(_: &dyn Any) -> Option<Vec<&dyn Any>> {
        None
    }
}

/// [`Values`] that several branches can each receive: every one is borrowed or `Clone`.
pub trait Shared: Values {
    #[doc(hidden)]
    fn is_copied() -> bool;
    #[doc(hidden)]
    fn share(reader: &mut Reader<'_, '_>) -> Option<()>;
}

/// Puts two tuples of [`Values`] end to end.
#[diagnostic::on_unimplemented(
    message = "cannot join the values `{Self}` and `{Right}`",
    note = "a function that is generic over the outer values `O` needs the bound `O: Join<V>` for a directive that extracts `V`, and `O: Join<(), Output = O>` for one that extracts nothing",
    note = "at most 12 values can be in scope; gather some into a struct with `map`"
)]
pub trait Join<Right: Values>: Values {
    /// The values of `Self`, then those of `Right`.
    type Output: Values;

    #[doc(hidden)]
    fn join<'r>(left: Self::At<'r>, right: Right::At<'r>) -> <Self::Output as Values>::At<'r>;
}

/// Several values as one tuple, inside an [`Optional`] or a [`List`].
#[derive(Debug)]
pub struct Group<V> {
    _of: PhantomData<V>,
    _marker: NeverSend,
}

impl<V: Values> Kind for Group<V> {
    type At<'r> = V::At<'r>;
    crate::__marker_kind!();

    fn store<'r>(values: Self::At<'r>, stack: &mut Stack<'r>) {
        V::store(values, stack);
    }

    fn load<'r>(reader: &mut Reader<'_, 'r>) -> Option<Self::At<'r>> {
        V::load(reader)
    }
}

impl<V: Shared> SharedKind for Group<V> {
    fn is_copied() -> bool {
        V::is_copied()
    }

    fn share(reader: &mut Reader<'_, '_>) -> Option<()> {
        V::share(reader)
    }
}

macro_rules! lifting {
    () => {
        type Optional = ();
        type List = ();
        fn optional<'r>(_: Option<Self::At<'r>>) -> <Self::Optional as Values>::At<'r> {}
        fn list<'r>(_: Vec<Self::At<'r>>) -> <Self::List as Values>::At<'r> {}
    };
    ($only:ident) => {
        type Optional = ($only::Optional,);
        type List = ($only::List,);
        fn optional<'r>(values: Option<Self::At<'r>>) -> <Self::Optional as Values>::At<'r> {
            ($only::optional(values.map(|(value,)| value)),)
        }
        fn list<'r>(values: Vec<Self::At<'r>>) -> <Self::List as Values>::At<'r> {
            ($only::list(values.into_iter().map(|(value,)| value).collect()),)
        }
        fn members(value: &dyn Any) -> Option<Vec<&dyn Any>> {
            $only::members(value)
        }
    };
    ($($kind:ident)*) => {
        type Optional = (Optional<Group<Self>>,);
        type List = (List<Group<Self>>,);
        fn optional<'r>(values: Option<<Self as Values>::At<'r>>) -> <<Self as Values>::Optional as Values>::At<'r> {
            (values,)
        }
        fn list<'r>(values: Vec<<Self as Values>::At<'r>>) -> <<Self as Values>::List as Values>::At<'r> {
            (values,)
        }
    };
}

macro_rules! joins {
    ([$($left:ident)*] [$($right:ident)*]) => {
        #[diagnostic::do_not_recommend]
        #[allow(non_snake_case, clippy::unused_unit)]
        impl<$($left: Kind,)* $($right: Kind,)*> Join<($($right,)*)> for ($($left,)*) {
            type Output = ($($left,)* $($right,)*);

            #[inline]
            fn join<'r>(
                ($($left,)*): <Self as Values>::At<'r>,
                ($($right,)*): <($($right,)*) as Values>::At<'r>,
            ) -> <Self::Output as Values>::At<'r> {
                ($($left,)* $($right,)*)
            }
        }
        joins!(next [$($left)*] [$($right)*]);
    };
    (next [$($left:ident)*] []) => {};
    (next [$($left:ident)*] [$moved:ident $($right:ident)*]) => { joins!([$($left)* $moved] [$($right)*]); };
}

macro_rules! tuples {
    ([$($kind:ident)*] [$($reversed:ident)*] [$($unused:ident)*]) => {
        #[diagnostic::do_not_recommend]
        #[allow(non_snake_case, unused_variables)]
        impl<$($kind: Kind,)*> Values for ($($kind,)*) {
            type At<'r> = ($($kind::At<'r>,)*);
            const COUNT: usize = <[&str]>::len(&[$(stringify!($kind)),*]);
            lifting!($($kind)*);

            #[inline]
            fn store<'r>(($($kind,)*): <Self as Values>::At<'r>, stack: &mut Stack<'r>) {
                $($kind::store($kind, stack);)*
            }

            #[inline]
            fn load<'r>(reader: &mut Reader<'_, 'r>) -> Option<<Self as Values>::At<'r>> {
                $(let $reversed = $reversed::load(reader)?;)*
                Some(($($kind,)*))
            }
        }

        #[allow(unused_variables)]
        impl<$($kind: SharedKind,)*> Shared for ($($kind,)*) {
            fn is_copied() -> bool {
                true $(&& $kind::is_copied())*
            }

            fn share(reader: &mut Reader<'_, '_>) -> Option<()> {
                $($reversed::share(reader)?;)*
                Some(())
            }
        }

        joins!([] [$($kind)*]);
        tuples!(next [$($kind)*] [$($reversed)*] [$($unused)*]);
    };
    (next [$($kind:ident)*] [$($reversed:ident)*] []) => {};
    (next [$($kind:ident)*] [$($reversed:ident)*] [$added:ident $($unused:ident)*]) => {
        tuples!([$($kind)* $added] [$added $($reversed)*] [$($unused)*]);
    };
}
tuples!([] [] [K1 K2 K3 K4 K5 K6 K7 K8 K9 K10 K11 K12]);
