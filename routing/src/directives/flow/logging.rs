//! Spans and debug events, through `tracing`.
//!
//! Secrets travel in queries, headers and bodies, and rejections may quote them. So an event holds
//! only the method, the escaped path, the status and the kinds of the rejections.

use crate::context::RequestContext;
use crate::dsl::Directive;
use crate::rejection::Rejection;
use crate::result::RouteResult;
use std::fmt;
use tracing::{Instrument, Span};

/// Runs the inner route inside the `tracing` span that `make` gives, across its `.await`s too.
///
/// ```
/// use pathrail::prelude::*;
///
/// let traced = with_span(|cx| tracing::info_span!("request", method = %cx.method(), path = ?cx.uri().path()));
/// let route = traced.handle(async || {
///     tracing::info!("this event carries the method and the path");
///     "done"
/// });
/// assert_eq!(testkit::get("/").run(&route).text(), "done");
/// ```
#[doc(alias = "withLog", alias = "extractLog", alias = "instrument")]
#[track_caller]
pub fn with_span(make: impl Fn(RequestContext<'_>) -> Span + Send + Sync + 'static) -> Directive {
    Directive::from_around("with_span", make, |make, cx, inner| {
        Box::pin(async { inner.run().await.into() }.instrument(make(cx)))
    })
    .answering(&[])
}

/// Logs each request's method and path at the debug level, under `marker`.
///
/// The query, the headers and the body are left out, because they may hold secrets.
///
/// ```
/// use pathrail::prelude::*;
///
/// // DEBUG request marker="api" method=GET path="/a"
/// assert_eq!(testkit::get("/a?token=secret").run(&log_request("api").complete("ok")).text(), "ok");
/// ```
#[doc(alias = "logRequest")]
#[track_caller]
pub fn log_request(marker: impl Into<String>) -> Directive {
    let marker: String = marker.into();
    Directive::from_filter("log_request", move |cx| {
        tracing::debug!(marker, method = %cx.method(), path = ?cx.uri().path(), "request");
        Ok(())
    })
    .infallible()
}

/// Logs how the inner route ended at the debug level, under `marker`: with a status, with the kinds
/// of its rejections, or with a failure.
///
/// ```
/// use pathrail::prelude::*;
///
/// // DEBUG result marker="api" result=rejected: UnsupportedMethod
/// assert_eq!(testkit::get("/").run(&(log_result("api") & post()).complete("ok")).status(), 405);
/// ```
#[doc(alias = "logResult")]
#[track_caller]
pub fn log_result(marker: impl Into<String>) -> Directive {
    let marker: String = marker.into();
    Directive::from_after("log_result", move |_, result| {
        tracing::debug!(marker, result = %Summary(&result), "result");
        result.into()
    })
}

/// Logs what [`log_request`] and [`log_result`] do, and the matched template, as one event at the end.
///
/// ```
/// use pathrail::prelude::*;
///
/// // DEBUG request and result marker="api" method=GET path="/7" template="/{int}" result=200 OK
/// assert_eq!(testkit::get("/7").run(&(log_request_result("api") & path(int())).complete("ok")).text(), "ok");
/// ```
#[doc(alias = "logRequestResult")]
#[track_caller]
pub fn log_request_result(marker: impl Into<String>) -> Directive {
    let marker: String = marker.into();
    Directive::from_after("log_request_result", move |cx, result| {
        tracing::debug!(
            marker,
            method = %cx.method(),
            path = ?cx.uri().path(),
            template = cx.matched_template(),
            result = %Summary(&result),
            "request and result"
        );
        result.into()
    })
}

struct Summary<'result>(&'result RouteResult);

impl fmt::Display for Summary<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            RouteResult::Complete(response) => response.status().fmt(f),
            RouteResult::Failed(_) => f.write_str("failed"),
            RouteResult::Rejected(rejections) => {
                let kinds: Vec<_> = rejections.clone().resolve().iter().map(Rejection::kind_name).collect();
                if kinds.is_empty() { f.write_str("not found") } else { write!(f, "rejected: {}", kinds.join(", ")) }
            }
        }
    }
}
