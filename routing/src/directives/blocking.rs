//! Waiting for the disk on a thread that may block.

use std::sync::LazyLock;
use tokio::runtime::{Builder, Handle, Runtime};
use tokio::task::JoinHandle;
use tokio::task::coop::{Unconstrained, unconstrained};

pub(super) type Work<T> = Unconstrained<JoinHandle<T>>;

/// Starts `work` on the blocking threads of the present tokio runtime, or on threads of our own if there is none.
///
/// It is outside the task's budget, which the test kit's `run` would never get back from a runtime around it.
pub(super) fn unblock<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Work<T> {
    static OWN: LazyLock<Runtime> =
        LazyLock::new(|| Builder::new_current_thread().build().expect("a runtime without drivers needs no resources"));
    unconstrained(match Handle::try_current() {
        Ok(runtime) => runtime.spawn_blocking(work),
        Err(_) => OWN.spawn_blocking(work),
    })
}
