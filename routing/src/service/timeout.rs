//! The deadline for a response. No timer exists until a route really waits.

use crate::context::{Exchange, request_timeout, timeout_response};
use crate::message::{BoxFuture, Reply, Response, StatusError};
use http::StatusCode;
use std::sync::Arc;
use std::task::{Context, Poll, ready};
use std::time::{Duration, Instant};

pub(super) type Timer = Arc<dyn Fn(Duration) -> BoxFuture<'static, ()> + Send + Sync>;

#[derive(Default)]
pub(super) struct Deadline(Option<Armed>);

struct Armed {
    /// When the route first waited, or last read from the body: the client's pace is not its fault.
    since: Instant,
    /// Whether `since` has moved on after `sleep` was made. That saves a timer for each piece of a body.
    postponed: bool,
    timeout: Duration,
    sleep: BoxFuture<'static, ()>,
}

impl Armed {
    fn new(timer: &Timer, since: Instant, timeout: Duration) -> Self {
        Self { since, postponed: false, timeout, sleep: timer(timeout.saturating_sub(since.elapsed())) }
    }
}

impl Deadline {
    /// Gives the response for a request that has waited too long. Call it whenever the route waits.
    pub(super) fn poll(&mut self, timer: Option<&Timer>, exchange: &Exchange, cx: &mut Context<'_>) -> Poll<Response> {
        let Some(timer) = timer else { return Poll::Pending };
        if exchange.body_was_read()
            && let Some(armed) = &mut self.0
        {
            (armed.since, armed.postponed) = (Instant::now(), true);
        }
        let Some(timeout) = request_timeout(exchange) else { return Poll::Pending };
        let armed = self.0.get_or_insert_with(|| Armed::new(timer, Instant::now(), timeout));
        if armed.timeout != timeout || (armed.postponed && armed.sleep.as_mut().poll(cx).is_ready()) {
            *armed = Armed::new(timer, armed.since, timeout);
        }
        if armed.postponed {
            return Poll::Pending;
        }
        ready!(armed.sleep.as_mut().poll(cx));
        Poll::Ready(timeout_response(exchange).unwrap_or_else(|| {
            let message = format!("The server did not produce a response within its request timeout of {timeout:?}.");
            StatusError::new(StatusCode::SERVICE_UNAVAILABLE, message).into_response()
        }))
    }
}
