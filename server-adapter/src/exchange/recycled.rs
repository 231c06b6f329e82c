//! Keeps a request's future, which is large, in a box that its thread uses again.
//!
//! hyper would otherwise copy that future twice for each request, and keep room for it in every idle connection.

use std::any::Any;
use std::cell::RefCell;
use std::pin::Pin;
use std::task::{Context, Poll};

const MOST_SPARES: usize = 32;

/// The outer box lets a future whose type has no name be kept as `Any`.
type Slot<Work> = Box<Pin<Box<Option<Work>>>>;

thread_local! {
    static SPARES: RefCell<Vec<Box<dyn Any>>> = const { RefCell::new(Vec::new()) };
}

pub(super) struct Recycled<Work: 'static>(Option<Slot<Work>>);

impl<Work> Recycled<Work> {
    #[inline(always)]
    pub fn new(make: impl FnOnce() -> Work) -> Self {
        let spare = SPARES.with_borrow_mut(Vec::pop).and_then(|spare| spare.downcast().ok());
        let mut slot: Slot<Work> = spare.unwrap_or_else(|| Box::new(Box::pin(None)));
        slot.set(Some(make()));
        Self(Some(slot))
    }
}

impl<Work: Future> Future for Recycled<Work> {
    type Output = Work::Output;

    #[inline]
    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Self::Output> {
        self.0.as_deref_mut().and_then(|slot| slot.as_mut().as_pin_mut()).map_or(Poll::Pending, |work| work.poll(cx))
    }
}

impl<Work> Drop for Recycled<Work> {
    #[inline]
    fn drop(&mut self) {
        let Some(mut slot) = self.0.take() else { return };
        slot.set(None);
        // A thread that is ending has no spares.
        let _ = SPARES.try_with(|spares| {
            let mut spares = spares.borrow_mut();
            if spares.len() < MOST_SPARES {
                spares.push(slot);
            }
        });
    }
}
