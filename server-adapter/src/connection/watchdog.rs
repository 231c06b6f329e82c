//! One coarse timer that enforces a connection's head, idle and write timeouts.
//!
//! A request neither reads the clock nor touches a timer. The watchdog wakes at intervals, and a
//! connection that it keeps finding at the same point is late.

use std::future::poll_fn;
use std::io;
use std::pin::{Pin, pin};
use std::task::{Context, Poll};
use std::time::Duration;

use tokio::task::coop::unconstrained;
use tokio::time::{Instant, Sleep, sleep};

use crate::state::State;

/// A closing connection ends after this much quiet, which lets a request already on its way arrive.
const CLOSING_QUIET: Duration = Duration::from_millis(400);

const LOOKS_PER_TIMEOUT: u32 = 4;
const SHORTEST_INTERVAL: Duration = Duration::from_millis(1);
const LONGEST_INTERVAL: Duration = Duration::from_secs(60);

/// The timeout that a connection ran into.
#[derive(Clone, Copy, Debug)]
pub(super) enum Expired {
    Head(Duration),
    Idle,
    Write(Duration),
}

impl From<Expired> for io::Error {
    fn from(expired: Expired) -> Self {
        let message = match expired {
            Expired::Head(limit) => format!("no request head within {limit:?}"),
            Expired::Idle => "the connection was idle".to_owned(),
            Expired::Write(limit) => format!("the client took no output for {limit:?}"),
        };
        Self::new(io::ErrorKind::TimedOut, message)
    }
}

/// What a connection is waiting for.
#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Head,
    Idle,
    /// The route, which has its own timeouts.
    Route,
    Write,
}

/// Two equal positions mean that the connection has made no progress between them.
#[derive(Clone, Copy, PartialEq)]
struct Position {
    phase: Phase,
    requests: usize,
    sends: usize,
}

impl Position {
    fn of(state: &State) -> Self {
        let requests = state.requests.get();
        let phase = if state.has_unsent_output() {
            Phase::Write
        } else if state.has_request_in_flight() {
            Phase::Route
        } else if state.head_begun.get() || (requests == 0 && !state.is_closing()) {
            Phase::Head
        } else {
            Phase::Idle
        };
        Self { phase, requests, sends: state.sends.get() }
    }
}

pub(super) struct Watchdog<'state> {
    state: &'state State,
    timer: Pin<Box<Sleep>>,
    /// Whether the timer holds the task's waker, and so need not be polled until it fires.
    armed: bool,
    closing: bool,
    position: Position,
    since: Instant,
}

impl<'state> Watchdog<'state> {
    pub fn new(state: &'state State) -> Self {
        Self {
            state,
            timer: Box::pin(sleep(interval(state))),
            armed: false,
            closing: false,
            position: Position::of(state),
            since: Instant::now(),
        }
    }

    /// Runs `work` until it ends or a timeout expires. Every call must come from the same task.
    pub async fn watch<Work: Future>(&mut self, mut work: Pin<&mut Work>) -> Result<Work::Output, Expired> {
        poll_fn(|cx| match work.as_mut().poll(cx) {
            Poll::Ready(output) => Poll::Ready(Ok(output)),
            Poll::Pending if self.is_due() => self.poll_expired(cx).map(Err),
            Poll::Pending => Poll::Pending,
        })
        .await
    }

    #[inline]
    fn is_due(&self) -> bool {
        !self.armed || self.timer.is_elapsed() || self.closing != self.state.is_closing()
    }

    #[cold]
    fn poll_expired(&mut self, cx: &mut Context<'_>) -> Poll<Expired> {
        self.armed = false;
        loop {
            let (now, position) = (Instant::now(), Position::of(self.state));
            let closing = self.state.is_closing();
            let began_closing = closing != self.closing && position.phase == Phase::Idle;
            if position != self.position || began_closing {
                (self.position, self.since) = (position, now);
            }
            self.closing = closing;

            let mut wait = interval(self.state);
            if let Some((limit, expired)) = self.limit() {
                match limit.checked_sub(now - self.since) {
                    Some(left) if !left.is_zero() => wait = wait.min(left),
                    _ => return Poll::Ready(expired),
                }
            }
            self.timer.as_mut().reset(now + wait);
            // Out of budget, tokio would report the timer pending without keeping the waker.
            if pin!(unconstrained(self.timer.as_mut())).poll(cx).is_pending() {
                self.armed = true;
                return Poll::Pending;
            }
        }
    }

    fn limit(&self) -> Option<(Duration, Expired)> {
        let limits = self.state.limits();
        match self.position.phase {
            Phase::Head => limits.head_timeout.map(|limit| (limit, Expired::Head(limit))),
            Phase::Idle if self.closing => Some((CLOSING_QUIET, Expired::Idle)),
            Phase::Idle => limits.idle_timeout.map(|limit| (limit, Expired::Idle)),
            Phase::Route => None,
            Phase::Write => limits.write_timeout.map(|limit| (limit, Expired::Write(limit))),
        }
    }
}

/// The time between two looks at a connection.
fn interval(state: &State) -> Duration {
    let limits = state.limits();
    let closing = state.is_closing().then_some(CLOSING_QUIET);
    let timeouts = [limits.head_timeout, limits.idle_timeout, limits.write_timeout, closing];
    let shortest = timeouts.into_iter().flatten().min().unwrap_or(Duration::MAX);
    (shortest / LOOKS_PER_TIMEOUT).clamp(SHORTEST_INTERVAL, LONGEST_INTERVAL)
}
