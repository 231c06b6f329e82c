//! The request timeout as the directives now in force have set it.

use super::exchange::Exchange;
use super::request_context::RequestContext;
use crate::message::Response;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

type Answer = dyn Fn(RequestContext<'_>) -> Response + Send + Sync;

/// What one timeout directive asks for.
pub(crate) enum TimeoutChange {
    Limit(Option<Duration>),
    Response(Box<Answer>),
}

/// The changes in force, outermost first. Only a request that meets one has this in its store.
#[derive(Default)]
struct Changes(Mutex<Vec<Arc<TimeoutChange>>>);

impl Changes {
    fn lock(&self) -> MutexGuard<'_, Vec<Arc<TimeoutChange>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl TimeoutChange {
    pub(crate) fn apply(self: &Arc<Self>, exchange: &Exchange) {
        let changes = exchange.kept().unwrap_or_else(|| exchange.keep(Changes::default()));
        changes.lock().push(Arc::clone(self));
    }

    /// Takes back this change, and any that were made inside it.
    pub(crate) fn undo(self: &Arc<Self>, exchange: &Exchange) {
        let Some(mut changes) = exchange.kept().map(Changes::lock) else { return };
        if let Some(position) = changes.iter().rposition(|change| Arc::ptr_eq(change, self)) {
            changes.truncate(position);
        }
    }
}

/// The time that the request is allowed for its response.
pub(crate) fn request_timeout(exchange: &Exchange) -> Option<Duration> {
    let changed = exchange.kept().map(Changes::lock).and_then(|changes| {
        changes.iter().rev().find_map(|change| match **change {
            TimeoutChange::Limit(limit) => Some(limit),
            TimeoutChange::Response(_) => None,
        })
    });
    changed.unwrap_or(exchange.timeout)
}

/// The response that a directive has chosen for a request that is out of time.
pub(crate) fn timeout_response(exchange: &Exchange) -> Option<Response> {
    let changes = exchange.kept().map(Changes::lock)?.clone();
    changes.iter().rev().find_map(|change| match &**change {
        TimeoutChange::Response(answer) => Some(answer(RequestContext::new(exchange))),
        TimeoutChange::Limit(_) => None,
    })
}
