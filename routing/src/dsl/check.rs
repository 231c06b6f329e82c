//! Calls a user's function, synchronous or not, that admits a request or refuses it.

use super::directive::{Directive, pop};
use super::handler::{Invoke, Later, Now};
use crate::result::Error;
use crate::tree::{Action, Step};
use pathrail_matcher::__private::{Signature, Stack};
use pathrail_matcher::value::Values;
use std::sync::Arc;

/// Why a check did not admit a request: it said no, or it gave this error.
type Refusal = Option<Error>;

/// A yes or a no. A yes extracts the values `Admitted`.
pub trait Decision: 'static {
    type Admitted: Values;

    fn admit(self, stack: &mut Stack<'_>) -> Result<(), Refusal>;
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
    fn decide<'a, 'r: 'a>(
        &self,
        _: V::At<'r>,
        stack: &'a mut Stack<'r>,
        refuse: impl FnOnce(Refusal) -> Error + Send + 'a,
    ) -> Step<'a, Result<(), Error>> {
        Step::Ready(self.admit(stack).map_err(refuse))
    }
}

/// Gives a check the top values of the stack.
pub(crate) type Load<V> = for<'r> fn(&mut Stack<'r>) -> Result<<V as Values>::At<'r>, Error>;

impl<V: Values> Directive<V> {
    /// Replaces this directive's values by what `check` admits, or stops with what `refuse` gives.
    #[track_caller]
    pub(crate) fn checked<Admitted: Values, Marker>(
        self,
        name: &'static str,
        check: impl Check<V, Admitted, Marker>,
        refuse: impl FnOnce(Refusal) -> Error + Clone + Send + Sync + 'static,
    ) -> Directive<Admitted> {
        self.checked_after(name, pop::<V>, check, refuse)
    }

    /// Like [`checked`](Self::checked), but `load` may leave the values. The caller says what is left.
    #[track_caller]
    pub(crate) fn checked_after<Admitted, Marker, Left>(
        self,
        name: &'static str,
        load: Load<V>,
        check: impl Check<V, Admitted, Marker>,
        refuse: impl FnOnce(Refusal) -> Error + Clone + Send + Sync + 'static,
    ) -> Directive<Left> {
        let filter = Action::WaitingFilter(Arc::new(move |_, stack| match load(stack) {
            Ok(values) => check.decide(values, stack, refuse.clone()),
            Err(error) => Step::Ready(Err(error)),
        }));
        self.then(Self::from_action(name, filter))
    }
}
