//! Bodies that arrive in pieces.

use futures_util::stream::{self, StreamExt};
use pathrail::Body;
use std::convert::Infallible;
use std::future::poll_fn;
use std::task::Poll;

/// Is pending once.
pub async fn pause() {
    let mut paused = false;
    poll_fn(|cx| {
        cx.waker().wake_by_ref();
        if std::mem::replace(&mut paused, true) { Poll::Ready(()) } else { Poll::Pending }
    })
    .await
}

/// A body of unknown length that really waits in front of each piece.
pub fn chunked(bytes: impl AsRef<[u8]>, size: usize) -> Body {
    let pieces: Vec<Vec<u8>> = bytes.as_ref().chunks(size).map(<[u8]>::to_vec).collect();
    Body::from_stream(stream::iter(pieces).then(async |piece| {
        pause().await;
        Ok::<_, Infallible>(piece)
    }))
}

/// Reads a body as a handler would.
pub async fn drain(mut body: Body) -> Result<Vec<u8>, pathrail::Error> {
    let mut all = Vec::new();
    while let Some(chunk) = body.chunk().await? {
        all.extend(chunk);
    }
    Ok(all)
}
