//! What has been worked out from a body, kept for the next directive that reads it.

use super::request_context::RequestContext;
use std::ptr;
use std::sync::OnceLock;
use std::sync::atomic::Ordering;

/// One of a chain, because a branch may have replaced the request's body.
struct Memo<T> {
    /// The address and the length of the bytes. They stay where they are until the request ends.
    body: (usize, usize),
    value: T,
    next: OnceLock<Box<Self>>,
}

impl<'r> RequestContext<'r> {
    /// Whether a directive has found that this head announces this body as a URL-encoded form, in UTF-8 and not coded.
    #[inline]
    pub(crate) fn has_plain_form(self) -> bool {
        self.body.form_head().is_some_and(|noted| noted.load(Ordering::Relaxed) == ptr::from_ref(self.head).addr())
    }

    /// Heads last as long as their request, so an address tells one from the others.
    #[inline]
    pub(crate) fn note_plain_form(self) {
        self.body.form_head().inspect(|noted| noted.store(ptr::from_ref(self.head).addr(), Ordering::Relaxed));
    }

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
