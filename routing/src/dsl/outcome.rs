use super::route::Route;
use crate::message::Reply;
use crate::rejection::{Rejection, Rejections};
use crate::result::{Error, RouteResult};
use crate::tree::{Ending, Verdict};

/// What a handler may return. This trait is sealed; implement [`Reply`] for your own types.
///
/// | Type | Effect |
/// |---|---|
/// | any [`Reply`] | completes the request |
/// | `Option<T>` | `None` is the empty rejection, so 404 unless a sibling answers |
/// | `Result<T, E>` | `Err` becomes an [`Error`]: a failure, or a rejection if it is one |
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
    note = "return text, bytes, a `StatusCode`, `Json(value)`, a tuple such as `(status, text)`, or an `Option` or `Result` of one"
)]
pub trait Outcome {
    #[doc(hidden)]
    const ENDING: Ending;

    #[doc(hidden)]
    fn into_verdict(self) -> Verdict;
}

#[diagnostic::do_not_recommend]
impl<R: Reply> Outcome for R {
    const ENDING: Ending = Ending::Answers;

    #[inline]
    fn into_verdict(self) -> Verdict {
        Verdict::Complete(self.into_response())
    }
}

const fn may_reject(ending: Ending) -> Ending {
    if matches!(ending, Ending::Opaque) { ending } else { Ending::MayReject }
}

#[diagnostic::do_not_recommend]
impl<T: Outcome> Outcome for Option<T> {
    const ENDING: Ending = may_reject(T::ENDING);

    fn into_verdict(self) -> Verdict {
        self.map_or(Verdict::Decline, T::into_verdict)
    }
}

impl<T: Outcome, E: Into<Error>> Outcome for Result<T, E> {
    const ENDING: Ending = may_reject(T::ENDING);

    fn into_verdict(self) -> Verdict {
        self.map_or_else(|error| Verdict::Stop(error.into()), T::into_verdict)
    }
}

macro_rules! outcomes {
    ($($type:ty: $ending:ident, |$value:ident| $verdict:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl Outcome for $type {
            const ENDING: Ending = Ending::$ending;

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
