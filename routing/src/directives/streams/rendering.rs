//! Writing a stream of values into frames.

use super::items::Items;
use crate::message::BoxError;
use bytes::Bytes;
use futures_core::Stream;
use futures_util::stream::{self, StreamExt};
use std::task::Poll;

/// Values that are ready together share a frame, until it has this many bytes.
const FRAME_SIZE: usize = 32 << 10;

/// The frames that `write` fills. It is given each value in turn, and `None` after the last.
///
/// Nothing is held back while `items` waits. The values in front of an error are sent before it.
pub(super) fn frames<T>(
    mut items: Items<T>,
    mut write: impl FnMut(Option<T>, &mut Vec<u8>) -> Result<(), BoxError> + Send,
) -> impl Stream<Item = Result<Bytes, BoxError>> + Send {
    let (mut has_ended, mut error) = (false, None);
    stream::poll_fn(move |task| {
        let mut frame = Vec::new();
        while !has_ended && frame.len() < FRAME_SIZE {
            let Poll::Ready(item) = items.poll_next_unpin(task) else { break };
            let (whole, is_last) = (frame.len(), item.is_none());
            error = item.transpose().and_then(|value| write(value, &mut frame)).err();
            if error.is_some() {
                frame.truncate(whole);
            }
            has_ended = is_last || error.is_some();
        }
        match (frame.is_empty(), has_ended) {
            (false, _) => Poll::Ready(Some(Ok(frame.into()))),
            (true, true) => Poll::Ready(error.take().map(Err)),
            (true, false) => Poll::Pending,
        }
    })
}
