//! How a server asks an endless response to end.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::{Context, Poll, Waker};

/// In a response's extensions, it says that the body can end in good order whenever it is asked to.
#[derive(Clone, Debug, Default)]
pub struct StopSignal(Arc<Mutex<State>>);

#[derive(Debug, Default)]
struct State {
    is_raised: bool,
    body: Option<Waker>,
}

impl StopSignal {
    /// Asks the body to end.
    pub fn raise(&self) {
        let state = std::mem::replace(&mut *self.lock(), State { is_raised: true, body: None });
        state.body.into_iter().for_each(Waker::wake);
    }

    /// Ready once the signal has been raised.
    pub fn poll(&self, task: &Context<'_>) -> Poll<()> {
        let mut state = self.lock();
        if state.is_raised {
            return Poll::Ready(());
        }
        state.body.get_or_insert_with(|| task.waker().clone()).clone_from(task.waker());
        Poll::Pending
    }

    /// Whether the body is gone.
    pub fn is_abandoned(&self) -> bool {
        Arc::strong_count(&self.0) == 1
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
