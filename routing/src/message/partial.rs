//! Bodies that are cut from some content: one range of it, or several as `multipart/byteranges`.

use super::{Body, BoxError, Response};
use bytes::{Buf, Bytes};
use http::header::{CONTENT_LENGTH, CONTENT_RANGE, CONTENT_TYPE};
use http::{HeaderValue, StatusCode};
use http_body::{Frame, SizeHint};
use std::collections::VecDeque;
use std::hash::{BuildHasher, RandomState};
use std::ops::Range;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

/// Content that is read from front to back, with gaps.
pub(crate) trait Source: Send + Unpin + 'static {
    /// The first bytes of `range`, at least one. After `Pending` it is asked for the same range.
    fn poll_start(&mut self, range: Range<u64>, task: &mut Context<'_>) -> Poll<Result<Bytes, BoxError>>;
}

/// A body as a source. What lies in the gaps is read and dropped.
pub(crate) struct Skipping {
    body: Body,
    /// What is left of the latest chunk, and where that starts.
    held: Bytes,
    position: u64,
}

impl Skipping {
    /// After dropping this many chunks, it lets other requests have the thread.
    const CHUNKS_PER_TURN: usize = 32;

    pub(crate) fn new(body: Body) -> Self {
        Self { body, held: Bytes::new(), position: 0 }
    }
}

impl Source for Skipping {
    fn poll_start(&mut self, range: Range<u64>, task: &mut Context<'_>) -> Poll<Result<Bytes, BoxError>> {
        for _ in 0..Self::CHUNKS_PER_TURN {
            let gap = (range.start - self.position).min(self.held.len() as u64);
            self.held.advance(gap as usize);
            self.position += gap;
            if !self.held.is_empty() {
                let length = (range.end - range.start).min(self.held.len() as u64);
                self.position += length;
                return Poll::Ready(Ok(self.held.split_to(length as usize)));
            }
            self.held = ready!(self.body.poll_chunk(task))?.ok_or("the body is shorter than its stated length")?;
        }
        task.waker().wake_by_ref();
        Poll::Pending
    }
}

/// Makes `response` a 206 with these `ranges` of the `length` bytes of `source`.
pub(crate) fn answer(response: &mut Response, source: impl Source, ranges: &[Range<u64>], length: u64) {
    let stated = |range: &Range<u64>| format!("bytes {}-{}/{length}", range.start, range.end - 1);
    let value = |text: String| HeaderValue::try_from(text).expect("it is visible ASCII");
    let headers = response.headers_mut();
    headers.remove(CONTENT_LENGTH);
    headers.remove("content-digest");
    let mut pieces = VecDeque::new();
    if let [range] = ranges {
        headers.insert(CONTENT_RANGE, value(stated(range)));
        pieces.push_back(Piece::Range(range.clone()));
    } else {
        // Whoever wrote the content cannot know it.
        let keys = RandomState::new();
        let boundary = format!("{:016x}{:016x}", keys.hash_one(0), keys.hash_one(1));
        let own_type = headers.insert(CONTENT_TYPE, value(format!("multipart/byteranges; boundary={boundary}")));
        for range in ranges {
            let gap = if pieces.is_empty() { "" } else { "\r\n" };
            let mut head = format!("{gap}--{boundary}\r\n").into_bytes();
            head.extend(own_type.iter().flat_map(|own| [b"Content-Type: ", own.as_bytes(), b"\r\n"].concat()));
            head.extend(format!("Content-Range: {}\r\n\r\n", stated(range)).bytes());
            pieces.extend([Piece::Text(head.into()), Piece::Range(range.clone())]);
        }
        pieces.push_back(Piece::Text(format!("\r\n--{boundary}--\r\n").into()));
    }
    *response.status_mut() = StatusCode::PARTIAL_CONTENT;
    *response.body_mut() = Body::new(Cut { source, pieces });
}

/// All the `length` bytes of `source`.
#[cfg(feature = "files")]
pub(crate) fn whole(source: impl Source, length: u64) -> Body {
    Body::new(Cut { source, pieces: (length > 0).then_some(Piece::Range(0..length)).into_iter().collect() })
}

enum Piece {
    Text(Bytes),
    Range(Range<u64>),
}

struct Cut<S> {
    source: S,
    pieces: VecDeque<Piece>,
}

impl<S: Source> http_body::Body for Cut<S> {
    type Data = Bytes;
    type Error = BoxError;

    fn poll_frame(self: Pin<&mut Self>, task: &mut Context<'_>) -> Poll<Option<Result<Frame<Bytes>, BoxError>>> {
        let Self { source, pieces } = self.get_mut();
        let (data, is_used_up) = match pieces.front_mut() {
            None => return Poll::Ready(None),
            Some(Piece::Text(text)) => (std::mem::take(text), true),
            Some(Piece::Range(range)) => {
                let data = ready!(source.poll_start(range.clone(), task))?;
                range.start += data.len() as u64;
                (data, range.is_empty())
            }
        };
        if is_used_up {
            pieces.pop_front();
        }
        Poll::Ready(Some(Ok(Frame::data(data))))
    }

    fn is_end_stream(&self) -> bool {
        self.pieces.is_empty()
    }

    fn size_hint(&self) -> SizeHint {
        let lengths = self.pieces.iter().map(|piece| match piece {
            Piece::Text(text) => text.len() as u64,
            Piece::Range(range) => range.end - range.start,
        });
        SizeHint::with_exact(lengths.fold(0, u64::saturating_add))
    }
}
