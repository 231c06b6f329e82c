//! Calls a user's function, synchronous or not, with the values in scope.

use super::outcome::Outcome;
use crate::result::Error;
use crate::tree::{Run, Step, Verdict};
use pathrail_matcher::__private::{Call, CallOnce, Signature, Stack};
use pathrail_matcher::value::{Arguments, Values};
use std::marker::PhantomData;

/// The mode of a function that returns its result.
#[derive(Debug)]
pub struct Now;

/// The mode of a function that returns a future.
#[derive(Debug)]
pub struct Later;

/// An async function that can be started with the tuple `Args`.
pub trait Start<Args> {
    type Output;
    type Future: Future<Output = Self::Output> + Send;

    fn start(self, args: Args) -> Self::Future;
}

impl<F: CallOnce<Args, Output: Future + Send>, Args> Start<Args> for F {
    type Output = <F::Output as Future>::Output;
    type Future = F::Output;

    #[inline]
    fn start(self, args: Args) -> F::Output {
        self.call_once_with(args)
    }
}

/// A mode in which `F` can be called with the values `V`, to give an `R`.
pub trait Invoke<F, V: Values, Args, R>: 'static {
    fn invoke<'a, 'r: 'a, T>(
        function: &F,
        values: V::At<'r>,
        finish: impl FnOnce(Option<R>) -> T + Send + 'a,
    ) -> Step<'a, T>;
}

impl<F, V: Values, Args: Arguments<V>, R> Invoke<F, V, Args, R> for Now
where
    F: for<'call> Call<Args::Lent<'call>, Output = R>,
{
    #[inline]
    fn invoke<'a, 'r: 'a, T>(
        function: &F,
        values: V::At<'r>,
        finish: impl FnOnce(Option<R>) -> T + Send + 'a,
    ) -> Step<'a, T> {
        let mut held = Args::hold(values);
        let Some(args) = Args::lend(&mut held) else { return Step::Ready(finish(None)) };
        Step::Ready(finish(Some(function.call_with(args))))
    }
}

impl<F, V: Values, Args: Arguments<V> + 'static, R> Invoke<F, V, Args, R> for Later
where
    F: for<'call> Start<Args::Lent<'call>, Output = R> + Clone + Send + 'static,
{
    #[inline]
    fn invoke<'a, 'r: 'a, T>(
        function: &F,
        values: V::At<'r>,
        finish: impl FnOnce(Option<R>) -> T + Send + 'a,
    ) -> Step<'a, T> {
        let (function, mut held) = (function.clone(), Args::hold(values));
        Step::Pending(Box::pin(async move {
            let future = match Args::lend(&mut held) {
                Some(args) => function.start(args),
                None => return finish(None),
            };
            finish(Some(future.await))
        }))
    }
}

/// A handler's return type: an [`Outcome`], or a future of one.
#[diagnostic::on_unimplemented(
    message = "this handler returns `{Self}`, which is not a reply",
    label = "this must return a reply, or a future of one",
    note = "return text, bytes, a `StatusCode`, `Json(value)`, a tuple such as `(status, text)`, or an `Option` or `Result` of one",
    note = "for a type of your own, implement `Reply`"
)]
pub trait HandlerOutput<Mode> {
    type Outcome: Outcome;
}

impl<R: Outcome> HandlerOutput<Now> for R {
    type Outcome = R;
}

impl<F: Future<Output: Outcome>> HandlerOutput<Later> for F {
    type Outcome = F::Output;
}

