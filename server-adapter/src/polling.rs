//! Small ways to poll futures, without tokio's macros.

use std::future::poll_fn;
use std::pin::pin;
use std::task::{Context, Poll};

use tokio::task::coop::unconstrained;

/// Runs `work` to its end, or gives `None` once `stop` is ready. `stop` is asked first.
pub(crate) async fn until<T>(stop: impl Future, work: impl Future<Output = T>) -> Option<T> {
    let (mut stop, mut work) = (pin!(stop), pin!(work));
    poll_fn(|cx| match stop.as_mut().poll(cx) {
        Poll::Ready(_) => Poll::Ready(None),
        Poll::Pending => work.as_mut().poll(cx).map(Some),
    })
    .await
}

/// Polls `operation` even if the task has used up its cooperative budget, as a busy route does in every turn.
#[inline]
pub(crate) fn despite_budget<T>(cx: &mut Context<'_>, operation: impl FnMut(&mut Context<'_>) -> Poll<T>) -> Poll<T> {
    pin!(unconstrained(poll_fn(operation))).poll(cx)
}
