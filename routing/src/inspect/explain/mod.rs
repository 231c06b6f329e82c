//! Tells what a route did with one request.
//!
//! A [`Tracer`] watches the run and keeps little. Why each branch missed is worked out only when the
//! explanation is printed, by running its path matchers again.

mod line;
mod report;
mod trace;

pub(crate) use trace::Tracer;

use crate::message::{StatusError, Target};
use crate::rejection::Rejections;
use http::request::Parts;
use http::{Method, StatusCode};
use std::fmt;
use trace::Step;

/// Which branches were tried for a request, how far each got, and what decided the response.
///
/// It comes from [`TestRequest::explain`](crate::testkit::TestRequest::explain) or
/// [`Checked::explanation`](crate::testkit::Checked::explanation). Print it; the text is for people,
/// and may change. Of many branches whose paths missed, it shows the nearest and counts the rest.
///
/// It shows no header, body or value of the query, except what a rejection or a failure quotes.
///
/// ```text
/// POST /users/7
///   /health: missed at segment 1: expected `health`, found "users" (src/main.rs:9:9)
///   /users/{id}: takes only GET (src/main.rs:10:45)
/// => 405 Method Not Allowed, decided by UnsupportedMethod { supported: GET } from src/main.rs:10:45
/// ```
pub struct Explanation {
    method: Method,
    target: Target,
    steps: Vec<Step>,
    status: StatusCode,
    end: End,
}

enum End {
    /// The last step made the response.
    Answered,
    Rejected(Rejections),
    /// The request was refused before routing, for this reason.
    Refused(String),
}

impl Explanation {
    pub(crate) fn refused(head: &Parts, refusal: &StatusError) -> Self {
        Self::new(head, Vec::new(), refusal.status(), End::Refused(refusal.message().to_owned()))
    }

    fn new(head: &Parts, steps: Vec<Step>, status: StatusCode, end: End) -> Self {
        Self { method: head.method.clone(), target: Target(head.uri.clone()), steps, status, end }
    }
}

impl<const INDEXED: bool> Tracer<INDEXED> {
    /// Ends the run. `rejections` are the resolved ones, if the route rejected.
    pub(crate) fn explain(self, head: &Parts, status: StatusCode, rejections: Option<Rejections>) -> Explanation {
        Explanation::new(head, self.steps, status, rejections.map_or(End::Answered, End::Rejected))
    }
}

impl fmt::Debug for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Explanation")
            .field("method", &self.method)
            .field("target", &self.target)
            .finish_non_exhaustive()
    }
}
