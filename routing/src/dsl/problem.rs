//! The standard answers as problem details (RFC 9457).

use super::exception_handler::ExceptionHandler;
use super::rejection_handler::RejectionHandler;
use crate::message::Problem;

impl RejectionHandler {
    /// Like [`standard`](Self::standard), with its statuses and headers, but it answers in
    /// `application/problem+json` (RFC 9457). The standard text is the `detail`.
    ///
    /// It takes every list. One that the standard handler fails on becomes a logged 500.
    ///
    /// ```
    /// use pathrail::prelude::*;
    ///
    /// let route = seal_with(RejectionHandler::problem_json(), ExceptionHandler::problem_json(), post().complete("ok"));
    /// let checked = testkit::get("/").run(&route);
    /// assert_eq!(checked.header("content-type"), Some("application/problem+json"));
    /// assert_eq!(checked.header("allow"), Some("POST"));
    /// assert!(checked.text().contains(r#""title":"Method Not Allowed""#));
    /// ```
    pub fn problem_json() -> Self {
        Self::standard_with(Problem::without_field)
    }
}

impl ExceptionHandler {
    /// Like [`standard`](Self::standard), but it answers in `application/problem+json` (RFC 9457).
    ///
    /// ```
    /// use pathrail::prelude::*;
    ///
    /// let checked = testkit::get("/").run(&handle_exceptions(ExceptionHandler::problem_json()).to(fail("secret")));
    /// assert!(checked.text().contains(r#""status":500"#));
    /// assert!(!checked.text().contains("secret"));
    /// ```
    pub fn problem_json() -> Self {
        Self::standard_with(Problem::without_field)
    }
}
