//! What has been worked out from a body, kept for the next directive that reads it.

use super::request_context::RequestContext;
use std::sync::OnceLock;

/// One of a chain, because a branch may have replaced the request's body.
struct Memo<T> {
    /// The address and the length of the bytes. They stay where they are until the request ends.
    body: (usize, usize),
    value: T,
    next: OnceLock<Box<Self>>,
}

impl<'r> RequestContext<'r> {
    /// What `make` gives, which runs once a request for each `body` and each `T`.
    pub(crate) fn memo<T: Send + Sync + 'static>(self, body: &'r [u8], make: impl Fn() -> T) -> &'r T {
        let body = (body.as_ptr().addr(), body.len());
        let new = || Memo { body, value: make(), next: OnceLock::new() };
        let mut memo = self.exchange.memo::<OnceLock<Memo<T>>>().get_or_init(new);
        while memo.body != body {
            memo = memo.next.get_or_init(|| Box::new(new()));
        }
        &memo.value
    }
}
