//! Calls a user's function, synchronous or not, that admits a request or refuses it.

use super::directive::{Directive, copy};
use super::handler::{Invoke, Later, Now};
use crate::context::{Context, RequestContext};
use crate::message::Type;
use crate::result::Error;
use crate::tree::Step;
use pathrail_matcher::__private::{Signature, Stack};
use pathrail_matcher::value::{Shared, Values};

/// Why a check did not admit a request: it said no, or it gave this error.
type Refusal = Option<Error>;

/// A yes or a no. A yes extracts the values `Admitted`.
pub trait Decision: 'static {
    type Admitted: Values;

    fn admit(self, stack: &mut Stack<'_>) -> Result<(), Refusal>;

    fn error_type() -> Option<Type> {
        None
    }
}

impl Decision for bool {
    type Admitted = ();

    fn admit(self, _: &mut Stack<'_>) -> Result<(), Refusal> {
        if self { Ok(()) } else { Err(None) }
    }
}

impl<T: Send + 'static> Decision for Option<T> {
    type Admitted = (T,);

    fn admit(self, stack: &mut Stack<'_>) -> Result<(), Refusal> {
        self.map(|value| <(T,) as Values>::store((value,), stack)).ok_or(None)
    }
}

impl<D: Decision, E: Into<Error> + 'static> Decision for Result<D, E> {
    type Admitted = D::Admitted;

    fn admit(self, stack: &mut Stack<'_>) -> Result<(), Refusal> {
        self.map_err(|error| Some(error.into()))?.admit(stack)
    }

    fn error_type() -> Option<Type> {
        Some(Type::of::<E>())
    }
}

/// A check's return type: a decision, or a future of one.
#[diagnostic::on_unimplemented(
    message = "this function returns `{Self}`, which neither admits nor refuses a request",
    note = "return a `bool`, an `Option` of the user, or a `Result` of one of the two; the function may be `async`"
)]
pub trait CheckOutput<Mode> {
    type Decision: Decision;
}

impl<D: Decision> CheckOutput<Now> for D {
    type Decision = D;
}

impl<F: Future<Output: Decision>> CheckOutput<Later> for F {
    type Decision = F::Output;
}

/// A function of the values `V`, `async` or not, that admits a request or refuses it.
///
/// | It returns | It admits with | `Admitted` |
/// |---|---|---|
/// | `bool` | `true` | `()` |
/// | `Option<T>` | `Some(user)` | `(T,)` |
/// | `Result<_, impl Into<Error>>` of either | `Ok` of the same | the same |
///
/// Its arguments are like those of a [`Handler`](crate::Handler). A plain `bool` is a check too. This
/// trait is sealed, and the compiler infers `Marker`.
///
/// ```
/// use pathrail::prelude::*;
///
/// async fn owner(token: Secret<'_>) -> Result<Option<u32>, std::io::Error> {
///     Ok(token.verify("t0k").then_some(7))
/// }
///
/// let route = authenticate_bearer("api", owner).handle(|id: u32| id.to_string());
/// assert_eq!(testkit::get("/?access_token=t0k").run(&route).text(), "7");
/// ```
pub trait Check<V: Values, Admitted, Marker>: Send + Sync + 'static {
    #[doc(hidden)]
    fn waits(&self) -> bool;
    #[doc(hidden)]
    fn error_type(&self) -> Option<Type> {
        None
    }
    #[doc(hidden)]
    fn decide<'a, 'r: 'a>(
        &self,
        values: V::At<'r>,
        stack: &'a mut Stack<'r>,
        refuse: impl FnOnce(Refusal) -> Error + Send + 'a,
    ) -> Step<'a, Result<(), Error>>;
}

impl<F, V, D, Args, Mode> Check<V, D::Admitted, (Args, Mode, D)> for F
where
    F: Signature<Args, Output: CheckOutput<Mode, Decision = D>> + Send + Sync + 'static,
    V: Invoke<F, Args, D, Mode>,
    D: Decision,
{
    fn waits(&self) -> bool {
        V::WAITS
    }

    fn error_type(&self) -> Option<Type> {
        D::error_type()
    }

    fn decide<'a, 'r: 'a>(
        &self,
        values: V::At<'r>,
        stack: &'a mut Stack<'r>,
        refuse: impl FnOnce(Refusal) -> Error + Send + 'a,
    ) -> Step<'a, Result<(), Error>> {
        V::invoke(self, values, |decision| decision.map_or(Err(None), |made| made.admit(stack)).map_err(refuse))
    }
}

#[diagnostic::do_not_recommend]
impl<V: Values> Check<V, (), ()> for bool {
    fn waits(&self) -> bool {
        false
    }

    fn decide<'a, 'r: 'a>(
        &self,
        _: V::At<'r>,
        stack: &'a mut Stack<'r>,
        refuse: impl FnOnce(Refusal) -> Error + Send + 'a,
    ) -> Step<'a, Result<(), Error>> {
        Step::Ready(self.admit(stack).map_err(refuse))
    }
}

/// Makes the error with which a refused request stops.
pub(crate) trait Refuse: Fn(Refusal) -> Error + Send + Sync + 'static {}

impl<F: Fn(Refusal) -> Error + Send + Sync + 'static> Refuse for F {}

impl<V: Shared> Directive<V> {
    /// Shows this directive's values to `check`, and keeps them.
    #[track_caller]
    pub(crate) fn checked_and_kept<Marker>(
        self,
        name: &'static str,
        check: impl Check<V, (), Marker>,
        refuse: impl Refuse,
    ) -> Self {
        self.then(Self::checking::<V, _, _>(name, |_, stack| copy::<V>(stack), check, refuse))
    }
}

impl Directive {
    /// Shows the request to `check`.
    #[track_caller]
    pub(crate) fn from_check<Marker>(
        name: &'static str,
        check: impl Check<(Context,), (), Marker>,
        refuse: impl Refuse,
    ) -> Self {
        Self::checking::<(Context,), _, _>(name, |cx, _| Ok((cx,)), check, refuse)
    }
}

impl<Left: Values> Directive<Left> {
    /// Shows the values that `load` gives to `check`, and extracts what that admits.
    #[track_caller]
    pub(crate) fn checking<V: Values, Admitted, Marker>(
        name: &'static str,
        load: impl for<'r> Fn(RequestContext<'r>, &mut Stack<'r>) -> Result<V::At<'r>, Error> + Send + Sync + 'static,
        check: impl Check<V, Admitted, Marker>,
        refuse: impl Refuse,
    ) -> Self {
        Self::from_step(name, check.waits(), (check, refuse), move |(check, refuse), cx, stack| {
            match load(*cx, stack) {
                Ok(values) => check.decide(values, stack, refuse),
                Err(error) => Step::Ready(Err(error)),
            }
        })
    }
}