/// A function that answers a request, given the values `V` that its directives extracted.
///
/// It has [one argument for each value](crate::value), outer directives first, and returns an
/// [`Outcome`]. Annotate each argument of a closure. It may be `async`, and may then hold borrowed
/// arguments across `.await`. An async closure is cloned for each call, so what it captures should
/// be cheap to clone. This trait is sealed, and the compiler infers `Marker`.
///
/// ```
/// use pathrail::prelude::*;
///
/// async fn greet(name: &str, times: i32) -> String {
///     format!("hello {name}! ").repeat(times.min(3) as usize)
/// }
///
/// let route = path(segment() / int()).handle(greet);
/// assert_eq!(testkit::get("/ann/2").run(&route).text(), "hello ann! hello ann! ");
/// ```
pub trait Handler<V: Values, Marker>: Send + Sync + 'static {
    #[doc(hidden)]
    type Outcome: Outcome;

    #[doc(hidden)]
    fn respond<'r>(&self, values: V::At<'r>) -> Step<'r, Verdict>;
}

type OutcomeOf<F, Args, Mode> = <<F as Signature<Args>>::Output as HandlerOutput<Mode>>::Outcome;

impl<F, V, Args, Mode> Handler<V, (Args, Mode)> for F
where
    V: Values,
    F: Signature<Args, Output: HandlerOutput<Mode>> + Send + Sync + 'static,
    Args: Arguments<V>,
    Mode: Invoke<F, V, Args, OutcomeOf<F, Args, Mode>>,
    OutcomeOf<F, Args, Mode>: 'static,
{
    type Outcome = OutcomeOf<F, Args, Mode>;

    #[inline]
    fn respond<'r>(&self, values: V::At<'r>) -> Step<'r, Verdict> {
        Mode::invoke(self, values, Outcome::into_verdict)
    }
}

/// A handler as a leaf of the tree.
pub(super) struct HandlerLeaf<H, V, Marker>(pub(super) H, pub(super) PhantomData<fn(V, Marker)>);

impl<H: Handler<V, Marker>, V: Values, Marker> Run for HandlerLeaf<H, V, Marker> {
    fn run<'r>(&'r self, stack: &mut Stack<'r>) -> Step<'r, Verdict> {
        match V::load(&mut stack.reader()) {
            Some(values) => self.0.respond(values),
            // A retry has come back to a handler that took its values and then found nothing.
            None => Step::Ready(Verdict::Decline),
        }
    }
}

/// A fallible function's return type: a `Result`, or a future of one.
#[diagnostic::on_unimplemented(
    message = "this function returns `{Self}`, but it must return a `Result`, or a future of one",
    note = "for a function that cannot fail, use `map`"
)]
pub trait FallibleOutput<Mode> {
    type Value;
    type Error: Into<Error> + 'static;
}

impl<T, E: Into<Error> + 'static> FallibleOutput<Now> for Result<T, E> {
    type Value = T;
    type Error = E;
}

impl<F: Future<Output = Result<T, E>>, T, E: Into<Error> + 'static> FallibleOutput<Later> for F {
    type Value = T;
    type Error = E;
}

/// A function of the values `V`, `async` or not, that returns `Result<T, impl Into<Error>>`.
///
/// Its arguments are like those of a [`Handler`]. This trait is sealed, and the compiler infers `Marker`.
pub trait Fallible<V: Values, T, Marker>: Send + Sync + 'static {
    #[doc(hidden)]
    fn attempt<'a, 'r: 'a>(&self, values: V::At<'r>, keep: impl FnOnce(T) + Send + 'a) -> Step<'a, Result<(), Error>>;
}

impl<F, V, T, E, Args, Mode> Fallible<V, T, (Args, Mode, E)> for F
where
    V: Values,
    F: Signature<Args, Output: FallibleOutput<Mode, Value = T, Error = E>> + Send + Sync + 'static,
    Args: Arguments<V>,
    Mode: Invoke<F, V, Args, Result<T, E>>,
    E: Into<Error>,
{
    fn attempt<'a, 'r: 'a>(&self, values: V::At<'r>, keep: impl FnOnce(T) + Send + 'a) -> Step<'a, Result<(), Error>> {
        Mode::invoke(self, values, |result| result.ok_or(Error::not_found())?.map(keep).map_err(Into::into))
    }
}
