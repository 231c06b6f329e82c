//! A route's stream of output, held to the length that its response promises.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::pin::Pin;
use std::task::{Context, Poll, Waker, ready};
use std::time::Duration;

use bytes::Bytes;
use http::Version;
use http_body::{Body as _, Frame};
use pathrail::{Body, BoxError, StatusError};
use tokio::time::{Sleep, sleep};

use crate::polling::despite_budget;

/// At most so many bytes, in so many frames, are read before the response's head is sent.
const PREVIEW_SIZE: u64 = 64 * 1024;
const PREVIEW_FRAMES: usize = 32;

/// How long the piece that completes the promised length waits for the stream to confirm that it is the last.
const CONFIRMATION_TIME: Duration = Duration::from_millis(250);

pub(crate) struct Source {
    body: Body,
    state: State,
    /// Frames that have been read and not passed on.
    ahead: VecDeque<Frame<Bytes>>,
    promised: Option<u64>,
    seen: u64,
}

enum State {
    Open,
    /// The promised length has been reached. Once the client has it all, it could not be told of an excess.
    Confirming(Option<Pin<Box<Sleep>>>),
    Ended,
    /// hyper drops what it has not yet written when a body fails, so it gets one turn to write first.
    Failing(BoxError),
}

impl Source {
    /// Reads what `body` has ready, while a failure can still become a status.
    ///
    /// The first piece is enough where a later break is plain to see and no length can turn out wrong.
    pub(super) fn open(body: Body, promised: Option<u64>, version: Version) -> Result<Box<Self>, BoxError> {
        let mut source = Box::new(Self { body, state: State::Open, ahead: VecDeque::new(), promised, seen: 0 });
        let size = if promised.is_some() || version == Version::HTTP_10 { PREVIEW_SIZE } else { 1 };
        for _ in 0..PREVIEW_FRAMES {
            let is_enough = source.seen >= size || matches!(source.state, State::Ended);
            // hyper polls again with the task's own waker.
            if is_enough || source.poll_pull(&mut Context::from_waker(Waker::noop()))?.is_pending() {
                break;
            }
        }
        if version == Version::HTTP_10 && matches!(source.state, State::Ended) {
            source.promised = Some(source.seen);
        }
        Ok(source)
    }

    /// The length of the whole body, if it is known.
    pub(super) fn length(&self) -> Option<u64> {
        self.promised
    }

    pub(super) fn is_end_stream(&self) -> bool {
        matches!(self.state, State::Ended) && self.ahead.is_empty()
    }

    pub(super) fn poll_frame(&mut self, cx: &mut Context<'_>) -> Poll<Option<Result<Frame<Bytes>, BoxError>>> {
        for _ in 0..PREVIEW_FRAMES {
            let held_back = usize::from(matches!(self.state, State::Confirming(_)));
            if self.ahead.len() > held_back || matches!(self.state, State::Ended) {
                return Poll::Ready(self.ahead.pop_front().map(Ok));
            }
            if let State::Failing(error) = &mut self.state {
                return Poll::Ready(Some(Err(std::mem::replace(error, "the response's body has failed".into()))));
            }
            match (self.poll_pull(cx), &mut self.state) {
                (Poll::Ready(Ok(())), _) => {}
                (Poll::Ready(Err(error)), _) => {
                    self.ahead.clear();
                    self.state = State::Failing(error);
                    break;
                }
                (Poll::Pending, State::Confirming(timer)) => {
                    let timer = timer.get_or_insert_with(|| Box::pin(sleep(CONFIRMATION_TIME)));
                    ready!(despite_budget(cx, |cx| timer.as_mut().poll(cx)));
                    self.state = State::Open;
                }
                (Poll::Pending, _) => return Poll::Pending,
            }
        }
        // A stream of empty pieces also comes here, and must not keep the thread.
        cx.waker().wake_by_ref();
        Poll::Pending
    }

    /// Reads one frame, and logs a failure.
    fn poll_pull(&mut self, cx: &mut Context<'_>) -> Poll<Result<(), BoxError>> {
        let polled = catch_unwind(AssertUnwindSafe(|| Pin::new(&mut self.body).poll_frame(cx)));
        let frame = ready!(polled.unwrap_or_else(|_| Poll::Ready(Some(Err("it panicked".into())))));
        Poll::Ready(frame.transpose().and_then(|frame| self.accept(frame)).inspect_err(|error| {
            // A response that passes on the request's body fails with it, which is the client's fault.
            if error.downcast_ref::<StatusError>().is_some_and(|error| error.status().is_client_error()) {
                tracing::debug!(%error, "a response's body failed");
            } else {
                tracing::error!(%error, "a response's body failed");
            }
        }))
    }

    fn accept(&mut self, frame: Option<Frame<Bytes>>) -> Result<(), BoxError> {
        let size = frame.as_ref().and_then(Frame::data_ref).map(|data| data.len() as u64);
        let is_last = size.is_none() || self.body.is_end_stream();
        self.seen += size.unwrap_or(0);
        match self.promised {
            Some(length) if self.seen > length => return Err(format!("it is longer than its length, {length}").into()),
            Some(length) if is_last && self.seen < length => {
                return Err(format!("it ended after {} of its {length} bytes", self.seen).into());
            }
            _ if is_last => self.state = State::Ended,
            Some(length) if self.seen == length && size != Some(0) => self.state = State::Confirming(None),
            _ => {}
        }
        self.ahead.extend(frame.filter(|_| size != Some(0)));
        Ok(())
    }
}
