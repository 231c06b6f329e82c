//! What has been worked out from a body, kept for the next directive that reads it.

use super::request_context::RequestContext;
use elsa::sync::FrozenMap;
use std::ptr;
use std::sync::atomic::Ordering;

/// A branch may have replaced the request's body, so the key is the address and the length of the bytes. They stay
/// where they are until the request ends.
type Memos<T> = FrozenMap<(usize, usize), Box<T>>;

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
        let (memos, key) = (self.exchange.memo::<Memos<T>>(), (body.as_ptr().addr(), body.len()));
        memos.get(&key).unwrap_or_else(|| memos.insert(key, Box::new(make())))
    }
}
