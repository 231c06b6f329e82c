//! A request's body: it fails when the client stalls, and what a route leaves unread is cleared up.

use std::future::poll_fn;
use std::mem::{replace, take};
use std::pin::Pin;
use std::task::{Context, Poll, Waker, ready};
use std::time::Duration;

use bytes::Bytes;
use http::header::EXPECT;
use http::{Request, StatusCode, Version};
use http_body::{Body, Frame, SizeHint};
use hyper::body::Incoming;
use pathrail::{BoxError, StatusError};
use tokio::sync::oneshot;
use tokio::time::{Instant, Sleep, sleep, timeout};

use crate::limits::Pace;
use crate::link::Reporter;
use crate::machine::{Lag, Step};
use crate::polling::despite_budget;

/// An unread body is read to its end if it is no larger than this. That keeps an HTTP/1 connection, and shows
/// whether an HTTP/2 body has the length that it states.
const DRAIN_SIZE: u64 = 256 * 1024;
/// A response waits this long for that, so that it can say whether more may follow.
const DRAIN_TIME: Duration = Duration::from_millis(250);

type Item = Option<Result<Frame<Bytes>, BoxError>>;

pub(super) struct RequestBody(State);

enum State {
    /// All that is left is at hand. A body that came with its head starts here, and so costs no allocation.
    Whole(Bytes),
    Arriving(Box<Upload>),
    Broken,
}

/// The part of a body that is still with hyper or the client. However it comes to an end, the machine is told.
struct Upload {
    incoming: Incoming,
    /// What came of looking whether the body was whole.
    first: Option<Item>,
    reporter: Reporter,
    is_http2: bool,
    has_ended: bool,
    lag: Lag,
    /// Since when the reader has been waiting for the client, and until when it will.
    waiting: Option<(Instant, Pin<Box<Sleep>>)>,
    /// False while the client waits for `100 Continue`, which reading would send.
    is_invited: bool,
    /// Where the body goes if it is dropped before its end.
    give_back: Option<oneshot::Sender<Box<Upload>>>,
}

impl RequestBody {
    /// Wraps the body of `request`. If it may be worth draining, an [`Unread`] comes too.
    #[inline]
    pub fn wrap(request: Request<Incoming>, has_body: bool, reporter: &Reporter) -> (Request<Self>, Option<Unread>) {
        if !has_body {
            return (request.map(|_| Self(State::Whole(Bytes::new()))), None);
        }
        let (is_invited, is_http2) = (!request.headers().contains_key(EXPECT), request.version() == Version::HTTP_2);
        let mut unread = None;
        (request.map(|incoming| Self::begin(incoming, is_invited, is_http2, reporter, &mut unread)), unread)
    }

    fn begin(
        mut incoming: Incoming,
        is_invited: bool,
        is_http2: bool,
        reporter: &Reporter,
        unread: &mut Option<Unread>,
    ) -> Self {
        let mut first = None;
        if is_invited && let Poll::Ready(item) = poll_item(&mut incoming, &mut Context::from_waker(Waker::noop())) {
            match item {
                Some(Ok(frame)) if frame.is_data() && incoming.is_end_stream() => {
                    reporter.report(Step::RequestEnded);
                    return Self(State::Whole(frame.into_data().unwrap_or_default()));
                }
                item => first = Some(item),
            }
        }
        let (give_back, receiver) =
            (!is_http2 || incoming.size_hint().exact().is_some()).then(oneshot::channel).unzip();
        *unread = receiver.map(Unread);
        Self(State::Arriving(Box::new(Upload {
            incoming,
            first,
            reporter: reporter.clone(),
            is_http2,
            has_ended: false,
            lag: Lag::default(),
            waiting: None,
            is_invited,
            give_back,
        })))
    }
}

fn poll_item(incoming: &mut Incoming, cx: &mut Context<'_>) -> Poll<Item> {
    let mut poll = || Pin::new(&mut *incoming).poll_frame(cx);
    Poll::Ready(match ready!(poll()) {
        // hyper fails any body that it still holds when it is parked. One that has its trailers is whole even so.
        Some(Err(error)) => match poll() {
            Poll::Ready(Some(Ok(frame))) if frame.is_trailers() => Some(Ok(frame)),
            _ => Some(Err(error.into())),
        },
        item => item.map(|frame| frame.map_err(Into::into)),
    })
}

fn size_of_item(item: &Item) -> usize {
    item.iter().flatten().filter_map(Frame::data_ref).map(Bytes::len).sum()
}

