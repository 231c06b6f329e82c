//! A last turn for the directives that must know that the request timeout has passed.

use super::exchange::Exchange;
use std::sync::atomic::{AtomicBool, Ordering};

#[derive(Default)]
struct LastCall(AtomicBool);

impl Exchange {
    /// Whether the route is polled for the last time. Asking makes sure that there will be such a turn.
    pub(crate) fn is_last_call(&self) -> bool {
        self.memo::<LastCall>().0.load(Ordering::Relaxed)
    }

    /// Tells whether anyone waits for the last turn, which then begins.
    #[cold]
    pub(crate) fn make_last_call(&self) -> bool {
        self.memo_if_made::<LastCall>().map(|call| call.0.store(true, Ordering::Relaxed)).is_some()
    }
}
