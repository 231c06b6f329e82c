//! Waits for the first of two futures, without tokio's macros.

use std::future::poll_fn;
use std::pin::pin;
use std::task::Poll;

/// Runs `work` to its end, or gives `None` once `stop` is ready. `stop` is asked first.
pub(crate) async fn until<T>(stop: impl Future, work: impl Future<Output = T>) -> Option<T> {
    let (mut stop, mut work) = (pin!(stop), pin!(work));
    poll_fn(|cx| match stop.as_mut().poll(cx) {
        Poll::Ready(_) => Poll::Ready(None),
        Poll::Pending => work.as_mut().poll(cx).map(Some),
    })
    .await
}
