//! How long a client may keep the server waiting in the middle of a body.

use std::time::Duration;

use crate::limits::Pace;

/// The time that the server has waited for a client, less the time that the client has earned with its bytes.
///
/// It never goes below zero, so a fast start buys no stall later.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Lag(Duration);

impl Lag {
    pub fn record(&mut self, waited: Duration, bytes: usize, pace: Pace) {
        let earned = match (bytes, pace.rate) {
            (0, _) => Duration::ZERO,
            (_, 0) => Duration::MAX,
            (_, rate) => Duration::try_from_secs_f64(bytes as f64 / rate as f64).unwrap_or(Duration::MAX),
        };
        self.0 = self.0.saturating_add(waited).saturating_sub(earned);
    }

    /// How much longer the server will wait, unless that is for ever.
    pub fn patience(self, pace: Pace) -> Option<Duration> {
        pace.limit().map(|limit| limit.saturating_sub(self.0))
    }
}

/// The lag of a client in taking output, from events without a time and looks with one.
#[derive(Default)]
pub(super) struct Download {
    lag: Lag,
    /// Bytes taken since the last look.
    sent: usize,
    /// The time of the last look, if output has been waiting ever since.
    waiting_since: Option<Duration>,
    /// Whether output has had to wait at all since the last look.
    has_waited: bool,
}

impl Download {
    #[inline]
    pub fn record(&mut self, sent: usize, is_waiting: bool) {
        self.sent = self.sent.saturating_add(sent);
        self.has_waited |= is_waiting;
        if !is_waiting {
            self.waiting_since = None;
        }
    }

    pub fn has_waited(&self) -> bool {
        self.has_waited
    }

    /// How much longer the client may take, if output is waiting for it.
    pub fn patience(&mut self, now: Duration, is_waiting: bool, pace: Pace) -> Option<Duration> {
        let waited = self.waiting_since.map_or(Duration::ZERO, |since| now.saturating_sub(since));
        self.lag.record(waited, self.sent, pace);
        (self.sent, self.waiting_since, self.has_waited) = (0, is_waiting.then_some(now), is_waiting);
        self.lag.patience(pace).filter(|_| is_waiting)
    }
}
