//! What a connection is doing, as a state machine without I/O or a clock.
//!
//! A connection has a [`Phase`] and a [`Fate`], and each of its exchanges has one state for its request and one for
//! its response. HTTP/1 has at most one exchange, and HTTP/2 one for each stream. This file has the transitions, and
//! `deadlines.rs` says what to do about a state that lasts.
//!
//! Events carry no time, so that a request reads no clock. The machine is told the time when it is *looked* at, a few
//! times in each timeout, and dates whatever has happened by the next look. So a deadline is never early.

mod deadlines;
mod exchange;
mod pace;
#[cfg(test)]
mod tests;

use std::time::Duration;

pub(crate) use self::deadlines::{Action, Expired};
use self::exchange::Exchange;
pub(crate) use self::exchange::{ExchangeId, Step};
use self::pace::Download;
pub(crate) use self::pace::Lag;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Phase {
    /// No byte of a request has come yet.
    Silent,
    /// Part of an HTTP/1 head has come.
    Head,
    /// At least one exchange is open.
    Serving,
    /// An HTTP/1 exchange is over, and hyper may hold the start of the next head. Parking the connection will tell.
    Between,
    /// The last exchange is over, and no other has begun.
    Idle,
    /// The last output is on its way, and then the connection closes.
    Ending,
}

/// Whether a connection will take further requests.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Fate {
    Persistent,
    /// It ends as soon as that loses no request.
    Closing,
    /// The same, and its HTTP/2 client has been told.
    GoingAway,
    /// HTTP/1 input can no longer be parsed, because part of it will never be read.
    InputAbandoned,
    /// An HTTP/1.0 response ends with the connection, so an orderly close tells the client that it is whole.
    EndsResponse,
    /// A 101 gives the socket to the application.
    Upgraded,
}

/// Something that happened to the connection as a whole.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Event {
    /// Input other than blank lines came while hyper was not running.
    HeadBegun,
    /// The client sent HTTP/2's preface.
    ChoseHttp2,
    /// hyper has read the last HTTP/1 request to its end, and waits for the next head.
    HeadAwaited,
    /// hyper has given up the connection and its buffers, until there is input again.
    Parked,
    /// The server wants the connection to end without losing a request.
    Retired,
    /// hyper has finished with the connection.
    Ended,
}

/// The state of the socket after a turn of the connection's task.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Traffic {
    pub input: Input,
    pub output: Output,
    /// The bytes that the socket has taken since the last report.
    pub sent: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Input {
    /// A read is waiting, so the end of input would be seen.
    Watched,
    Unwatched,
    /// The client has closed its sending side, and perhaps the other too.
    Ended,
    Failed,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Output {
    Flushed,
    /// There is more to write, after other tasks have had a turn.
    Flowing,
    /// There is more to write, and the client has no room for it.
    Blocked,
}

/// What to do with input that hyper does not ask for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Listen {
    No,
    /// Keep it for hyper. Only reading shows whether the client has left.
    ReadAhead,
    /// Throw it away, or a client that reads only after it has written everything would wait for ever.
    Discard,
}

/// `Task` is whatever the caller needs to reset an HTTP/2 stream.
pub(crate) struct Machine<Task> {
    http2: bool,
    phase: Phase,
    fate: Fate,
    input: Input,
    output: Output,
    /// The open exchanges, oldest first.
    exchanges: Vec<Exchange<Task>>,
    latest: ExchangeId,
    download: Download,
    /// Whether any HTTP/2 response has had a body.
    has_sent_data: bool,
    /// Since when nothing has happened, or `None` if something has since the last look.
    quiet_since: Option<Duration>,
    /// The longest time between looks that the state at the last look allowed.
    cadence: Duration,
    /// When the last look asked for the next.
    next_look: Duration,
}

impl<Task> Machine<Task> {
    /// A connection that has just been accepted. Times count from now.
    pub fn new() -> Self {
        Self {
            http2: false,
            phase: Phase::Silent,
            fate: Fate::Persistent,
            input: Input::Watched,
            output: Output::Flushed,
            exchanges: Vec::with_capacity(1),
            latest: ExchangeId::default(),
            download: Download::default(),
            has_sent_data: false,
            quiet_since: Some(Duration::ZERO),
            cadence: Duration::MAX,
            next_look: Duration::ZERO,
        }
    }

    #[inline]
    pub fn on(&mut self, event: Event) {
        match (event, self.phase) {
            // The time for the first head counts from the accept.
            (Event::HeadBegun, Phase::Silent) => self.phase = Phase::Head,
            (Event::HeadBegun, Phase::Idle) => self.enter(Phase::Head),
            (Event::HeadBegun, _) => {}
            (Event::ChoseHttp2, _) => (self.http2, self.phase) = (true, Phase::Silent),
            // hyper may keep the end of that request's body from its reader until it is parked.
            (Event::HeadAwaited, Phase::Serving) => {
                self.exchanges.clear();
                self.enter(Phase::Between);
                self.next_look = Duration::ZERO;
            }
            (Event::HeadAwaited, _) => {}
            (Event::Parked, _) => self.enter(Phase::Idle),
            (Event::Retired, _) => self.retire(),
            (Event::Ended, _) => self.enter(Phase::Ending),
        }
    }

