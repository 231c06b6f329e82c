//! Compresses a body piece by piece, in turns short enough to share a thread with other requests.
//!
//! `async-compression` neither flushes after each chunk nor keeps its state for the next response.

use super::compressor::Compressor;
use super::{Body, BoxError, Coding};
use bytes::Bytes;
use http_body::{Body as _, Frame};
use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::{io, mem};

/// One turn ends after this much input, about 2 ms. With shorter turns, many compressors push each other out of the cache.
const INPUT_PER_TURN: usize = 128 << 10;
/// What a flush counts as, so that a turn of tiny chunks ends too.
const FLUSH_COST: usize = 2048;
/// In the middle of a chunk, less output than this waits for more.
const PIECE: usize = 32 << 10;

/// On a 304 to a request that names no tag: what tells whether the 200 would have been coded.
#[derive(Clone)]
#[cfg_attr(not(feature = "conditional"), allow(dead_code))]
pub(crate) struct Withheld {
    pub(crate) headers: http::HeaderMap,
    pub(crate) length: Option<u64>,
}

/// `source` in that coding. If it is in memory and takes one turn, so is the result. Otherwise nothing is done yet.
pub(crate) fn compress(source: Body, coding: Coding) -> Body {
    let at_once = |content: &[u8]| -> io::Result<Vec<u8>> {
        let mut compressor = Compressor::new(coding, Some(content.len() as u64))?;
        compressor.write(content)?;
        compressor.finish()
    };
    match source.as_bytes().filter(|content| content.len() <= INPUT_PER_TURN).map(at_once) {
        Some(Ok(compressed)) => compressed.into(),
        _ => compress_later(source, coding),
    }
}

/// `source` in that coding, as a stream of unknown length.
pub(crate) fn compress_later(source: Body, coding: Coding) -> Body {
    Body::new(Compressing { source, state: State::Unstarted(coding), input: Bytes::new(), spent: 0 })
}

struct Compressing {
    source: Body,
    state: State,
    /// What is left of the source's latest chunk.
    input: Bytes,
    /// The work of this turn.
    spent: usize,
}

enum State {
    Unstarted(Coding),
    Running(Compressor),
    /// Only the source's trailers are left, if it had any.
    Finished(Option<Frame<Bytes>>),
}

impl Compressing {
    fn poll_next(&mut self, task: &mut Context<'_>) -> Poll<Result<Option<Frame<Bytes>>, BoxError>> {
        while self.spent < INPUT_PER_TURN {
            let compressor = match &mut self.state {
                State::Running(compressor) => compressor,
                State::Finished(trailers) => return Poll::Ready(Ok(trailers.take())),
                State::Unstarted(coding) => {
                    let length = self.source.as_bytes().map(|content| content.len() as u64);
                    self.state = State::Running(Compressor::new(*coding, length)?);
                    continue;
                }
            };
            if self.input.is_empty() {
                self.spent += FLUSH_COST;
                match ready!(Pin::new(&mut self.source).poll_frame(task)).transpose()?.map(Frame::into_data) {
                    Some(Ok(data)) if data.is_empty() => continue,
                    Some(Ok(data)) => self.input = data,
                    Some(Err(trailers)) => return Poll::Ready(self.finish(Some(trailers))),
                    None => return Poll::Ready(self.finish(None)),
                }
            }
            let slice = self.input.split_to(self.input.len().min(INPUT_PER_TURN));
            self.spent += slice.len();
            compressor.write(&slice)?;
            if self.input.is_empty() {
                if self.source.is_end_stream() {
                    return Poll::Ready(self.finish(None));
                }
                compressor.flush()?;
            }
            if self.input.is_empty() || compressor.output().len() >= PIECE {
                return Poll::Ready(Ok(Some(Frame::data(mem::take(compressor.output()).into()))));
            }
        }
        self.spent = 0;
        task.waker().wake_by_ref();
        Poll::Pending
    }

    fn finish(&mut self, trailers: Option<Frame<Bytes>>) -> Result<Option<Frame<Bytes>>, BoxError> {
        self.spent = 0;
        Ok(match mem::replace(&mut self.state, State::Finished(trailers)) {
            State::Running(compressor) => Some(Frame::data(compressor.finish()?.into())),
            State::Unstarted(_) | State::Finished(_) => None,
        })
    }
}

impl http_body::Body for Compressing {
    type Data = Bytes;
    type Error = BoxError;

    fn poll_frame(self: Pin<&mut Self>, task: &mut Context<'_>) -> Poll<Option<Result<Frame<Bytes>, BoxError>>> {
        self.get_mut().poll_next(task).map(Result::transpose)
    }

    fn is_end_stream(&self) -> bool {
        matches!(self.state, State::Finished(None))
    }
}
