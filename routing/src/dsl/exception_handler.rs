use super::outcome::Outcome;
use super::rejection_handler::first_verdict;
use crate::message::{Offer, Reply, StatusError, Type, is_unmade};
use crate::result::{Failure, RouteResult};
use crate::tree::{Catch, Caught, Verdict};
use std::fmt;
use std::sync::Arc;

type Clause = Arc<dyn Fn(&Failure) -> Verdict + Send + Sync>;

/// Turns failures into responses. Give it to [`handle_exceptions`](crate::handle_exceptions) or
/// [`seal_with`](crate::seal_with).
///
/// The first clause that applies wins. It returns a reply or a whole [`Route`](crate::Route), or
/// `None` to decline. A failure that no clause takes travels outwards. A reply that could not be
/// made, such as one with a malformed header, is logged and arrives here as a 500 [`StatusError`].
///
/// ```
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
    /// Whether a clause may reject, or go on with a route.
    resumes: bool,
    /// What each clause takes and answers, for OpenAPI.
    pub(crate) catches: Vec<Catch>,
}

impl ExceptionHandler {
    /// A handler without clauses, which takes nothing.
    #[allow(clippy::new_without_default, reason = "`default` would be mistaken for `standard`")]
    pub fn new() -> Self {
        Self { clauses: Vec::new(), resumes: false, catches: Vec::new() }
    }

    /// The handler that a server falls back on. A [`StatusError`] is sent as it
    /// is. Any other error is logged, and the client gets a 500 without details.
    #[doc(alias = "default")]
    pub fn standard() -> Self {
        Self::new().clause::<StatusError>(Caught::Failures, |failure| failure.answer().into_verdict())
    }

    /// Like [`standard`](Self::standard), but `render` makes the body and the content type of each answer.
    ///
    /// ```
    /// use pathrail::prelude::*;
    ///
    /// let handler = ExceptionHandler::standard_with(|error| Html(format!("<h1>{}</h1>", error.status())));
    /// let checked = testkit::get("/").run(&handle_exceptions(handler).to(fail("a secret")));
    /// assert_eq!((checked.status().as_u16(), checked.text()), (500, "<h1>500 Internal Server Error</h1>"));
    /// ```
    pub fn standard_with<R: Reply>(render: impl Fn(&StatusError) -> R + Send + Sync + 'static) -> Self {
        Self::new().clause::<R>(Caught::Failures, move |failure| {
            let error = failure.answer();
            (error.status(), render(&error)).into_verdict()
        })
    }

    /// Adds a clause for errors of type `E`, and for errors that have one among their sources.
    pub fn handle<E, R>(self, clause: impl Fn(&E) -> R + Send + Sync + 'static) -> Self
    where
        E: std::error::Error + 'static,
        R: Outcome,
    {
        self.clause::<R>(Caught::Error(Type::of::<E>()), move |failure| {
            failure.downcast_ref().map(&clause).into_verdict()
        })
    }

    /// Adds a clause for every failure.
    pub fn handle_any<R: Outcome>(self, clause: impl Fn(&Failure) -> R + Send + Sync + 'static) -> Self {
        self.clause::<R>(Caught::SomeFailures, move |failure| clause(failure).into_verdict())
    }

    /// Adds the clauses of `fallback` after this handler's.
    #[doc(alias = "withFallback")]
    pub fn with_fallback(mut self, fallback: Self) -> Self {
        self.resumes |= fallback.resumes;
        self.clauses.extend(fallback.clauses);
        self.catches.extend(fallback.catches);
        self
    }

    fn clause<R: Outcome>(
        mut self,
        what: Caught,
        clause: impl Fn(&Failure) -> Verdict + Send + Sync + 'static,
    ) -> Self {
        self.resumes |= R::resumes();
        self.catches.push(Catch { what, offer: Offer::lazy(R::outcomes) });
        self.clauses.push(Arc::new(clause));
        self
    }

    pub(crate) fn resumes(&self) -> bool {
        self.resumes
    }

    fn verdict(&self, failure: &Failure) -> Verdict {
        first_verdict(self.clauses.iter().map(|clause| clause(failure)))
    }

    /// Handles the result of the inner route.
    pub(crate) fn after(&self, result: RouteResult) -> Verdict {
        let verdict = match &result {
            RouteResult::Failed(failure) => self.verdict(failure),
            // Its cause has been logged already.
            RouteResult::Complete(response) if is_unmade(response) => {
                self.verdict(&Failure::new(StatusError::internal()))
            }
            _ => return result.into(),
        };
        match verdict {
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
