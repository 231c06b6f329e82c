//! A request's body: buffered once and shared by the branches, or streamed to one of them.

use crate::message::{Body, BoxError, StatusError};
use crate::rejection::{RequestEntityTooLarge, default};
use crate::result::Error;
use bytes::Bytes;
use http::StatusCode;
use http_body::{Body as _, Frame, SizeHint};
use std::pin::Pin;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::task::{Context, Poll, ready};

/// The body, if there is one. Most requests have none, and pay nothing for it.
#[derive(Clone)]
pub(crate) struct RequestBody(Option<Arc<Shared>>);

struct Shared {
    whole: OnceLock<Bytes>,
    reading: Mutex<Reading>,
    /// Set by each read, so that the request timeout can leave an upload alone.
    was_read: AtomicBool,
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
        decode: fn(Body) -> Body,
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
    #[cfg(feature = "decompression")]
    pub(super) fn decoded(&self, decode: fn(Body) -> Body) -> Self {
        Self::starting(Reading::Encoded { source: self.clone(), decode })
    }

    fn starting(reading: Reading) -> Self {
        Self(Some(Arc::new(Shared {
            whole: OnceLock::new(),
            reading: Mutex::new(reading),
            was_read: AtomicBool::new(false),
        })))
    }

    pub(super) fn is_empty(&self) -> bool {
        self.0.as_ref().is_none_or(|body| body.whole.get().is_some_and(Bytes::is_empty))
    }

    pub(super) fn was_read(&self) -> bool {
        self.0.as_ref().is_some_and(|body| body.was_read.swap(false, Ordering::Relaxed))
    }

    pub(super) fn poll_bytes(&self, limit: u64, cx: &mut Context<'_>) -> Poll<Result<&Bytes, Error>> {
        let Some(body) = &self.0 else { return Poll::Ready(Ok(&NO_BYTES)) };
        let too_large = || Poll::Ready(Err(Error::reject(RequestEntityTooLarge::new(limit))));
        let mut reading = body.lock();
        if let Reading::Encoded { source, decode } = &*reading {
            *reading = Reading::new(decode(ready!(source.poll_bytes(limit, cx))?.clone().into()));
        }
        loop {
            if let Some(whole) = body.whole.get() {
                return if whole.len() as u64 > limit { too_large() } else { Poll::Ready(Ok(whole)) };
            }
            let (read, unread) = reading.open()?;
            if unread.size_hint().lower().saturating_add(read.len() as u64) > limit {
                return too_large();
            }
            body.was_read.store(true, Ordering::Relaxed);
            match ready!(Pin::new(&mut *unread).poll_frame(cx)).map(|frame| frame.map(Frame::into_data)) {
                Some(Ok(Ok(data))) if read.is_empty() && unread.is_end_stream() => drop(body.whole.set(data)),
                Some(Ok(Ok(data))) => read.extend_from_slice(&data),
                Some(Ok(Err(_trailers))) => {}
                Some(Err(error)) => *reading = Reading::Broken(broken(error)),
                None => drop(body.whole.set(std::mem::take(read).into())),
            }
        }
    }

    pub(super) fn take(&self, limit: u64) -> Result<Body, Error> {
        let Some(body) = &self.0 else { return Ok(Body::empty()) };
        let mut reading = body.lock();
        let too_large = || Err(Error::reject(RequestEntityTooLarge::new(limit)));
        if let Some(whole) = body.whole.get() {
            return if whole.len() as u64 > limit { too_large() } else { Ok(whole.clone().into()) };
        }
        if let Reading::Encoded { source, decode } = &*reading {
            *reading = Reading::new(decode(source.take(limit)?));
        }
        let (read, unread) = reading.open()?;
        if unread.size_hint().lower().saturating_add(read.len() as u64) > limit {
            return too_large();
        }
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

impl Shared {
    fn lock(&self) -> MutexGuard<'_, Reading> {
        self.reading.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Reading {
    fn new(unread: Body) -> Self {
        Self::Open { read: Vec::new(), unread }
    }

    fn open(&mut self) -> Result<(&mut Vec<u8>, &mut Body), Error> {
        match self {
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
            self.taken_from.was_read.store(true, Ordering::Relaxed);
            let Some(frame) = ready!(Pin::new(&mut self.unread).poll_frame(cx)) else { return Poll::Ready(None) };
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
