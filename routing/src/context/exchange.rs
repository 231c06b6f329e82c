use super::connection::Connection;
use super::request_body::RequestBody;
use crate::message::Body;
use http::Request;
use http::request::Parts;
use std::any::Any;
use std::sync::OnceLock;
use std::sync::atomic::AtomicU64;

type Store = elsa::sync::FrozenVec<Box<dyn Any + Send + Sync>>;

/// Owns all that routes borrow while they handle one request.
pub(crate) struct Exchange {
    pub(crate) head: Parts,
    pub(super) body: RequestBody,
    pub(crate) connection: Connection,
    /// The time allowed for a response, in nanoseconds, or 0 for no limit. Routes may change it.
    pub(crate) timeout: AtomicU64,
    /// Whatever routes have made, such as rewritten paths. Nothing leaves it until the request ends.
    store: OnceLock<Box<Store>>,
}

impl Exchange {
    #[inline]
    pub(crate) fn new(request: Request<Body>, connection: Connection) -> Self {
        let (head, body) = request.into_parts();
        Self { head, body: RequestBody::new(body), connection, timeout: AtomicU64::new(0), store: OnceLock::new() }
    }

    /// Keeps `value` until the request ends.
    pub(crate) fn keep<T: Send + Sync + 'static>(&self, value: T) -> &T {
        let kept = self.store.get_or_init(Box::default).push_get(Box::new(value));
        kept.downcast_ref().expect("the store gives back what it was given")
    }
}
