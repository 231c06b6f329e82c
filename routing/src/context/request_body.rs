//! A request's body: buffered once and shared by the branches, or streamed to one of them.

use super::activity::Activity;
use super::budget::Charge;
use super::exchange::Exchange;
use crate::message::{Body, BoxError, StatusError};
use crate::rejection::{RequestEntityTooLarge, default};
use crate::result::Error;
use bytes::Bytes;
use http::StatusCode;
use http_body::{Body as _, Frame, SizeHint};
use std::pin::Pin;
use std::sync::atomic::AtomicUsize;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::task::{Context, Poll, ready};

/// The body, if there is one. Most requests have none, and pay nothing for it.
#[derive(Clone)]
pub(crate) struct RequestBody(Option<Arc<Shared>>);

struct Shared {
    whole: OnceLock<Bytes>,
    reading: Mutex<(Reading, Charge)>,
    activity: Activity,
    /// The address of a head by which this body is a plain form, or 0.
    form_head: AtomicUsize,
}

enum Reading {
    /// What has been read stays, so that a branch with a higher limit can go on.
    Open {
        read: Vec<u8>,
        unread: Body,
    },
    /// Nothing is decoded until a branch reads, because the limit at that place holds for `source` too.
    #[cfg_attr(not(feature = "decompression"), expect(dead_code))]
    Encoded {
        source: RequestBody,
        decode: Box<dyn Fn(Body) -> Body + Send>,
    },
    Broken(StatusError),
    Taken,
}

static NO_BYTES: Bytes = Bytes::new();

impl RequestBody {
    #[inline]
    pub(crate) fn new(unread: impl http_body::Body<Error: Into<BoxError>> + Send + 'static) -> Self {
        if unread.is_end_stream() { Self(None) } else { Self::starting(Reading::new(Body::new(unread))) }
    }

    /// What `decode` makes of this body, which stays as it is for other branches.
    ///
    /// The decoder's window counts against the budget as a part of this body.
    #[cfg(feature = "decompression")]
    pub(super) fn decoded(&self, decode: crate::message::inflate::Decode, exchange: &Exchange) -> Self {
        let (source, allowance) = (self.0.clone(), exchange.allowance.clone());
        let meter = move |window: usize| {
            let Some(source) = &source else { return Ok(()) };
            let size = source.whole.get().map_or(0, Bytes::len) + window;
            source.lock().1.cover(size as u64, allowance.as_ref())
        };
        let decode = Box::new(move |body| decode(body, Box::new(meter.clone())));
        Self::starting(Reading::Encoded { source: self.clone(), decode })
    }

    fn starting(reading: Reading) -> Self {
        Self(Some(Arc::new(Shared {
            whole: OnceLock::new(),
            reading: Mutex::new((reading, Charge::default())),
            activity: Activity::default(),
            form_head: AtomicUsize::new(0),
        })))
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.0.as_ref().is_none_or(|body| body.whole.get().is_some_and(Bytes::is_empty))
    }

    /// What is known of the size of the body, as long as nothing has taken it.
    #[cfg(feature = "layer")]
    pub(super) fn size_hint(&self) -> SizeHint {
        let Some(body) = &self.0 else { return SizeHint::with_exact(0) };
        let exact = match (body.whole.get(), &body.lock().0) {
            (Some(whole), _) => Some(whole.len() as u64),
            (None, Reading::Open { read, unread }) => {
                unread.size_hint().exact().map(|rest| rest.saturating_add(read.len() as u64))
            }
            _ => None,
        };
        exact.map_or_else(SizeHint::new, SizeHint::with_exact)
    }

    pub(crate) fn activity(&self) -> Option<&Activity> {
        self.0.as_ref().map(|body| &body.activity)
    }

    #[inline]
    pub(super) fn form_head(&self) -> Option<&AtomicUsize> {
        self.0.as_ref().map(|body| &body.form_head)
    }

    pub(super) fn poll_bytes(
        &self,
        limit: u64,
        exchange: &Exchange,
        cx: &mut Context<'_>,
    ) -> Poll<Result<&Bytes, Error>> {
        let Some(body) = &self.0 else { return Poll::Ready(Ok(&NO_BYTES)) };
        let whole = match body.whole.get() {
            Some(whole) => whole,
            None => ready!(body.poll_whole(limit, exchange, cx))?,
        };
        Poll::Ready(if whole.len() as u64 > limit { Err(too_large(limit)) } else { Ok(whole) })
    }

    pub(super) fn take(&self, limit: u64) -> Result<Body, Error> {
        let Some(body) = &self.0 else { return Ok(Body::empty()) };
        let (reading, _) = &mut *body.lock();
        if let Some(whole) = body.whole.get() {
            return if whole.len() as u64 > limit { Err(too_large(limit)) } else { Ok(whole.clone().into()) };
        }
        if let Reading::Encoded { source, decode } = &*reading {
            *reading = Reading::new(decode(source.take(limit)?));
        }
        let (read, unread) = reading.open(limit)?;
        let stream = Limited {
            read: std::mem::take(read).into(),
            unread: std::mem::take(unread),
            seen: 0,
            limit,
            taken_from: Arc::clone(body),
        };
        *reading = Reading::Taken;
        Ok(Body::new(stream))
    }
}