impl Upload {
    fn poll_frame(&mut self, cx: &mut Context<'_>) -> Poll<Item> {
        let pace = self.reporter.link.limits().upload;
        self.is_invited = true;
        let Poll::Ready(item) = self.first.take().map_or_else(|| poll_item(&mut self.incoming, cx), Poll::Ready) else {
            let Some(patience) = self.lag.patience(pace) else { return Poll::Pending };
            let (_, timer) = self.waiting.get_or_insert_with(|| (Instant::now(), Box::pin(sleep(patience))));
            ready!(despite_budget(cx, |cx| timer.as_mut().poll(cx)));
            // Otherwise hyper has the end of the body, and lets go of it when the response has been sent.
            return if self.reporter.is_uploading() {
                Poll::Ready(Some(Err(too_slow(pace).into())))
            } else {
                Poll::Pending
            };
        };
        let waited = self.waiting.take().map_or(Duration::ZERO, |(since, _)| since.elapsed());
        self.lag.record(waited, size_of_item(&item), pace);
        self.reporter.report(Step::Received);
        // Once the response has gone, hyper does not close a body's channel until the next request.
        self.has_ended = match &item {
            Some(Ok(frame)) => frame.is_trailers() || self.incoming.is_end_stream(),
            Some(Err(_)) => false,
            None => true,
        };
        Poll::Ready(item)
    }

    fn size_hint(&self) -> SizeHint {
        let rest = self.incoming.size_hint().exact();
        let first = self.first.as_ref().map_or(0, size_of_item);
        rest.map_or_else(SizeHint::new, |rest| SizeHint::with_exact(rest + first as u64))
    }

    /// Reads to the end, unless the body turns out to be broken or too large.
    async fn drain(mut self: Box<Self>) {
        let mut drained = 0;
        while self.is_invited && !self.has_ended && self.size_hint().lower().saturating_add(drained) <= DRAIN_SIZE {
            match poll_fn(|cx| self.poll_frame(cx)).await {
                Some(Err(_)) => return,
                item => drained += size_of_item(&item) as u64,
            }
        }
    }
}

impl Drop for Upload {
    fn drop(&mut self) {
        self.reporter.report(if self.has_ended { Step::RequestEnded } else { Step::RequestAbandoned });
    }
}

fn too_slow(pace: Pace) -> StatusError {
    let limit = pace.limit().unwrap_or_default();
    let message = match pace.rate {
        0 => format!("The request's body stalled for longer than the limit of {limit:?}."),
        rate => format!("The request's body fell behind {rate} bytes a second by more than the limit of {limit:?}."),
    };
    StatusError::new(StatusCode::REQUEST_TIMEOUT, message)
}

impl Body for RequestBody {
    type Data = Bytes;
    type Error = BoxError;

    fn poll_frame(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Item> {
        let upload = match &mut self.0 {
            State::Whole(bytes) => return Poll::Ready((!bytes.is_empty()).then(|| Ok(Frame::data(take(bytes))))),
            State::Broken => return Poll::Ready(Some(Err("the request's body has already failed".into()))),
            State::Arriving(upload) => upload,
        };
        let item = ready!(upload.poll_frame(cx));
        if upload.has_ended {
            self.0 = State::Whole(Bytes::new());
        } else if let Some(Err(_)) = item {
            self.0 = State::Broken;
        }
        Poll::Ready(item)
    }

    #[inline]
    fn is_end_stream(&self) -> bool {
        matches!(&self.0, State::Whole(bytes) if bytes.is_empty())
    }

    fn size_hint(&self) -> SizeHint {
        match &self.0 {
            State::Whole(bytes) => SizeHint::with_exact(bytes.len() as u64),
            State::Arriving(upload) => upload.size_hint(),
            State::Broken => SizeHint::new(),
        }
    }
}

impl Drop for RequestBody {
    #[inline]
    fn drop(&mut self) {
        if let State::Arriving(mut upload) = replace(&mut self.0, State::Broken)
            && let Some(give_back) = upload.give_back.take()
            // The response has begun, and has not said that it is the connection's last.
            && let Err(upload) = give_back.send(upload)
            && !upload.is_http2
            && let Ok(runtime) = tokio::runtime::Handle::try_current()
        {
            runtime.spawn(upload.drain());
        }
    }
}

/// Receives a body that the route dropped before its end.
pub(super) struct Unread(oneshot::Receiver<Box<Upload>>);

impl Unread {
    /// Drains the body if it has been dropped. The response's body or another task may also still have it.
    pub async fn settle(mut self) {
        self.0.close();
        if let Ok(upload) = self.0.try_recv() {
            // Boxed to keep the future of every other request small.
            Box::pin(timeout(DRAIN_TIME, upload.drain())).await.ok();
        }
    }
}
