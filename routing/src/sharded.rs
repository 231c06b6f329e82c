//! Shared ownership that threads do not fight over.
//!
//! Cloning an `Arc` writes to its counter. If every request does that, the counter's cache line travels between the
//! cores, and each request waits for it.

use std::ops::Deref;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, OnceLock};

/// Past this many threads, some share a shard.
const SHARDS: usize = 64;

/// A value of which each thread has a copy, with a counter of its own.
pub(crate) struct Sharded<T> {
    value: T,
    shards: [OnceLock<Shard<T>>; SHARDS],
}

/// One thread's copy.
#[derive(Clone)]
pub(crate) struct Shard<T>(Arc<Apart<T>>);

/// Processors fetch cache lines in pairs.
#[repr(align(128))]
struct Apart<T>(T);

impl<T: Clone> Sharded<T> {
    pub(crate) fn new(value: T) -> Self {
        Self { value, shards: [const { OnceLock::new() }; SHARDS] }
    }

    #[inline]
    pub(crate) fn local(&self) -> Shard<T> {
        self.shards[thread_number() % SHARDS].get_or_init(|| Shard(Arc::new(Apart(self.value.clone())))).clone()
    }
}

/// A value for each thread, which takes no room until one is asked for.
pub(crate) struct PerThread<T>(OnceLock<Box<[OnceLock<T>; SHARDS]>>);

impl<T> PerThread<T> {
    pub(crate) const fn new() -> Self {
        Self(OnceLock::new())
    }

    #[inline]
    pub(crate) fn get_or_init(&self, make: impl FnOnce() -> T) -> &T {
        self.0.get_or_init(|| Box::new([const { OnceLock::new() }; SHARDS]))[thread_number() % SHARDS].get_or_init(make)
    }
}

#[inline]
fn thread_number() -> usize {
    static THREADS: AtomicUsize = AtomicUsize::new(0);
    thread_local! {
        static NUMBER: usize = THREADS.fetch_add(1, Ordering::Relaxed);
    }
    NUMBER.with(|&number| number)
}

impl<T> Deref for Sharded<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        &self.value
    }
}

impl<T> Deref for Shard<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        &self.0.0
    }
}
