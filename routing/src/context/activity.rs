//! What the request timeout needs to know of an upload, which another task may be reading.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::task::Waker;

#[derive(Default)]
pub(crate) struct Activity {
    was_read: AtomicBool,
    tasks: Mutex<Tasks>,
}

#[derive(Default)]
struct Tasks {
    /// The task that keeps the request's time.
    timekeeper: Option<Waker>,
    /// The task whose last read found nothing.
    reader: Option<Waker>,
    /// Whether the timekeeper wants to hear of the next read, even if that finds nothing.
    is_asked: bool,
}

impl Activity {
    /// Records a read by the route itself, after which the timeout is looked at anyway.
    pub(super) fn read_by_route(&self) {
        self.was_read.store(true, Ordering::Relaxed);
    }

    /// Records a read of the body as a stream.
    pub(super) fn read_by(&self, reader: &Waker, found_nothing: bool) {
        let mut tasks = self.lock();
        let is_news = !found_nothing || std::mem::take(&mut tasks.is_asked);
        tasks.reader = found_nothing.then(|| reader.clone());
        let timekeeper = tasks.timekeeper.take_if(|timekeeper| is_news && !timekeeper.will_wake(reader));
        self.was_read.store(true, Ordering::Relaxed);
        drop(tasks);
        timekeeper.into_iter().for_each(Waker::wake);
    }

    /// Whether the body has been read, or waited for, since the last call. Another task's next piece wakes `timekeeper`.
    pub(crate) fn was_read(&self, timekeeper: &Waker) -> bool {
        let mut tasks = self.lock();
        tasks.timekeeper = Some(timekeeper.clone());
        self.was_read.swap(false, Ordering::Relaxed)
    }

    /// Wakes a reader that was waiting for the client, if there is one. If it still waits, it reads again.
    pub(crate) fn ask_reader(&self) -> bool {
        let mut tasks = self.lock();
        let reader = tasks.reader.take();
        tasks.is_asked = reader.is_some();
        drop(tasks);
        reader.map(Waker::wake).is_some()
    }

    fn lock(&self) -> MutexGuard<'_, Tasks> {
        self.tasks.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
