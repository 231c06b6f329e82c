use super::route::Route;
use crate::message::{BoxError, Cause, Offer, Reply, Responses, Status, StatusError, Type};
use crate::rejection::{Rejection, Rejections};
use crate::result::{Error, Failure, RouteResult};
use crate::tree::{Ending, Verdict};

/// What a handler may return. This trait is sealed; implement [`Reply`] for your own types.
///
/// | Type | Effect |
/// |---|---|
/// | any [`Reply`] | completes the request |
/// | `Option<T>` | `None` is the empty rejection, so 404 unless a sibling answers |
/// | `Result<T, E>` | `Err` becomes an [`Error`]: a failure, or a rejection if it is one; see [`Route::reply_to`] |
/// | [`Rejection`], [`Rejections`], [`Error`], [`RouteResult`] | what they say |
/// | [`Route`] | goes on with that route, built for this request |
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = path_prefix(int()).handle(|n: i32| path(n.to_string()).complete("twice"));
/// assert_eq!(testkit::get("/7/7").run(&route).text(), "twice");
/// assert_eq!(testkit::get("/7/8").run(&route).status(), 404);
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a reply",
    label = "this must return a reply",
    note = "return text, bytes, a `StatusCode`, `Json(value)`, a tuple such as `(status, text)`, or an `Option` or `Result` of one",
    note = "for a type of your own, implement `Reply`",
    note = "the `Err` of a `Result` must be a `std::error::Error + Send + Sync`, a message or a `pathrail::Error`; to choose the status, use `StatusError`",
    note = "to send an error of your own as its `Reply`, implement `std::error::Error` too, and add `.reply_to::<YourError>()` to the route"
)]
pub trait Outcome: Immediate {
    #[doc(hidden)]
    fn ending() -> Ending
    where
        Self: 'static;

    /// Whether it may reject or go on with a route. To a handler's clause, `None` is neither.
    #[doc(hidden)]
    fn resumes() -> bool {
        true
    }

    #[doc(hidden)]
    fn outcomes() -> Responses {
        Responses::unknown()
    }

    /// The `E` of the outermost `Result` in it.
    #[doc(hidden)]
    fn error_type() -> Option<Type>
    where
        Self: 'static,
    {
        None
    }

    #[doc(hidden)]
    fn into_verdict(self) -> Verdict;
}

/// Has the outer form of an [`Outcome`], whatever it holds.
///
/// This tells a handler's result from a future, so that an error names what the future gives.
#[diagnostic::on_unimplemented(message = "`{Self}` is not a reply", note = "for a type of your own, implement `Reply`")]
pub trait Immediate {}

#[diagnostic::do_not_recommend]
impl<R: Reply> Immediate for R {}
#[diagnostic::do_not_recommend]
impl<T> Immediate for Option<T> {}
#[diagnostic::do_not_recommend]
impl<T, E> Immediate for Result<T, E> {}

#[diagnostic::do_not_recommend]
impl<R: Reply> Outcome for R {
    fn ending() -> Ending {
        Ending::Answers
    }

    fn resumes() -> bool {
        false
    }

    fn outcomes() -> Responses {
        R::possible_responses()
    }

    #[inline]
    fn into_verdict(self) -> Verdict {
        Verdict::Complete(self.into_response())
    }
}

const fn may_reject(ending: Ending) -> Ending {
    if matches!(ending, Ending::Opaque) { ending } else { Ending::MayReject }
}

/// Whether an error of this type surely becomes a failure. A user's own conversion into [`Error`] may reject.
pub(crate) fn always_fails(error: Type) -> bool {
    let failures = [
        Type::of::<StatusError>(),
        Type::of::<Failure>(),
        Type::of::<BoxError>(),
        Type::of::<std::io::Error>(),
        Type::of::<std::convert::Infallible>(),
        #[cfg(feature = "json")]
        Type::of::<serde_json::Error>(),
        Type::of::<String>(),
        Type::of::<&str>(),
    ];
    failures.contains(&error)
}

/// The answers that an error of this type may get, if its value and not its type decides their status.
pub(crate) fn open_answers(error: Type) -> Option<Responses> {
    let any = |cause| Responses::one(Status::Any, cause);
    if error.is::<Error>() || error.is::<Failure>() || error.is::<BoxError>() {
        Some(any(Cause::Rejection).or(any(Cause::Failure)))
    } else if error.is::<Rejection>() || error.is::<Rejections>() {
        Some(any(Cause::Rejection))
    } else {
        None
    }
}

/// What a handler that returns an `O` offers.
pub(super) fn offer_of<O: Outcome + 'static>() -> Offer {
    Offer::lazy(|| Responses { error: O::error_type(), ..O::outcomes() })
}

#[diagnostic::do_not_recommend]
impl<T: Outcome> Outcome for Option<T> {
    fn ending() -> Ending
    where
        Self: 'static,
    {
        may_reject(T::ending())
    }

    fn resumes() -> bool {
        T::resumes()
    }

    fn outcomes() -> Responses {
        T::outcomes().or(Responses::one(Status::Code(404), Cause::Rejection))
    }

    fn error_type() -> Option<Type>
    where
        Self: 'static,
    {
        T::error_type()
    }

    fn into_verdict(self) -> Verdict {
        self.map_or(Verdict::Decline, T::into_verdict)
    }
}

#[diagnostic::do_not_recommend]
impl<T: Outcome, E: Into<Error>> Outcome for Result<T, E> {
    fn ending() -> Ending
    where
        Self: 'static,
    {
        if always_fails(Type::of::<E>()) { T::ending() } else { may_reject(T::ending()) }
    }

    fn outcomes() -> Responses {
        T::outcomes()
    }

    fn error_type() -> Option<Type>
    where
        Self: 'static,
    {
        Some(Type::of::<E>())
    }

    fn into_verdict(self) -> Verdict {
        self.map_or_else(|error| Verdict::Stop(error.into()), T::into_verdict)
    }
}

macro_rules! outcomes {
    ($($type:ty: $ending:ident, |$value:ident| $verdict:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl Immediate for $type {}

        #[diagnostic::do_not_recommend]
        impl Outcome for $type {
            fn ending() -> Ending {
                Ending::$ending
            }

            fn into_verdict(self) -> Verdict {
                let $value = self;
                $verdict
            }
        }
    )*};
}
outcomes! {
    Rejection: Rejects, |rejection| Verdict::Stop(rejection.into());
    Rejections: Rejects, |rejections| Verdict::Stop(rejections.into());
    Error: MayReject, |error| Verdict::Stop(error);
    RouteResult: MayReject, |result| result.into();
    Route: Opaque, |route| Verdict::Continue(Box::new(route.node));
}
