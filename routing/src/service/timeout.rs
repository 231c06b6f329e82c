//! The deadline for a response. No timer exists until a route really waits.

use crate::context::{Exchange, Timeout};
use crate::message::BoxFuture;
use std::sync::Arc;
use std::task::Context;
use std::time::{Duration, Instant};

/// How long a task that was waiting for the body has to show that it still is.
const ROLL_CALL: Duration = Duration::from_millis(100);

pub(super) type Timer = Arc<dyn Fn(Duration) -> BoxFuture<'static, ()> + Send + Sync>;

#[derive(Default)]
pub(super) struct Deadline(Option<Armed>);

struct Armed {
    /// When the route first waited, or the body was last read: the client's pace is not the route's fault.
    since: Instant,
    timeout: Timeout,
    /// It is gone once it has rung.
    sleep: Option<BoxFuture<'static, ()>>,
}

impl Deadline {
    /// Call it before the route is polled. A busy route uses up the task's turn, after which no timer rings.
    #[inline]
    pub(super) fn listen(&mut self, task: &mut Context<'_>) {
        if let Some(armed) = &mut self.0 {
            armed.sleep.take_if(|sleep| sleep.as_mut().poll(task).is_ready());
        }
    }

    /// The timeout, if the request has waited for all of it. Call it whenever the route waits.
    pub(super) fn has_passed(
        &mut self,
        timer: &Timer,
        exchange: &Exchange,
        task: &mut Context<'_>,
    ) -> Option<Duration> {
        let upload = exchange.body.activity();
        if upload.is_some_and(|upload| upload.was_read(task.waker())) {
            self.0 = None;
        }
        let timeout = exchange.timeout();
        let duration = timeout.duration()?;
        let armed = match &mut self.0 {
            Some(armed) if armed.timeout == timeout && armed.sleep.is_some() => return None,
            Some(armed) => armed,
            unarmed => unarmed.insert(Armed { since: Instant::now(), timeout, sleep: Some(timer(duration)) }),
        };
        if std::mem::replace(&mut armed.timeout, timeout) != timeout {
            armed.sleep = Some(timer(duration.saturating_sub(armed.since.elapsed())));
        }
        self.listen(task);
        let armed = self.0.as_mut().filter(|armed| armed.sleep.is_none())?;
        if !upload.is_some_and(|upload| upload.ask_reader()) {
            return Some(duration);
        }
        armed.sleep = Some(timer(ROLL_CALL));
        self.listen(task);
        self.has_passed(timer, exchange, task)
    }
}
