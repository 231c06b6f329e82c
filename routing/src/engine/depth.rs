//! How deep a request may lead into routes that build further routes.

use crate::message::StatusError;
use http::StatusCode;
use std::cell::Cell;
use std::future::poll_fn;
use std::pin::Pin;
use std::task::Poll;

/// The most routes built for one request that may lie inside each other.
pub(super) const MOST_ROUTES: u16 = 1024;

/// The most runs of the machine that may lie inside each other on a thread's stack.
const MOST_RUNS: usize = 64;

thread_local! {
    static RUNS: Cell<usize> = const { Cell::new(0) };
}

pub(super) fn too_deep(limit: usize) -> StatusError {
    StatusError::new(StatusCode::BAD_REQUEST, format!("The request leads through more than {limit} nested routes."))
}

/// Awaits a future that runs a route inside another, unless the stack holds too many of those.
#[inline]
pub(crate) fn shallow<F: Future>(mut future: Pin<&mut F>) -> impl Future<Output = Result<F::Output, StatusError>> {
    struct Outer(usize);
    impl Drop for Outer {
        fn drop(&mut self) {
            RUNS.set(self.0);
        }
    }
    poll_fn(move |task| {
        let outer = Outer(RUNS.get());
        if outer.0 == MOST_RUNS {
            return Poll::Ready(Err(too_deep(MOST_RUNS)));
        }
        RUNS.set(outer.0 + 1);
        future.as_mut().poll(task).map(Ok)
    })
}
