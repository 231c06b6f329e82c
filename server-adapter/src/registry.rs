//! Counts a server's open connections and tells them when it shuts down.
//!
//! The lock is taken when a connection opens or closes. A request only reads the stage, which is
//! written twice in a server's life.

use std::sync::atomic::{AtomicU8, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::Waker;

use atomic_waker::AtomicWaker;
use slab::Slab;
use tokio::sync::Notify;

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
}

impl Registry {
    /// Registers a connection. Past `cap` its ticket is marked as refused; far past, there is none.
    pub fn admit(self: &Arc<Self>, cap: usize) -> Option<Ticket> {
        let mut open = self.lock();
        let refused = open.wakers.len() - open.refused >= cap;
        if refused && open.refused >= MAX_REFUSED {
            return None;
        }
        open.refused += usize::from(refused);
        let wakers = Wakers::default();
        let key = open.wakers.insert(Arc::clone(&wakers));
        Some(Ticket { registry: Arc::clone(self), wakers, key, refused })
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
    refused: bool,
}

impl Ticket {
    /// Whether the connection came past the cap.
    #[inline]
    pub fn is_refused(&self) -> bool {
        self.refused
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
        open.refused -= usize::from(self.refused);
        if open.wakers.is_empty() {
            drop(open);
            self.registry.emptied.notify_one();
        }
    }
}
