//! Calls a user's function with extracted values.
//!
//! The bounds come in stages, so that the compiler names the one that fails: [`Signature`] reads the
//! argument types off the function, [`Arguments`] checks them against the values, and [`Call`] asks
//! that the function accept them for any lifetime.

use super::arg::Arg;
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

/// A tuple of argument types that can receive the values `V`: one [`Arg`] for each.
#[diagnostic::on_unimplemented(
    message = "this function takes `{Self}`, but the extracted values are `{V}`",
    label = "this function has the wrong number of arguments",
    note = "it needs one argument for each value, outer directives first; name an unused one `_: &str`"
)]
pub trait Arguments<V: Values> {
    #[doc(hidden)]
    type Held<'r>: Send + 'r;
    #[doc(hidden)]
    type Lent<'call>;

    #[doc(hidden)]
    fn hold<'r>(values: V::At<'r>) -> Self::Held<'r>;
    #[doc(hidden)]
    fn lend<'call, 'r: 'call>(held: &'call mut Self::Held<'r>) -> Option<Self::Lent<'call>>;
}

/// A synchronous function with one argument for each of the values `V`.
///
/// `Args` is the tuple of its argument types, which the compiler infers. Annotate each argument of
/// a closure, as in `|name: &str, id: i32|`.
pub trait Function<V: Values, Args>: Send + Sync + 'static {
    /// What the function returns.
    type Output;

    #[doc(hidden)]
    fn apply(&self, values: V::At<'_>) -> Option<Self::Output>;
}

impl<F, V, Args> Function<V, Args> for F
where
    V: Values,
    F: Signature<Args> + Send + Sync + 'static,
    Args: Arguments<V>,
    F: for<'call> Call<Args::Lent<'call>, Output = <F as Signature<Args>>::Output>,
{
    type Output = <F as Signature<Args>>::Output;

    #[inline]
    fn apply(&self, values: V::At<'_>) -> Option<<F as Signature<Args>>::Output> {
        let mut held = Args::hold(values);
        Some(self.call_with(Args::lend(&mut held)?))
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
        impl<$($kind: Kind, $arg: Arg<$kind>,)*> Arguments<($($kind,)*)> for ($($arg,)*) {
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
            type Held<'r> = <Self as Arguments<($($kind,)*)>>::Held<'r>;
            type Lent<'call> = <Self as Arguments<($($kind,)*)>>::Lent<'call>;

            fn hold<'r>(values: <Group<($($kind,)*)> as Kind>::At<'r>) -> Self::Held<'r> {
                <Self as Arguments<($($kind,)*)>>::hold(values)
            }

            fn lend<'call, 'r: 'call>(held: &'call mut Self::Held<'r>) -> Option<Self::Lent<'call>> {
                <Self as Arguments<($($kind,)*)>>::lend(held)
            }
        }
    };
}
arities!(K1 A1 K2 A2 K3 A3 K4 A4 K5 A5 K6 A6 K7 A7 K8 A8 K9 A9 K10 A10 K11 A11 K12 A12);
