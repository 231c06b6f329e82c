//! How long each state of a connection may last, and what happens then.

use std::fmt;
use std::time::Duration;

use super::{Exchange, ExchangeId, Fate, Input, Machine, Output, Phase};
use crate::limits::Limits;

/// A closing connection ends after this much quiet, which lets a request already on its way arrive.
const CLOSING_QUIET: Duration = Duration::from_millis(400);

/// How long a response may make no progress after the client has ended its input.
const HALF_CLOSE_QUIET: Duration = Duration::from_secs(1);

const LOOKS_PER_TIMEOUT: u32 = 4;
const SHORTEST_CADENCE: Duration = Duration::from_millis(1);
const LONGEST_CADENCE: Duration = Duration::from_secs(60);

/// What a look calls for. After any action but `Wait` and `Close`, look again.
#[derive(Debug, PartialEq)]
pub(crate) enum Action<Task> {
    /// Look again after this long.
    Wait(Duration),
    /// Take an HTTP/1 connection from hyper, which frees its buffers and shows what is in them.
    Park,
    /// Send a GOAWAY, so that a request that crosses the close can be retried safely.
    GoAway,
    /// Reset one HTTP/2 stream.
    Reset(Option<Task>),
    Close(Expired),
}

/// Why the server ends a connection.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Expired {
    /// Part of a head came, and the rest did not within this time.
    Head(Duration),
    Idle,
    Write,
    /// A request's body was neither read nor dropped after its response.
    Upload,
    ClientLeft,
}

impl fmt::Display for Expired {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Head(limit) => write!(f, "no request head within {limit:?}"),
            Self::Idle => f.write_str("the connection was idle"),
            Self::Write => f.write_str("the client did not take its output in time"),
            Self::Upload => f.write_str("a request's body was left unread after its response"),
            Self::ClientLeft => f.write_str("the client has left"),
        }
    }
}

impl<Task> Machine<Task> {
    /// Whether the state has changed so that the look that was asked for would come too late.
    #[inline]
    pub fn wants_look(&self) -> bool {
        self.urgency().is_some_and(|cadence| cadence < self.cadence)
            || self.owes_goaway()
            || (self.input == Input::Failed && self.owes_http1_response())
            || self.should_park(Duration::ZERO)
            || (self.cadence == Duration::MAX && !self.is_resting())
    }

    /// Dates what has happened since the last look, and says what to do. `now` counts from the accept.
    pub fn look(&mut self, now: Duration, limits: &Limits) -> Action<Task> {
        let action = self.decide(now, limits);
        if let Action::Wait(time) = action {
            self.next_look = now.saturating_add(time);
        }
        action
    }

    fn decide(&mut self, now: Duration, limits: &Limits) -> Action<Task> {
        if self.input == Input::Failed && self.owes_http1_response() {
            return Action::Close(Expired::ClientLeft);
        }
        if self.should_park(now) {
            return Action::Park;
        }
        if self.owes_goaway() {
            self.fate = Fate::GoingAway;
            return Action::GoAway;
        }

        if self.output != Output::Flushed && !matches!(self.phase, Phase::Silent | Phase::Head) {
            self.quiet_since = None;
        }
        let quiet = now.saturating_sub(*self.quiet_since.get_or_insert(now));
        self.cadence = if self.is_resting() { Duration::MAX } else { self.cadence(limits) };
        let mut wait = self.cadence;

        let congested = self.download.has_waited();
        match self.download.patience(now, self.output == Output::Blocked, limits.download) {
            Some(Duration::ZERO) => return Action::Close(Expired::Write),
            patience => wait = patience.map_or(wait, |left| wait.min(left)),
        }
        for at in 0..self.exchanges.len() {
            match self.exchanges[at].patience(now, congested, limits.download) {
                Some(Duration::ZERO) => return self.reset(at, quiet, limits),
                patience => wait = patience.map_or(wait, |left| wait.min(left)),
            }
        }

        match self.quiet_limit(limits) {
            Some((limit, _)) if quiet < limit => Action::Wait(wait.min(limit - quiet)),
            Some((_, Expired::Idle)) if self.http2 && self.fate == Fate::Persistent => {
                self.retire();
                self.decide(now, limits)
            }
            Some((_, expired)) => Action::Close(expired),
            None => Action::Wait(wait),
        }
    }

