//! The three ways in which a route ends: a response, rejections, or a failure.

use crate::message::{BoxError, Reply, Response, StatusError};
use crate::rejection::{Implied, Rejection, Rejections, default};
use std::error::Error as StdError;
use std::{fmt, iter};

/// How a route ended.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = map_route_result(|result| match result {
///     RouteResult::Rejected(_) => RouteResult::Complete("nothing here".into_response()),
///     other => other,
/// });
/// assert_eq!(testkit::get("/").run(&route.to(not_found())).text(), "nothing here");
/// ```
#[derive(Debug)]
pub enum RouteResult {
    /// It made a response.
    Complete(Response),
    /// It did not take the request, and another branch may.
    Rejected(Rejections),
    /// It failed, and no other branch is tried.
    Failed(Failure),
}

impl RouteResult {
    /// The response, made by the default handlers if there is none.
    pub(crate) fn seal(self, implied: Implied) -> Response {
        match self {
            Self::Complete(response) => response,
            Self::Rejected(rejections) => rejections.resolve().answer(implied),
            Self::Failed(failure) => failure.answer().into_response(),
        }
    }
}

impl Rejections {
    /// The default handler's response to rejections that have been resolved.
    #[inline(always)]
    pub(crate) fn answer(&self, implied: Implied) -> Response {
        self.rendered(implied, Reply::into_response)
    }

    /// The same, with the body that `render` makes.
    #[inline(always)]
    pub(crate) fn rendered(&self, implied: Implied, render: impl FnOnce(StatusError) -> Response) -> Response {
        default::answer(self, implied, || self.unhandled().answer(), render)
    }

    /// The failure for a list of which the default handler knows nothing.
    #[cold]
    pub(crate) fn unhandled(&self) -> Failure {
        Failure::new(format!("no handler took the rejections {self:?}"))
    }
}

/// An error that ended routing. An [`ExceptionHandler`](crate::ExceptionHandler) picks it by type.
///
/// ```
/// let failure = pathrail::Failure::new(std::fmt::Error);
/// assert!(failure.downcast_ref::<std::fmt::Error>().is_some());
/// ```
#[derive(Debug)]
pub struct Failure(BoxError);

impl Failure {
    /// Wraps any error, or a message.
    pub fn new(error: impl Into<BoxError>) -> Self {
        Self(error.into())
    }

    /// The error as an `E`, if it or one of its sources is one.
    pub fn downcast_ref<E: StdError + 'static>(&self) -> Option<&E> {
        self.chain().find_map(|error| error.downcast_ref())
    }

    /// Unwraps the error.
    pub fn into_inner(self) -> BoxError {
        self.0
    }

    fn chain(&self) -> impl Iterator<Item = &(dyn StdError + 'static)> {
        iter::successors(Some::<&(dyn StdError + 'static)>(&*self.0), |&error| error.source())
    }

    /// What the client is told by default. Anything but a [`StatusError`] is logged and hidden.
    pub(crate) fn answer(&self) -> StatusError {
        self.downcast_ref().cloned().unwrap_or_else(|| {
            let causes: Vec<String> = self.chain().map(ToString::to_string).collect();
            // The standard library keeps a message in a private type, which debugs as the text does.
            let is_message = format!("{:?}", self.0) == format!("{:?}", causes[0]);
            let help = (!is_message && !self.0.is::<std::io::Error>()).then_some(
                "to send an error as its own reply, implement `Reply` and add `.reply_to::<TheError>()` to the route",
            );
            tracing::error!(error = ?causes.join(": "), help, "a route failed");
            StatusError::internal()
        })
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// Why a handler or a directive stopped: a failure, a rejection, or an early reply.
///
/// `?` turns any error into a failure, and a [`Rejection`] into a rejection.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = path(segment()).handle(|text: &str| -> Result<String, Error> {
///     match text.parse::<u8>()? {
///         0 => Err(Error::not_found()),
///         number => Ok(format!("{number:b}")),
///     }
/// });
/// assert_eq!(testkit::get("/5").run(&route).text(), "101");
/// assert_eq!(testkit::get("/0").run(&route).status(), 404);
/// assert_eq!(testkit::get("/x").run(&route).status(), 500);
/// ```
#[derive(Debug)]
pub struct Error(pub(crate) Stop);

#[derive(Debug)]
pub(crate) enum Stop {
    NotFound,
    Rejection(Rejection),
    Rejections(Box<Rejections>),
    Failure(Failure),
    Reply(Box<Response>),
}

impl Error {
    /// The empty rejection: the next branch is tried, and the default answer is 404.
    #[inline]
    pub const fn not_found() -> Self {
        Self(Stop::NotFound)
    }

    /// A rejection, predefined or your own: the next branch is tried.
    pub fn reject(rejection: impl Into<Rejection>) -> Self {
        Self(Stop::Rejection(rejection.into()))
    }

    /// Completes the request with `reply` at once.
    pub fn reply(reply: impl Reply) -> Self {
        Self(Stop::Reply(Box::new(reply.into_response())))
    }

    /// Whether it says only that something is absent, which an optional directive forgives.
    #[inline]
    pub(crate) fn is_absence(&self) -> bool {
        match &self.0 {
            Stop::NotFound => true,
            Stop::Rejection(rejection) => rejection.is_absence(),
            Stop::Rejections(rejections) => rejections.iter().all(Rejection::is_absence),
            Stop::Failure(_) | Stop::Reply(_) => false,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Stop::NotFound => f.write_str("not found"),
            Stop::Rejection(rejection) => write!(f, "rejected: {rejection:?}"),
            Stop::Rejections(rejections) => write!(f, "rejected: {rejections:?}"),
            Stop::Failure(failure) => failure.fmt(f),
            Stop::Reply(response) => write!(f, "answered with {}", response.status()),
        }
    }
}

impl<E: Into<BoxError>> From<E> for Error {
    fn from(error: E) -> Self {
        Failure::new(error).into()
    }
}

impl From<Failure> for Error {
    fn from(failure: Failure) -> Self {
        Self(Stop::Failure(failure))
    }
}

impl From<Rejection> for Error {
    fn from(rejection: Rejection) -> Self {
        Self::reject(rejection)
    }
}

impl From<Rejections> for Error {
    fn from(rejections: Rejections) -> Self {
        Self(if rejections.is_not_found() { Stop::NotFound } else { Stop::Rejections(Box::new(rejections)) })
    }
}

impl From<Error> for RouteResult {
    fn from(error: Error) -> Self {
        match error.0 {
            Stop::NotFound => Self::Rejected(Rejections::new()),
            Stop::Rejection(rejection) => Self::Rejected(rejection.into()),
            Stop::Rejections(rejections) => Self::Rejected(*rejections),
            Stop::Failure(failure) => Self::Failed(failure),
            Stop::Reply(response) => Self::Complete(*response),
        }
    }
}

/// The text that a panic was given.
pub fn panic_message(panic: &(dyn std::any::Any + Send)) -> &str {
    panic.downcast_ref::<String>().map(String::as_str).or_else(|| panic.downcast_ref().copied()).unwrap_or("no message")
}
