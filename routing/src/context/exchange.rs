use super::connection::Connection;
use super::request_body::RequestBody;
use http::request::Parts;
use std::any::Any;
use std::sync::OnceLock;
use std::time::Duration;

type Store = elsa::sync::FrozenVec<Box<dyn Any + Send + Sync>>;

/// Owns all that routes borrow while they handle one request.
pub(crate) struct Exchange {
    pub(crate) head: Parts,
    pub(super) body: RequestBody,
    pub(crate) connection: Connection,
    /// The time that the service allows for a response, unless a directive says otherwise.
    pub(crate) timeout: Option<Duration>,
    /// Whatever routes have made, such as rewritten paths. Nothing leaves it until the request ends.
    store: OnceLock<Box<Store>>,
}

impl Exchange {
    #[inline(always)]
    pub(crate) fn new(head: Parts, body: RequestBody, connection: Connection) -> Self {
        Self { head, body, connection, timeout: None, store: OnceLock::new() }
    }

    /// Keeps `value` until the request ends.
    pub(crate) fn keep<T: Send + Sync + 'static>(&self, value: T) -> &T {
        let kept = self.store.get_or_init(Box::default).push_get(Box::new(value));
        kept.downcast_ref().expect("the store gives back what it was given")
    }

    /// The first value of this type that was kept.
    pub(crate) fn kept<T: 'static>(&self) -> Option<&T> {
        self.store.get()?.iter().find_map(|kept| kept.downcast_ref())
    }

    /// Whether anything has read from the client's body, or waited for it, since the last call.
    pub(crate) fn body_was_read(&self) -> bool {
        self.body.was_read()
    }
}
