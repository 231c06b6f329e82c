use super::budget::Allowance;
use super::connection::Connection;
use super::original_uri;
use super::request_body::RequestBody;
use super::timeout::Timeout;
use crate::message::spare;
use crate::rejection::Implied;
use elsa::sync::FrozenVec;
use http::request::Parts;
use std::any::Any;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU64, Ordering};

type Kept = Box<dyn Any + Send + Sync>;

/// Owns all that routes borrow while they handle one request.
pub(crate) struct Exchange {
    pub(crate) head: Parts,
    pub(crate) body: RequestBody,
    pub(crate) connection: Connection,
    /// The methods that the service answers by itself.
    pub(crate) implied: Implied,
    /// Where buffered bodies are counted, if anywhere.
    pub(crate) allowance: Option<Allowance>,
    /// The [`Timeout`] that is in force.
    timeout: AtomicU64,
    /// Whatever routes have made, such as rewritten paths. Nothing leaves until the request ends.
    first: OnceLock<Kept>,
    store: OnceLock<Box<Store>>,
}

#[derive(Default)]
struct Store {
    kept: FrozenVec<Kept>,
    /// One value of each type, so there are few.
    memos: FrozenVec<Kept>,
}

impl Exchange {
    #[inline(always)]
    pub(crate) fn new(head: Parts, body: RequestBody, connection: Connection) -> Self {
        let (implied, timeout) = (Implied::default(), AtomicU64::new(Timeout::NONE.0));
        Self {
            head,
            body,
            connection,
            implied,
            allowance: None,
            timeout,
            first: OnceLock::new(),
            store: OnceLock::new(),
        }
    }

    /// Keeps `value` until the request ends.
    pub(crate) fn keep<T: Send + Sync + 'static>(&self, value: T) -> &T {
        self.keep_boxed(Box::new(value))
    }

    pub(crate) fn keep_boxed<T: Send + Sync + 'static>(&self, value: Box<T>) -> &T {
        self.keep_any(value).downcast_ref().expect("the store gives back what it was given")
    }

    fn keep_any(&self, value: Kept) -> &(dyn Any + Send + Sync) {
        let mut value = Some(value);
        let first = self.first.get_or_init(|| value.take().unwrap_or_else(|| Box::new(())));
        value.map_or(&**first, |later| self.store.get_or_init(Box::default).kept.push_get(later))
    }

    /// The request's one value of this type, which starts as the default.
    pub(crate) fn memo<T: Default + Send + Sync + 'static>(&self) -> &T {
        self.memo_if_made().unwrap_or_else(|| {
            self.store.get_or_init(Box::default).memos.push(Box::new(T::default()));
            self.memo_if_made().expect("it has just been added")
        })
    }

    pub(crate) fn memo_if_made<T: 'static>(&self) -> Option<&T> {
        self.store.get()?.memos.iter().find_map(|memo| memo.downcast_ref())
    }

    /// The time that the request is allowed for its response, by the directives now in force.
    #[inline]
    pub(crate) fn timeout(&self) -> Timeout {
        Timeout(self.timeout.load(Ordering::Relaxed))
    }

    #[inline]
    pub(crate) fn set_timeout(&self, timeout: Timeout) {
        self.timeout.store(timeout.0, Ordering::Relaxed);
    }
}

impl Drop for Exchange {
    #[inline]
    fn drop(&mut self) {
        spare::keep_room(&mut self.head.headers);
        if !self.head.extensions.is_empty() {
            original_uri::keep_room(&mut self.head.extensions);
        }
    }
}
