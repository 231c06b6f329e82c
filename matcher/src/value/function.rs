//! Calls a user's function with extracted values.
//!
//! The bounds come in stages, so that the compiler names the one that fails: [`Signature`] reads the
//! argument types off the function, [`Supplies`] checks them against the values, and [`Call`] asks
//! that the function accept them for any lifetime.

use super::arg::{Arg, Seal};
use super::kind::Kind;
use super::tuple::{Group, Values};

/// A function that takes the tuple `Args`.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a function of at most 12 arguments",
    note = "pass a closure or a function; for a fixed reply use `complete`"
)]
pub trait Signature<Args> {
    /// What it returns.
    type Output;
}

/// A function that can be called by reference with the tuple `Args`.
pub trait Call<Args> {
    /// What it returns.
    type Output;
    /// Calls it.
    fn call_with(&self, args: Args) -> Self::Output;
}

/// A function that can be called by value with the tuple `Args`.
pub trait CallOnce<Args> {
    /// What it returns.
    type Output;
    /// Calls it.
    fn call_once_with(self, args: Args) -> Self::Output;
}

/// Values that a function can receive as the tuple `Args`: one [`Arg`] for each.
///
/// The values are `Self`, so that the compiler waits until it knows them. It would otherwise infer
/// their number from the function, and blame a wrong number on the directives.
#[diagnostic::on_unimplemented(
    message = "wrong number of arguments: this function takes `{Args}`, but the extracted values are `{Self}`",
    label = "this needs one argument for each value",
    note = "the values of outer directives come first in a handler; take one that you do not use as `_: &str` or the like",
    note = "any other function gets only the values of its own directive; to lend it state, write `state(db).authenticate_bearer(..)` or `(state(db) & directive).try_map(..)`"
)]
pub trait Supplies<Args>: Values {
    /// What must stay alive during the call.
    type Held<'r>: Send + 'r;
    /// `Args` with the lifetime of the call.
    type Lent<'call>;

    /// Prepares the values for a call.
    fn hold<'r>(values: Self::At<'r>) -> Self::Held<'r>;
    /// Gives `None` only if it is called a second time.
    fn lend<'call, 'r: 'call>(held: &'call mut Self::Held<'r>) -> Option<Self::Lent<'call>>;
}

/// A synchronous function with one argument for each of the values `V`.
///
/// `Args` is the tuple of its argument types, which the compiler infers. Annotate each argument of
/// a closure, as in `|name: &str, id: i32|`.
#[diagnostic::on_unimplemented(message = "`{Self}` is not a function of at most 12 arguments")]
pub trait Function<V: Values, Args>: Send + Sync + 'static {
    /// What the function returns.
    type Output;

    #[doc(hidden)]
    const SEAL: Seal;
    #[doc(hidden)]
    fn apply(&self, values: V::At<'_>) -> Option<Self::Output>;
}

impl<F, V, Args> Function<V, Args> for F
where
    F: Signature<Args> + Send + Sync + 'static,
    V: Supplies<Args>,
    F: for<'call> Call<V::Lent<'call>, Output = <F as Signature<Args>>::Output>,
{
    const SEAL: Seal = Seal;
    type Output = <F as Signature<Args>>::Output;

    #[inline]
    fn apply(&self, values: V::At<'_>) -> Option<<F as Signature<Args>>::Output> {
        let mut held = V::hold(values);
        Some(self.call_with(V::lend(&mut held)?))
    }
}

macro_rules! arities {
    () => { arity!(); };
    ($kind:ident $arg:ident $($more:ident)*) => {
        arity!($kind $arg $($more)*);
        arities!($($more)*);
    };
}

macro_rules! arity {
    ($($kind:ident $arg:ident)*) => {
        #[diagnostic::do_not_recommend]
        impl<F: FnOnce($($arg),*) -> R, R, $($arg,)*> Signature<($($arg,)*)> for F {
            type Output = R;
        }

        #[allow(non_snake_case)]
        impl<F: Fn($($arg),*) -> R, R, $($arg,)*> Call<($($arg,)*)> for F {
            type Output = R;

            #[inline]
            fn call_with(&self, ($($arg,)*): ($($arg,)*)) -> R {
                self($($arg),*)
            }
        }

        #[allow(non_snake_case)]
        impl<F: FnOnce($($arg),*) -> R, R, $($arg,)*> CallOnce<($($arg,)*)> for F {
            type Output = R;

            #[inline]
            fn call_once_with(self, ($($arg,)*): ($($arg,)*)) -> R {
                self($($arg),*)
            }
        }

        #[allow(non_snake_case, clippy::unused_unit)]
        impl<$($kind: Kind, $arg: Arg<$kind>,)*> Supplies<($($arg,)*)> for ($($kind,)*) {
            type Held<'r> = ($($arg::Held<'r>,)*);
            type Lent<'call> = ($($arg::Lent<'call>,)*);

            #[inline]
            fn hold<'r>(($($kind,)*): <($($kind,)*) as Values>::At<'r>) -> Self::Held<'r> {
                ($($arg::hold($kind),)*)
            }

            #[inline]
            fn lend<'call, 'r: 'call>(($($kind,)*): &'call mut Self::Held<'r>) -> Option<Self::Lent<'call>> {
                Some(($($arg::lend($kind)?,)*))
            }
        }

        #[diagnostic::do_not_recommend]
        impl<$($kind: Kind, $arg: Arg<$kind>,)*> Arg<Group<($($kind,)*)>> for ($($arg,)*) {
            const SEAL: Seal = Seal;
            type Held<'r> = <($($kind,)*) as Supplies<Self>>::Held<'r>;
            type Lent<'call> = <($($kind,)*) as Supplies<Self>>::Lent<'call>;

            fn hold<'r>(values: <Group<($($kind,)*)> as Kind>::At<'r>) -> Self::Held<'r> {
                <($($kind,)*) as Supplies<Self>>::hold(values)
            }

            fn lend<'call, 'r: 'call>(held: &'call mut Self::Held<'r>) -> Option<Self::Lent<'call>> {
                <($($kind,)*) as Supplies<Self>>::lend(held)
            }
        }
    };
}
arities!(K1 A1 K2 A2 K3 A3 K4 A4 K5 A5 K6 A6 K7 A7 K8 A8 K9 A9 K10 A10 K11 A11 K12 A12);
