//! The runs of an inner route that are under way, and the requests that wait for them.

use super::entry::Entry;
use futures_channel::oneshot::{self, Receiver, Sender};
use std::collections::HashMap;
use std::hash::Hash;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// What a run gives those that waited: nothing if its result cannot be shared.
type Shared = Option<Arc<Entry>>;

pub(super) struct Runs<K>(Mutex<HashMap<K, Run>>);

struct Run {
    /// Tells the request that runs the route from all others that are under way.
    leader: usize,
    waiting: Vec<Sender<Shared>>,
}

pub(super) enum Turn<'runs, K: Hash + Eq> {
    Lead(Lead<'runs, K>),
    /// It is cancelled if the run is given up.
    Wait(Receiver<Shared>),
    /// This request leads already, in an outer directive.
    Nested,
}

impl<K: Hash + Eq> Runs<K> {
    pub(super) fn new() -> Self {
        Self(Mutex::default())
    }

    fn lock(&self) -> MutexGuard<'_, HashMap<K, Run>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn join<'runs>(&'runs self, key: &'runs K, request: usize) -> Turn<'runs, K>
    where
        K: Clone,
    {
        let mut runs = self.lock();
        match runs.get_mut(key) {
            Some(run) if run.leader == request => Turn::Nested,
            Some(Run { waiting, .. }) => {
                if waiting.len() == waiting.capacity() {
                    waiting.retain(|sender| !sender.is_canceled());
                    waiting.reserve(waiting.len());
                }
                let (sender, receiver) = oneshot::channel();
                waiting.push(sender);
                Turn::Wait(receiver)
            }
            None => {
                runs.insert(key.clone(), Run { leader: request, waiting: Vec::new() });
                Turn::Lead(Lead { runs: self, key, request })
            }
        }
    }

    /// Gives up the runs whose keys are outdated, so that none of them stores its result.
    pub(super) fn give_up(&self, is_outdated: impl Fn(&K) -> bool) {
        self.lock().retain(|key, _| !is_outdated(key));
    }
}

/// The duty to run the route. If it is dropped, one of those that wait takes over.
pub(super) struct Lead<'runs, K: Hash + Eq> {
    runs: &'runs Runs<K>,
    key: &'runs K,
    request: usize,
}

impl<K: Hash + Eq> Lead<'_, K> {
    /// Calls `store` and wakes those that wait, unless the run was given up.
    pub(super) fn finish(self, shared: &Shared, store: impl FnOnce()) {
        for sender in self.end(store).into_iter().flat_map(|run| run.waiting) {
            // A request that has left needs no answer.
            let _ = sender.send(shared.clone());
        }
    }

    fn end(&self, store: impl FnOnce()) -> Option<Run> {
        let mut runs = self.runs.lock();
        runs.get(self.key).filter(|run| run.leader == self.request)?;
        store();
        runs.remove(self.key)
    }
}

impl<K: Hash + Eq> Drop for Lead<'_, K> {
    fn drop(&mut self) {
        self.end(|| {});
    }
}
