//! The deadline for a response. No timer exists until a route really waits.

use crate::context::Exchange;
use crate::message::{BoxFuture, Reply, Response, StatusError};
use http::StatusCode;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::task::{Context, Poll, ready};
use std::time::{Duration, Instant};

pub(super) type Timer = Arc<dyn Fn(Duration) -> BoxFuture<'static, ()> + Send + Sync>;

/// A timeout as [`Exchange::timeout`] holds it.
pub(super) fn to_nanos(timeout: Option<Duration>) -> u64 {
    timeout.map_or(0, |timeout| u64::try_from(timeout.as_nanos()).unwrap_or(0).max(u64::from(timeout.is_zero())))
}

#[derive(Default)]
pub(super) struct Deadline(Option<Armed>);

struct Armed {
    since: Instant,
    nanos: u64,
    sleep: BoxFuture<'static, ()>,
}

impl Deadline {
    /// Gives the response for a request that has waited too long.
    pub(super) fn poll(&mut self, timer: Option<&Timer>, exchange: &Exchange, cx: &mut Context<'_>) -> Poll<Response> {
        let nanos = exchange.timeout.load(Ordering::Relaxed);
        let Some(timer) = timer.filter(|_| nanos != 0) else { return Poll::Pending };
        let timeout = Duration::from_nanos(nanos);
        let armed = match self.0.take() {
            Some(armed) if armed.nanos == nanos => armed,
            Some(Armed { since, .. }) => Armed { since, nanos, sleep: timer(timeout.saturating_sub(since.elapsed())) },
            None => Armed { since: Instant::now(), nanos, sleep: timer(timeout) },
        };
        ready!(self.0.insert(armed).sleep.as_mut().poll(cx));
        let message = format!("The server did not produce a response within its request timeout of {timeout:?}.");
        Poll::Ready(StatusError::new(StatusCode::SERVICE_UNAVAILABLE, message).into_response())
    }
}