fn too_large(limit: u64) -> Error {
    Error::reject(RequestEntityTooLarge::new(limit))
}

impl Shared {
    fn poll_whole(&self, limit: u64, exchange: &Exchange, cx: &mut Context<'_>) -> Poll<Result<&Bytes, Error>> {
        let (reading, charge) = &mut *self.lock();
        if let Reading::Encoded { source, decode } = &*reading {
            *reading = Reading::new(decode(ready!(source.poll_bytes(limit, exchange, cx))?.clone().into()));
        }
        loop {
            if let Some(whole) = self.whole.get() {
                return Poll::Ready(Ok(whole));
            }
            let (read, unread) = reading.open(limit)?;
            self.activity.read_by_route();
            let fault = match ready!(Pin::new(&mut *unread).poll_frame(cx)).map(|frame| frame.map(Frame::into_data)) {
                Some(Ok(Ok(data))) => match charge.cover((read.len() + data.len()) as u64, exchange.allowance.as_ref())
                {
                    Ok(()) if read.is_empty() && unread.is_end_stream() => {
                        return Poll::Ready(Ok(self.whole.get_or_init(|| data)));
                    }
                    Ok(()) => {
                        read.extend_from_slice(&data);
                        continue;
                    }
                    Err(refusal) => refusal,
                },
                Some(Ok(Err(_trailers))) => continue,
                Some(Err(error)) => broken(error),
                None => return Poll::Ready(Ok(self.whole.get_or_init(|| std::mem::take(read).into()))),
            };
            (*reading, *charge) = (Reading::Broken(fault), Charge::default());
        }
    }

    fn lock(&self) -> MutexGuard<'_, (Reading, Charge)> {
        self.reading.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Reading {
    fn new(unread: Body) -> Self {
        Self::Open { read: Vec::new(), unread }
    }

    /// What has been read and what has not, unless that is known to be more than `limit`.
    fn open(&mut self, limit: u64) -> Result<(&mut Vec<u8>, &mut Body), Error> {
        match self {
            Self::Open { read, unread } if unread.size_hint().lower().saturating_add(read.len() as u64) > limit => {
                Err(too_large(limit))
            }
            Self::Open { read, unread } => Ok((read, unread)),
            Self::Broken(error) => Err(error.clone().into()),
            Self::Taken | Self::Encoded { .. } => {
                Err("the request's body was already taken as a stream; buffer it to share it".into())
            }
        }
    }
}

/// A body that cannot be read is the client's fault, unless its source has said otherwise.
fn broken(error: BoxError) -> StatusError {
    let failure = crate::result::Failure::new(error);
    #[cfg(feature = "layer")]
    if failure.downcast_ref::<http_body_util::LengthLimitError>().is_some() {
        return StatusError::new(StatusCode::PAYLOAD_TOO_LARGE, "The request's body is over the limit.");
    }
    let unreadable =
        || StatusError::new(StatusCode::BAD_REQUEST, format!("The request's body cannot be read: {failure}"));
    failure.downcast_ref().cloned().unwrap_or_else(unreadable)
}

/// Replays what was read, goes on with the rest, and fails past the limit.
struct Limited {
    read: Bytes,
    unread: Body,
    seen: u64,
    limit: u64,
    taken_from: Arc<Shared>,
}

impl http_body::Body for Limited {
    type Data = Bytes;
    type Error = StatusError;

    fn poll_frame(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Result<Frame<Bytes>, StatusError>>> {
        let frame = if self.read.is_empty() {
            let polled = Pin::new(&mut self.unread).poll_frame(cx);
            self.taken_from.activity.read_by(cx.waker(), polled.is_pending());
            let Some(frame) = ready!(polled) else { return Poll::Ready(None) };
            frame.map_err(broken)?
        } else {
            Frame::data(std::mem::take(&mut self.read))
        };
        self.seen += frame.data_ref().map_or(0, |data| data.len() as u64);
        if self.seen > self.limit {
            self.unread.clear();
            return Poll::Ready(Some(Err(StatusError::new(
                StatusCode::PAYLOAD_TOO_LARGE,
                default::too_large(self.limit),
            ))));
        }
        Poll::Ready(Some(Ok(frame)))
    }

    fn is_end_stream(&self) -> bool {
        self.read.is_empty() && self.unread.is_end_stream()
    }

    fn size_hint(&self) -> SizeHint {
        let exact = self.unread.size_hint().exact();
        exact.map_or_else(SizeHint::new, |size| SizeHint::with_exact(size.saturating_add(self.read.len() as u64)))
    }
}
