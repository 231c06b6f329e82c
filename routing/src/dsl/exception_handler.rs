use super::outcome::Outcome;
use super::rejection_handler::first_verdict;
use crate::result::{Failure, RouteResult};
use crate::tree::Verdict;
use std::fmt;
use std::sync::Arc;

type Clause = Arc<dyn Fn(&Failure) -> Verdict + Send + Sync>;

/// Turns failures into responses. Give it to [`handle_exceptions`](crate::handle_exceptions) or
/// [`seal_with`](crate::seal_with).
///
/// The first clause that applies wins. It returns a reply or a whole [`Route`](crate::Route), or
/// `None` to decline. A failure that no clause takes travels outwards.
///
/// ```
/// use pathrail::http::StatusCode;
/// use pathrail::prelude::*;
/// use std::num::ParseIntError;
///
/// let handler = ExceptionHandler::new().handle(|error: &ParseIntError| (StatusCode::BAD_REQUEST, error.to_string()));
/// let route = (handle_exceptions(handler) & path(segment())).handle(|text: &str| text.parse::<u8>().map(|_| "fits"));
/// assert_eq!(testkit::get("/300").run(&route).status(), 400);
/// ```
#[derive(Clone)]
#[must_use]
pub struct ExceptionHandler {
    clauses: Vec<Clause>,
}

impl ExceptionHandler {
    /// A handler without clauses, which takes nothing.
    #[allow(clippy::new_without_default, reason = "`default` would be mistaken for `standard`")]
    pub fn new() -> Self {
        Self { clauses: Vec::new() }
    }

    /// The handler that a server falls back on. A [`StatusError`](crate::StatusError) is sent as it
    /// is. Any other error is logged, and the client gets a 500 without details.
    #[doc(alias = "default")]
    pub fn standard() -> Self {
        Self::new().handle_any(Failure::answer)
    }

    /// Adds a clause for errors of type `E`, and for errors that have one among their sources.
    pub fn handle<E, R>(self, clause: impl Fn(&E) -> R + Send + Sync + 'static) -> Self
    where
        E: std::error::Error + 'static,
        R: Outcome,
    {
        self.clause(move |failure| failure.downcast_ref().map(&clause).into_verdict())
    }

    /// Adds a clause for every failure.
    pub fn handle_any<R: Outcome>(self, clause: impl Fn(&Failure) -> R + Send + Sync + 'static) -> Self {
        self.clause(move |failure| clause(failure).into_verdict())
    }

    /// Adds the clauses of `fallback` after this handler's.
    #[doc(alias = "withFallback")]
    pub fn with_fallback(mut self, fallback: Self) -> Self {
        self.clauses.extend(fallback.clauses);
        self
    }

    fn clause(mut self, clause: impl Fn(&Failure) -> Verdict + Send + Sync + 'static) -> Self {
        self.clauses.push(Arc::new(clause));
        self
    }

    /// Handles the result of the inner route.
    pub(crate) fn after(&self, result: RouteResult) -> Verdict {
        let RouteResult::Failed(failure) = &result else { return result.into() };
        match first_verdict(self.clauses.iter().map(|clause| clause(failure))) {
            Verdict::Decline => result.into(),
            verdict => verdict,
        }
    }
}

impl fmt::Debug for ExceptionHandler {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ExceptionHandler").field("clauses", &self.clauses.len()).finish()
    }
}
