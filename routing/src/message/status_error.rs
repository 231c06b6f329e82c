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
#[derive(Clone, Debug, Eq)]
pub struct StatusError {
    status: StatusCode,
    pub(super) message: Cow<'static, str>,
    pub(super) field: Span,
}

/// Where in a message the name of a field stands: its start and its length, which is 0 if there is none.
pub(super) type Span = (u16, u16);

impl StatusError {
    /// Makes the error. The message is sent as plain text.
    pub fn new(status: StatusCode, message: impl Into<Cow<'static, str>>) -> Self {
        Self { status, message: message.into(), field: (0, 0) }
    }

    /// The response's status.
    pub fn status(&self) -> StatusCode {
        self.status
    }

    /// The response's text.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The [field at fault](crate::Rejection::field), if this is the standard answer to a rejection that has one.
    ///
    /// See [`Route::format_errors`](crate::Route::format_errors) for an example.
    pub fn field(&self) -> Option<&str> {
        let (start, length) = (usize::from(self.field.0), usize::from(self.field.1));
        self.message.get(start..start + length).filter(|field| !field.is_empty())
    }

    /// Marks `field`, which the message names.
    #[inline]
    pub(crate) fn about(self, field: Option<&str>) -> Self {
        let span = |field: &str| {
            let quoted = self.message.bytes().position(|byte| byte == b'\'').map(|quote| quote + 1);
            let start = quoted
                .filter(|&start| self.message[start..].starts_with(field))
                .or_else(|| self.message.find(field))?;
            Some((start.try_into().ok()?, field.len().try_into().ok()?))
        };
        Self { field: field.and_then(span).unwrap_or_default(), ..self }
    }

    /// The answer to a fault on our side, which gives nothing away.
    pub(crate) fn internal() -> Self {
        Self::new(StatusCode::INTERNAL_SERVER_ERROR, "The server failed to handle this request.")
    }
}

impl PartialEq for StatusError {
    fn eq(&self, other: &Self) -> bool {
        (self.status, &self.message) == (other.status, &other.message)
    }
}

impl fmt::Display for StatusError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.status, self.message)
    }
}

impl std::error::Error for StatusError {}
