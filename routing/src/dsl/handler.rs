//! Calls a user's function, synchronous or not, with the values in scope.

use super::outcome::{Immediate, Outcome, offer_of};
use super::route::HandlerLeaf;
use crate::context::RequestContext;
use crate::message::Type;
use crate::result::Error;
use crate::tree::{Leaf, Origin, Run, Step, Verdict};
use pathrail_matcher::__private::{Call, CallOnce, Signature, Stack, Supplies};
use pathrail_matcher::value::Values;
use std::marker::PhantomData;
use std::sync::Arc;

/// The mode of a function that returns its result.
#[derive(Debug)]
pub struct Now;

/// The mode of a function that returns a future.
#[derive(Debug)]
pub struct Later;

/// An async function that can be started with the tuple `Args`.
pub trait Start<Args> {
    /// What it gives in the end.
    type Output;
    /// What it returns.
    type Future: Future<Output = Self::Output> + Send;

    /// Calls it.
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

/// What a function returned, which becomes an `R` at once. So it may borrow from the arguments.
#[diagnostic::on_unimplemented(message = "this function cannot return `{Self}`")]
pub trait Settle<R> {
    fn settle<T>(self, finish: impl FnOnce(Option<R>) -> T) -> T;
}

#[diagnostic::do_not_recommend]
impl<O: Outcome> Settle<Verdict> for O {
    #[inline]
    fn settle<T>(self, finish: impl FnOnce(Option<Verdict>) -> T) -> T {
        finish(Some(self.into_verdict()))
    }
}

#[diagnostic::do_not_recommend]
impl<R> Settle<R> for R {
    #[inline]
    fn settle<T>(self, finish: impl FnOnce(Option<Self>) -> T) -> T {
        finish(Some(self))
    }
}

/// Values with which `F` can be called in the given `Mode`, to give an `R`.
///
/// The values are `Self`, so that the compiler checks the call only once it knows them.
#[diagnostic::on_unimplemented(message = "`{F}` cannot be called with the extracted values `{Self}`")]
pub trait Invoke<F, Args, R, Mode>: Values {
    const WAITS: bool;

    fn invoke<'a, 'r: 'a, T>(
        function: &F,
        values: Self::At<'r>,
        finish: impl FnOnce(Option<R>) -> T + Send + 'a,
    ) -> Step<'a, T>;
}

impl<F, V: Supplies<Args>, Args, R> Invoke<F, Args, R, Now> for V
where
    F: for<'call> Call<V::Lent<'call>, Output: Settle<R>>,
{
    const WAITS: bool = false;

    #[inline]
    fn invoke<'a, 'r: 'a, T>(
        function: &F,
        values: V::At<'r>,
        finish: impl FnOnce(Option<R>) -> T + Send + 'a,
    ) -> Step<'a, T> {
        let mut held = V::hold(values);
        let Some(args) = V::lend(&mut held) else { return Step::Ready(finish(None)) };
        Step::Ready(function.call_with(args).settle(finish))
    }
}

impl<F, V: Supplies<Args>, Args: 'static, R> Invoke<F, Args, R, Later> for V
where
    F: for<'call> Start<V::Lent<'call>, Output: Settle<R>> + Clone + Send + 'static,
{
    const WAITS: bool = true;

    #[inline]
    fn invoke<'a, 'r: 'a, T>(
        function: &F,
        values: V::At<'r>,
        finish: impl FnOnce(Option<R>) -> T + Send + 'a,
    ) -> Step<'a, T> {
        macro_rules! future {
            () => {{
                let (function, mut held) = (function.clone(), V::hold(values));
                async move {
                    let future = match V::lend(&mut held) {
                        Some(args) => function.start(args),
                        None => return finish(None),
                    };
                    future.await.settle(finish)
                }
            }};
        }
        // With the box made first, the future is written in place. Without the optimiser, that only costs compile time.
        if cfg!(debug_assertions) {
            Step::Pending(Box::pin(future!()))
        } else {
            let future = Box::write(Box::new_uninit(), future!());
            Step::Pending(Box::into_pin(future))
        }
    }
}

/// A handler's return type: what should be an [`Outcome`], or a future of it.
#[diagnostic::on_unimplemented(
    message = "this handler returns `{Self}`, which is not a reply",
    label = "this must return a reply, or a future of one",
    note = "return text, bytes, a `StatusCode`, `Json(value)`, a tuple such as `(status, text)`, or an `Option` or `Result` of one",
    note = "for a type of your own, implement `Reply`"
)]
pub trait HandlerOutput<Mode> {
    type Outcome;
}

impl<R: Immediate> HandlerOutput<Now> for R {
    type Outcome = R;
}

impl<F: Future> HandlerOutput<Later> for F {
    type Outcome = F::Output;
}

/// A function that answers a request, given the values `V` that its directives extracted.
///
/// It has [one argument for each value](crate::value), outer directives first, and returns an
/// [`Outcome`]. Annotate each argument of a closure. It may be `async`, and may then hold borrowed
/// arguments across `.await`. An async closure is cloned for each call, so what it captures should
/// be cheap to clone. This trait is sealed, and the compiler infers `Marker`.
///
/// Rust lets no closure return what borrows from an argument. So return `name.to_owned()` for a
/// `name: &str`, and write `async |name: &str| { … }`, not `|name: &str| async { … }`.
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
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a handler",
    label = "this must be a function or a closure, of at most 12 arguments",
    note = "for a fixed reply, use `complete`"
)]
pub trait Handler<V: Values, Marker> {
    #[doc(hidden)]
    fn into_leaf(self) -> HandlerLeaf;
}

