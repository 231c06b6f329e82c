//! What a connection's task shares with its requests: the server's settings, and the connection's state machine.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use pathrail::{Connection, RouteService};
use tokio::task::AbortHandle;

use crate::endless::Endless;
use crate::limits::Limits;
use crate::listener::Accepted;
use crate::machine::{Event, ExchangeId, Machine, Step};
use crate::registry::Cap;
use crate::transport::Stream;

/// What all connections of a server have in common. An ordinary request only reads it.
pub(crate) struct Shared {
    pub service: RouteService,
    pub limits: Limits,
    pub endless: Endless,
}

/// A request's body may keep this beyond the connection's end, so it holds neither the socket nor its ticket.
pub(crate) struct Link {
    pub shared: Arc<Shared>,
    pub connection: Connection,
    #[cfg(feature = "tls-session")]
    pub session: Option<crate::tls::SessionSlot>,
    /// Set if the connection is only there to be told that it is one too many.
    pub refusal: Option<Cap>,
    machine: Mutex<Machine<AbortHandle>>,
    /// Repeats what the machine knows, for the socket, which asks at every write.
    upgraded: AtomicBool,
}

impl Link {
    pub fn new(shared: Arc<Shared>, accepted: &Accepted<Stream>, refusal: Option<Cap>) -> Arc<Self> {
        Arc::new(Self {
            shared,
            connection: accepted.connection(),
            #[cfg(feature = "tls-session")]
            session: accepted.session.clone(),
            refusal,
            machine: Mutex::new(Machine::new()),
            upgraded: false.into(),
        })
    }

    #[inline]
    pub fn limits(&self) -> &Limits {
        &self.shared.limits
    }

    /// h2 reports under its own lock, so call neither hyper nor a route while holding this one.
    #[inline]
    pub fn machine(&self) -> MutexGuard<'_, Machine<AbortHandle>> {
        self.machine.lock().unwrap_or_else(PoisonError::into_inner)
    }

    #[inline]
    pub fn is_upgraded(&self) -> bool {
        self.upgraded.load(Ordering::Relaxed)
    }

    /// Opens an exchange. Its response is owed until the result is dropped.
    #[inline]
    pub fn begin(self: &Arc<Self>, has_body: bool) -> Owed {
        let mut machine = self.machine();
        if self.refusal.is_some() {
            machine.on(Event::Retired);
        }
        Owed { reporter: Reporter { link: Arc::clone(self), id: machine.begin(has_body) }, is_settled: false }
    }
}

/// Tells the machine about one exchange.
#[derive(Clone)]
pub(crate) struct Reporter {
    pub link: Arc<Link>,
    id: ExchangeId,
}

impl Reporter {
    pub fn is_uploading(&self) -> bool {
        self.link.machine().is_uploading(self.id)
    }

    /// Reports `step`, and tells whether the connection is closing.
    #[inline]
    pub fn report(&self, step: Step) -> bool {
        if step == Step::Upgraded {
            self.link.upgraded.store(true, Ordering::Relaxed);
        }
        let mut machine = self.link.machine();
        machine.step(self.id, step);
        machine.is_closing()
    }
}

/// A response that hyper does not have all of yet. However it comes to an end, the machine is told.
pub(crate) struct Owed {
    pub reporter: Reporter,
    is_settled: bool,
}

impl Owed {
    /// Ends the response now, and tells whether the connection is closing.
    #[inline]
    pub fn settle(mut self) -> bool {
        self.is_settled = true;
        self.reporter.report(Step::ResponseEnded)
    }
}

impl Drop for Owed {
    #[inline]
    fn drop(&mut self) {
        if !self.is_settled {
            self.reporter.report(Step::ResponseEnded);
        }
    }
}
