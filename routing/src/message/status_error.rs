use http::StatusCode;
use std::borrow::Cow;
use std::fmt;

/// An error whose status and message are meant for the client.
///
/// Any other error that nothing handles becomes a 500 that says nothing.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = path(int()).handle(|id: i32| match id {
///     7 => Ok("found"),
///     _ => Err(StatusError::new(StatusCode::GONE, format!("{id} is gone"))),
/// });
/// assert_eq!(testkit::get("/8").run(&route).text(), "8 is gone");
/// ```
#[doc(alias = "IllegalRequestException")]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StatusError {
    status: StatusCode,
    pub(super) message: Cow<'static, str>,
}

impl StatusError {
    /// Makes the error. The message is sent as plain text.
    pub fn new(status: StatusCode, message: impl Into<Cow<'static, str>>) -> Self {
        Self { status, message: message.into() }
    }

    /// The response's status.
    pub fn status(&self) -> StatusCode {
        self.status
    }

    /// The response's text.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The answer to a fault on our side, which gives nothing away.
    pub(crate) fn internal() -> Self {
        Self::new(StatusCode::INTERNAL_SERVER_ERROR, "The server failed to handle this request.")
    }
}

impl fmt::Display for StatusError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.status, self.message)
    }
}

impl std::error::Error for StatusError {}
