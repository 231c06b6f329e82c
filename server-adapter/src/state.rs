//! What a connection's task, its socket and its requests know about each other.
//!
//! They record events in counters and flags of their own connection. Only the watchdog, a few times
//! per timeout, relates those to the clock.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};

use pathrail::{Connection, RouteService};

use crate::limits::Limits;
use crate::registry::{Stage, Ticket};

/// What all connections of a server read and none writes.
pub(crate) struct Shared {
    pub service: RouteService,
    pub limits: Limits,
}

pub(crate) struct State {
    pub shared: Arc<Shared>,
    pub connection: Connection,
    pub ticket: Ticket,
    /// The client speaks HTTP/2.
    pub http2: Flag,
    /// Bytes arrived while no request was in flight, and have not yet made one.
    pub head_begun: Flag,
    /// The socket refused the last write.
    pub write_blocked: Flag,
    /// A response went out before its request's body had ended.
    pub body_unfinished: Flag,
    /// No more input will be parsed, so the socket may throw it away.
    pub input_abandoned: Flag,
    /// A 101 has handed the socket to the application.
    pub upgraded: Flag,
    /// The connection has been idle for too long.
    pub retired: Flag,
    /// Requests begun.
    pub requests: Counter,
    /// Steps of progress in sending responses.
    pub sends: Counter,
    in_flight: AtomicUsize,
    unsent: AtomicUsize,
}

impl State {
    pub fn new(shared: Arc<Shared>, connection: Connection, ticket: Ticket) -> Arc<Self> {
        Arc::new(Self {
            shared,
            connection,
            ticket,
            http2: Flag::default(),
            head_begun: Flag::default(),
            write_blocked: Flag::default(),
            body_unfinished: Flag::default(),
            input_abandoned: Flag::default(),
            upgraded: Flag::default(),
            retired: Flag::default(),
            requests: Counter::default(),
            sends: Counter::default(),
            in_flight: AtomicUsize::new(0),
            unsent: AtomicUsize::new(0),
        })
    }

    #[inline]
    pub fn limits(&self) -> &Limits {
        &self.shared.limits
    }

    /// Whether the connection should end as soon as that loses no request.
    #[inline]
    pub fn is_closing(&self) -> bool {
        self.ticket.has_reached(Stage::Draining)
            || self.retired.get()
            || (self.ticket.is_refused() && self.requests.get() > 0)
    }

    #[inline]
    pub fn has_request_in_flight(&self) -> bool {
        self.in_flight.load(Relaxed) > 0
    }

    /// Whether output is waiting for the client to make room, in the socket or in an HTTP/2 window.
    pub fn has_unsent_output(&self) -> bool {
        self.write_blocked.get() || self.unsent.load(Relaxed) > 0
    }
}

#[derive(Default)]
pub(crate) struct Flag(AtomicBool);

impl Flag {
    #[inline]
    pub fn get(&self) -> bool {
        self.0.load(Relaxed)
    }

    #[inline]
    pub fn set(&self, value: bool) {
        self.0.store(value, Relaxed);
    }
}

/// A count that one task at a time advances, so it needs no locked instruction.
#[derive(Default)]
pub(crate) struct Counter(AtomicUsize);

impl Counter {
    #[inline]
    pub fn get(&self) -> usize {
        self.0.load(Relaxed)
    }

    #[inline]
    pub fn advance(&self) {
        self.0.store(self.get().wrapping_add(1), Relaxed);
    }
}

/// Marks a request as in flight, from its head until its response's body is dropped.
pub(crate) struct InFlight(Arc<State>);

impl InFlight {
    #[inline]
    pub fn begin(state: &Arc<State>) -> Self {
        state.requests.advance();
        state.head_begun.set(false);
        state.in_flight.fetch_add(1, Relaxed);
        Self(Arc::clone(state))
    }

    #[inline]
    pub fn state(&self) -> &Arc<State> {
        &self.0
    }
}

impl Drop for InFlight {
    #[inline]
    fn drop(&mut self) {
        self.0.in_flight.fetch_sub(1, Relaxed);
    }
}

/// Marks a piece of a response as queued but not yet sent.
pub(crate) struct Unsent(Arc<State>);

impl Unsent {
    #[inline]
    pub fn begin(state: &Arc<State>) -> Self {
        state.unsent.fetch_add(1, Relaxed);
        Self(Arc::clone(state))
    }

    pub fn record_progress(&self) {
        self.0.sends.advance();
    }
}

impl Drop for Unsent {
    #[inline]
    fn drop(&mut self) {
        self.0.unsent.fetch_sub(1, Relaxed);
    }
}
