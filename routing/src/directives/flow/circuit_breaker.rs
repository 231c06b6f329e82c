//! Sparing a failing backend.

use crate::dsl::{Directive, Outcome};
use crate::rejection::CircuitBreakerOpen;
use crate::result::{Error, RouteResult};
use std::sync::Arc;

/// Decides which requests [`with_circuit_breaker`] lets through. Implement it for a breaker of your
/// choice, as the example there does.
pub trait CircuitBreaker: Send + Sync + 'static {
    /// Whether the inner route may run now.
    fn permits(&self) -> bool;

    /// Hears once of each permitted run: its result, or `None` if it was cut short, as by a timeout,
    /// a panic or a client that left.
    fn record(&self, result: Option<&RouteResult>);
}

/// Runs the inner route if `breaker` permits it, and otherwise rejects with [`CircuitBreakerOpen`].
///
/// ```
/// use pathrail::prelude::*;
/// use std::sync::Arc;
/// use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
///
/// #[derive(Default)]
/// struct Fuse(AtomicBool);
///
/// impl CircuitBreaker for Fuse {
///     fn permits(&self) -> bool {
///         !self.0.load(Relaxed)
///     }
///
///     fn record(&self, result: Option<&RouteResult>) {
///         self.0.fetch_or(matches!(result, Some(RouteResult::Failed(_))), Relaxed);
///     }
/// }
///
/// let route = with_circuit_breaker(Arc::new(Fuse::default())).to(fail("the database is down"));
/// assert_eq!(testkit::get("/").run(&route).status(), 500);
/// assert_eq!(testkit::get("/").run(&route).status(), 503);
/// ```
#[doc(alias = "onCompleteWithBreaker", alias = "on_complete_with_breaker")]
#[track_caller]
pub fn with_circuit_breaker(breaker: Arc<dyn CircuitBreaker>) -> Directive {
    Directive::from_around("with_circuit_breaker", breaker, |breaker, _, inner| {
        Box::pin(async move {
            if !breaker.permits() {
                return Error::reject(CircuitBreakerOpen::new()).into_verdict();
            }
            let mut run = Run(Some(&**breaker));
            let result = inner.run().await;
            run.end(Some(&result));
            result.into()
        })
    })
    .answering(&[503])
}

/// A permitted run, which reports its end even if it is dropped.
struct Run<'breaker>(Option<&'breaker dyn CircuitBreaker>);

impl Run<'_> {
    fn end(&mut self, result: Option<&RouteResult>) {
        if let Some(breaker) = self.0.take() {
            breaker.record(result);
        }
    }
}

impl Drop for Run<'_> {
    fn drop(&mut self) {
        self.end(None);
    }
}
