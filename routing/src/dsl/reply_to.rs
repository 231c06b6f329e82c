//! Sends an application's own errors as their replies.

use super::directive::Directive;
use super::route::Route;
use crate::message::{Offer, Reply, Type};
use crate::result::{Failure, RouteResult};
use crate::tree::{Catch, Caught, Need, Next, Sight, Verdict};

impl<Outer> Route<Outer> {
    /// Answers with the [`Reply`] of each error of type `E` that a handler or a directive of this route returns.
    ///
    /// Without it, such an error is a logged 500 like any other. It costs a request that succeeds nothing.
    /// OpenAPI lists [`possible_responses`](Reply::possible_responses) for each endpoint that may fail with an `E`.
    /// A reply that is a [`StatusError`](crate::StatusError) gets the format of [`format_errors`](Self::format_errors).
    ///
    /// The error must be an `E` itself, whether `?` has put it into a [`pathrail::Error`](crate::Error) or not. For
    /// one that is the source of another, use [`ExceptionHandler::handle`](crate::ExceptionHandler::handle).
    ///
    /// ```
    /// use pathrail::prelude::*;
    ///
    /// #[derive(Debug, thiserror::Error)]
    /// #[error("the shop is closed")]
    /// struct Closed;
    ///
    /// impl Reply for Closed {
    ///     fn into_response(self) -> Response {
    ///         StatusError::new(StatusCode::CONFLICT, self.to_string()).into_response()
    ///     }
    /// }
    ///
    /// let route = path("buy").handle(|| Err::<String, _>(Closed)).reply_to::<Closed>();
    /// assert_eq!(testkit::post("/buy").run(&route).status(), 409);
    /// ```
    #[doc(alias = "IntoResponse", alias = "ResponseError")]
    #[track_caller]
    pub fn reply_to<E: std::error::Error + Reply + Send + Sync + 'static>(self) -> Self {
        let replying = Directive::from_recovery("reply_to", Sight::Failures { resumes: false }, |_, result, _| {
            Next::Verdict(match result {
                RouteResult::Failed(failure) => match failure.into_inner().downcast::<E>() {
                    Ok(error) => Verdict::Complete(error.into_response()),
                    Err(other) => Verdict::Stop(Failure::new(other).into()),
                },
                other => other.into(),
            })
        });
        let catch = Catch { what: Caught::Error(Type::of::<E>()), offer: Offer::by::<E>() };
        replying.needing(Need::Catches(vec![catch])).around_route(self)
    }
}
