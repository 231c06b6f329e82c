//! Counts a server's open connections and tells them when it shuts down.
//!
//! The lock is taken when a connection opens or closes. A request only reads the stage, which is
//! written twice in a server's life.

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::net::{IpAddr, Ipv6Addr, SocketAddr};
use std::sync::atomic::{AtomicU8, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::Waker;

use atomic_waker::AtomicWaker;
use slab::Slab;
use tokio::sync::Notify;

use crate::limits::Limits;

/// How many connections past the cap may be kept open at once to be told so.
const MAX_REFUSED: usize = 256;

/// How far a server is in shutting down.
#[derive(Clone, Copy)]
pub(crate) enum Stage {
    /// Requests that have started may finish.
    Draining = 1,
    /// Everything closes now.
    Aborted = 2,
}

/// Who waits on a connection. After an upgrade, a reader and a writer may be in separate tasks.
#[derive(Clone, Copy)]
pub(crate) enum Waiter {
    Task,
    Reader,
    Writer,
}

/// The cap that a connection came past.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Cap {
    Server(usize),
    Client(usize),
}

/// What counts as one client. Whoever has an IPv6 address has its whole /64 network.
fn client_of(peer: SocketAddr) -> IpAddr {
    match peer.ip().to_canonical() {
        IpAddr::V6(address) => Ipv6Addr::from_bits(address.to_bits() >> 64 << 64).into(),
        address => address,
    }
}

type Wakers = Arc<[AtomicWaker; 3]>;

#[derive(Default)]
pub(crate) struct Registry {
    stage: AtomicU8,
    open: Mutex<Open>,
    emptied: Notify,
}

#[derive(Default)]
struct Open {
    wakers: Slab<Wakers>,
    refused: usize,
    /// The connections that are being served for each client, if there is a cap on them.
    clients: HashMap<IpAddr, usize>,
}

impl Registry {
    /// Registers a connection. Past a cap its ticket is marked as refused; far past, there is none.
    pub fn admit(self: &Arc<Self>, peer: Option<SocketAddr>, limits: &Limits) -> Option<Ticket> {
        let mut open = self.lock();
        let capped = peer.map(client_of).zip(limits.max_connections_per_client);
        let place = match capped {
            Some((client, cap)) if open.clients.get(&client).copied().unwrap_or(0) >= cap => Err(Cap::Client(cap)),
            _ if open.wakers.len() - open.refused >= limits.max_connections => Err(Cap::Server(limits.max_connections)),
            _ => Ok(capped.map(|(client, _)| client)),
        };
        match place {
            Err(_) if open.refused >= MAX_REFUSED => return None,
            Err(_) => open.refused += 1,
            Ok(Some(client)) => *open.clients.entry(client).or_default() += 1,
            Ok(None) => {}
        }
        let wakers = Wakers::default();
        let key = open.wakers.insert(Arc::clone(&wakers));
        Some(Ticket { registry: Arc::clone(self), wakers, key, place })
    }

    pub fn enter(&self, stage: Stage) {
        self.stage.store(stage as u8, Ordering::Release);
        // Waking can drop a task, and with it a ticket, so it happens outside the lock.
        let all: Vec<Wakers> = self.lock().wakers.iter().map(|(_, each)| each.clone()).collect();
        all.iter().flat_map(|wakers| wakers.iter()).for_each(AtomicWaker::wake);
    }

    pub fn open_count(&self) -> usize {
        self.lock().wakers.len()
    }

    pub async fn all_closed(&self) {
        while self.open_count() > 0 {
            self.emptied.notified().await;
        }
    }

    fn lock(&self) -> MutexGuard<'_, Open> {
        self.open.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// A connection's place in the registry, given up on drop.
pub(crate) struct Ticket {
    registry: Arc<Registry>,
    wakers: Wakers,
    key: usize,
    /// The client that the connection is counted against, or why it is refused.
    place: Result<Option<IpAddr>, Cap>,
}

impl Ticket {
    pub fn refusal(&self) -> Option<Cap> {
        self.place.err()
    }

    #[inline]
    pub fn has_reached(&self, stage: Stage) -> bool {
        self.registry.stage.load(Ordering::Acquire) >= stage as u8
    }

    /// Has `waker` woken at the next change of stage.
    pub fn subscribe(&self, waiter: Waiter, waker: &Waker) {
        self.wakers[waiter as usize].register(waker);
    }
}

impl Drop for Ticket {
    fn drop(&mut self) {
        let mut open = self.registry.lock();
        open.wakers.remove(self.key);
        open.refused -= usize::from(self.place.is_err());
        if let Ok(Some(client)) = self.place
            && let Entry::Occupied(mut count) = open.clients.entry(client)
        {
            *count.get_mut() -= 1;
            if *count.get() == 0 {
                count.remove();
            }
        }
        if open.wakers.is_empty() {
            drop(open);
            self.registry.emptied.notify_one();
        }
    }
}