    /// How long the present phase may last without progress.
    fn quiet_limit(&self, limits: &Limits) -> Option<(Duration, Expired)> {
        let is_closing = self.is_closing();
        let (limit, expired) = match self.phase {
            Phase::Silent | Phase::Between | Phase::Idle if is_closing => (CLOSING_QUIET, Expired::Idle),
            Phase::Silent => (limits.head_timeout?, Expired::Idle),
            Phase::Head => (limits.head_timeout?, Expired::Head(limits.head_timeout?)),
            Phase::Between | Phase::Idle => (limits.idle_timeout?, Expired::Idle),
            // A client that has only closed its sending side looks the same as one that has left.
            Phase::Serving if self.input == Input::Ended && self.owes_http1_response() => {
                (HALF_CLOSE_QUIET, Expired::ClientLeft)
            }
            Phase::Serving if self.exchanges.iter().any(Exchange::is_responding) => return None,
            // Only uploads are left. A reader times the client itself, so this is for a body that nobody reads.
            Phase::Serving if is_closing => (limits.upload.limit()?, Expired::Upload),
            Phase::Serving => (limits.upload.limit()?.max(limits.idle_timeout?), Expired::Upload),
            Phase::Ending => (limits.download.limit()?, Expired::Write),
        };
        Some((limit, expired))
    }

    /// Gives up a stream that its client does not read. If the client does nothing else, the connection goes too.
    fn reset(&mut self, at: usize, quiet: Duration, limits: &Limits) -> Action<Task> {
        let task = self.remove(at).task;
        if self.exchanges.is_empty() && limits.download.limit().is_some_and(|limit| quiet >= limit) {
            self.retire();
        }
        Action::Reset(task)
    }

    #[inline]
    fn owes_goaway(&self) -> bool {
        self.http2 && self.fate == Fate::Closing && self.phase != Phase::Ending
    }

    /// A new hyper can take the place of one that waits for a head and has nothing left to write. That is done once
    /// for each routine look, and after the first request, because many connections are used for no more.
    #[inline]
    fn should_park(&self, now: Duration) -> bool {
        self.phase == Phase::Between
            && self.output == Output::Flushed
            && matches!(self.fate, Fate::Persistent | Fate::Closing)
            && (now >= self.next_look || self.latest == ExchangeId::FIRST)
    }

    /// Whether only the connection's own task can change its state, so that nothing needs dating meanwhile.
    #[inline]
    fn is_resting(&self) -> bool {
        self.phase == Phase::Idle && self.output == Output::Flushed && self.quiet_since.is_some() && !self.is_closing()
    }

    /// The cadence that the server's own short deadlines call for, if one of them is near.
    #[inline]
    fn urgency(&self) -> Option<Duration> {
        if self.owes_http1_response() {
            (self.input != Input::Watched).then_some(HALF_CLOSE_QUIET / LOOKS_PER_TIMEOUT)
        } else {
            self.is_closing().then_some(CLOSING_QUIET / LOOKS_PER_TIMEOUT)
        }
    }

    fn cadence(&self, limits: &Limits) -> Duration {
        let timeouts = [limits.head_timeout, limits.idle_timeout, limits.download.limit()];
        let routine = timeouts.into_iter().flatten().min().unwrap_or(Duration::MAX) / LOOKS_PER_TIMEOUT;
        routine.min(self.urgency().unwrap_or(LONGEST_CADENCE)).max(SHORTEST_CADENCE)
    }
}