    /// A request's head is complete.
    #[inline]
    pub fn begin(&mut self, has_body: bool) -> ExchangeId {
        if !self.http2 {
            // hyper has read all of the last request's body, even if its reader has yet to take it.
            self.exchanges.clear();
        }
        self.latest = self.latest.next();
        self.exchanges.push(Exchange::new(self.latest, has_body));
        self.enter(Phase::Serving);
        self.latest
    }

    /// Names the task that runs the exchange that began last.
    pub fn assign(&mut self, task: Task) {
        if let Some(exchange) = self.exchanges.last_mut().filter(|exchange| exchange.id == self.latest) {
            exchange.task = Some(task);
        }
    }

    /// An exchange has moved on. One that is already over is past caring about.
    #[inline]
    pub fn step(&mut self, id: ExchangeId, step: Step) {
        let Ok(at) = self.exchanges.binary_search_by_key(&id, |exchange| exchange.id) else { return };
        self.quiet_since = None;
        match step {
            Step::RequestAbandoned if !self.http2 && !matches!(self.fate, Fate::EndsResponse | Fate::Upgraded) => {
                self.fate = Fate::InputAbandoned;
            }
            Step::RespondingUntilClose => self.fate = Fate::EndsResponse,
            Step::Upgraded => self.fate = Fate::Upgraded,
            Step::Sent(_) => self.has_sent_data = true,
            _ => {}
        }
        self.exchanges[at].on(step);
        if self.exchanges[at].is_over() {
            self.remove(at);
        }
    }

    #[inline]
    pub fn observe(&mut self, traffic: Traffic) {
        // On HTTP/2 the answers to pings are output too, and must not pass for use.
        let has_sent = traffic.sent > 0 && (!self.http2 || self.phase == Phase::Ending);
        let has_ended = traffic.input == Input::Ended && self.input != Input::Ended;
        if (has_sent || has_ended) && !matches!(self.phase, Phase::Silent | Phase::Head) {
            self.quiet_since = None;
        }
        self.download.record(traffic.sent, traffic.output == Output::Blocked);
        (self.input, self.output) = (traffic.input, traffic.output);
    }

    /// Reading ahead of an upload costs a copy, so that is only done `at_look`.
    #[inline]
    pub fn listen(&self, at_look: bool) -> Listen {
        let is_uploading = || self.exchanges.iter().any(Exchange::is_uploading);
        match self.fate {
            Fate::Upgraded => Listen::No,
            Fate::InputAbandoned => Listen::Discard,
            Fate::EndsResponse if !is_uploading() => Listen::Discard,
            _ if self.owes_http1_response() && (at_look || !is_uploading()) => Listen::ReadAhead,
            _ => Listen::No,
        }
    }

    /// Whether an HTTP/1 response must say that it is the last.
    #[inline]
    pub fn is_closing(&self) -> bool {
        self.fate != Fate::Persistent
    }

    /// Whether the client has yet to send some of this exchange's request.
    pub fn is_uploading(&self, id: ExchangeId) -> bool {
        self.exchanges.iter().any(|exchange| exchange.id == id && exchange.is_uploading())
    }

    /// Whether an orderly close would tell the client that a response is whole.
    pub fn close_ends_response(&self) -> bool {
        self.fate == Fate::EndsResponse
    }

    /// Whether the client is likely to send more, though the connection is closing.
    pub fn expects_input(&self) -> bool {
        if self.http2 {
            // A client that is still taking response data out of the kernel's buffers acknowledges it.
            return self.has_sent_data;
        }
        matches!(self.fate, Fate::InputAbandoned | Fate::EndsResponse)
            || self.exchanges.iter().any(Exchange::is_uploading)
    }

    #[inline]
    fn owes_http1_response(&self) -> bool {
        !self.http2 && self.phase == Phase::Serving && self.exchanges.iter().any(Exchange::is_responding)
    }

    #[inline]
    fn enter(&mut self, phase: Phase) {
        (self.phase, self.quiet_since) = (phase, None);
    }

    #[inline]
    fn remove(&mut self, at: usize) -> Exchange<Task> {
        let exchange = self.exchanges.remove(at);
        if self.exchanges.is_empty() && self.phase == Phase::Serving {
            self.enter(if self.http2 { Phase::Idle } else { Phase::Between });
        }
        exchange
    }

    fn retire(&mut self) {
        if self.fate == Fate::Persistent {
            self.fate = Fate::Closing;
            if matches!(self.phase, Phase::Silent | Phase::Idle) {
                self.quiet_since = None;
            }
        }
    }
}