impl<F, V: Handled<F, Marker>, Marker> Handler<V, Marker> for F {
    #[track_caller]
    fn into_leaf(self) -> HandlerLeaf {
        V::leaf(self)
    }
}

/// Values for which `F` is a [`Handler`].
///
/// Within a `concat`, the compiler learns the values only after the last branch, and until then it
/// looks at each open bound again for every expression. With the values as `Self`, this bound stays
/// one bound until they are known. Any bound added to the `impl` of `Handler` slows large routes down.
pub trait Handled<F, Marker>: Values {
    fn leaf(handler: F) -> HandlerLeaf;
}

type OutcomeOf<F, Args, Mode> = <<F as Signature<Args>>::Output as HandlerOutput<Mode>>::Outcome;

impl<F, V, Args: 'static, Mode: 'static> Handled<F, (Args, Mode)> for V
where
    F: Signature<Args, Output: HandlerOutput<Mode>> + Send + Sync + 'static,
    OutcomeOf<F, Args, Mode>: Outcome,
    V: Invoke<F, Args, Verdict, Mode>,
{
    #[track_caller]
    fn leaf(handler: F) -> HandlerLeaf {
        let (ending, offer) = (<OutcomeOf<F, Args, Mode>>::ending(), offer_of::<OutcomeOf<F, Args, Mode>>());
        let run = Running::<F, V, Args, Mode>(handler, PhantomData);
        HandlerLeaf(Arc::new(Leaf { origin: Origin::here("handle"), ending, offer, is_handler: true, run }))
    }
}

struct Running<F, V, Args, Mode>(F, PhantomData<fn(V, Args, Mode)>);

impl<F: Send + Sync, V: Invoke<F, Args, Verdict, Mode>, Args, Mode> Run for Running<F, V, Args, Mode> {
    fn run<'r>(&'r self, _: &RequestContext<'r>, stack: &mut Stack<'r>) -> Step<'r, Verdict> {
        match V::load(&mut stack.reader()) {
            Some(values) => V::invoke(&self.0, values, or_decline),
            // A retry has come back to a handler that took its values and then found nothing.
            None => Step::Ready(Verdict::Decline),
        }
    }
}

#[inline]
fn or_decline(verdict: Option<Verdict>) -> Verdict {
    verdict.unwrap_or(Verdict::Decline)
}

/// `Into<Error>`, with a message for the types that are not.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be the error of a directive",
    label = "the `Err` of this function must convert into `pathrail::Error`",
    note = "use a `std::error::Error + Send + Sync`, a message, or a `StatusError` to choose the status",
    note = "`pathrail::Error::reply` makes an error of any reply, and `pathrail::Error::reject` of a rejection"
)]
pub trait IntoError: Into<Error> {}

#[diagnostic::do_not_recommend]
impl<E: Into<Error>> IntoError for E {}

/// A fallible function's return type: a `Result`, or a future of one.
#[diagnostic::on_unimplemented(
    message = "this function returns `{Self}`, but it must return a `Result`, or a future of one",
    note = "for a function that cannot fail, use `map`"
)]
pub trait FallibleOutput<Mode> {
    type Value;
    type Error: 'static;
}

impl<T, E: 'static> FallibleOutput<Now> for Result<T, E> {
    type Value = T;
    type Error = E;
}

impl<F: Future<Output = Result<T, E>>, T, E: 'static> FallibleOutput<Later> for F {
    type Value = T;
    type Error = E;
}

/// A function of the values `V`, `async` or not, that returns `Result<T, impl Into<Error>>`.
///
/// Its arguments are like those of a [`Handler`]. This trait is sealed, and the compiler infers `Marker`.
#[diagnostic::on_unimplemented(message = "`{Self}` is not a function that returns a `Result`")]
pub trait Fallible<V: Values, T, Marker>: Send + Sync + 'static {
    #[doc(hidden)]
    fn waits(&self) -> bool;
    #[doc(hidden)]
    fn error_type(&self) -> Type;
    #[doc(hidden)]
    fn attempt<'a, 'r: 'a>(&self, values: V::At<'r>, keep: impl FnOnce(T) + Send + 'a) -> Step<'a, Result<(), Error>>;
}

impl<F, V, T, E, Args, Mode> Fallible<V, T, (Args, Mode, E)> for F
where
    F: Signature<Args, Output: FallibleOutput<Mode, Value = T, Error = E>> + Send + Sync + 'static,
    V: Invoke<F, Args, Result<T, E>, Mode>,
    E: IntoError,
{
    fn waits(&self) -> bool {
        V::WAITS
    }

    fn error_type(&self) -> Type {
        Type::borrowing::<E>()
    }

    fn attempt<'a, 'r: 'a>(&self, values: V::At<'r>, keep: impl FnOnce(T) + Send + 'a) -> Step<'a, Result<(), Error>> {
        V::invoke(self, values, |result| result.ok_or(Error::not_found())?.map(keep).map_err(Into::into))
    }
}
