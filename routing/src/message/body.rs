use super::BoxError;
use super::status_error::{Span, StatusError};
use bytes::{Buf, Bytes};
use futures_core::Stream;
use http::StatusCode;
use http_body::{Body as _, Frame, SizeHint};
use std::any::Any;
use std::borrow::Cow;
use std::fmt;
use std::future::poll_fn;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll, ready};

/// The body of a request or a response: bytes in memory, or a stream.
///
/// ```
/// use pathrail::Body;
///
/// assert_eq!(Body::from("hello").as_text(), Some("hello"));
/// assert_eq!(Body::new(String::from("any http_body::Body")).as_bytes(), None);
/// ```
// The bytes start at a multiple of 16. Elsewhere, reading them from a body that has just been moved stalls the processor.
#[derive(Default)]
#[repr(C)]
pub struct Body {
    /// It is there if the content is the message of a [`StatusError`].
    field: Option<Span>,
    content: Content,
    template: Option<Arc<str>>,
}

#[derive(Default)]
#[repr(u64)]
enum Content {
    #[default]
    Empty,
    Bytes(Bytes),
    Stream(Pin<Box<dyn http_body::Body<Data = Bytes, Error = BoxError> + Send>>),
}

impl Body {
    /// A body without content.
    #[inline]
    pub const fn empty() -> Self {
        Self::of(Content::Empty)
    }

    #[inline(always)]
    const fn of(content: Content) -> Self {
        Self { field: None, content, template: None }
    }

    /// Wraps any [`http_body::Body`]. This allocates unless `body` has already ended.
    #[inline]
    pub fn new<B>(body: B) -> Self
    where
        B: http_body::Body<Error: Into<BoxError>> + Send + 'static,
    {
        let mut body = Some(body);
        if let Some(ours) = (&mut body as &mut dyn Any).downcast_mut::<Option<Self>>() {
            return ours.take().unwrap_or_default();
        }
        match body {
            Some(body) if !body.is_end_stream() => Self::of(Content::Stream(Box::pin(Erased { body }))),
            _ => Self::empty(),
        }
    }

    /// Sends each item of `stream` as it comes. An error breaks the response off.
    ///
    /// ```
    /// use pathrail::prelude::*;
    ///
    /// let route = handle(|| {
    ///     let lines = (1..=3).map(|n| Ok::<_, std::io::Error>(format!("{n}\n")));
    ///     ([("content-type", "text/csv")], Body::from_stream(futures_util::stream::iter(lines)))
    /// });
    /// assert_eq!(testkit::get("/").run(&route).text(), "1\n2\n3\n");
    /// ```
    pub fn from_stream<T: Into<Bytes>, E: Into<BoxError>>(
        stream: impl Stream<Item = Result<T, E>> + Send + 'static,
    ) -> Self {
        Self::of(Content::Stream(Box::pin(Streamed { stream })))
    }

    /// Waits for the next piece of content, or gives `None` at the end. Trailers are skipped.
    ///
    /// See [`body_stream`](crate::body_stream) for an example.
    ///
    /// # Errors
    /// If the stream breaks. A request's body does so with a [`StatusError`](crate::StatusError).
    pub async fn chunk(&mut self) -> Result<Option<Bytes>, BoxError> {
        poll_fn(|cx| self.poll_chunk(cx)).await
    }

    pub(crate) fn poll_chunk(&mut self, cx: &mut Context<'_>) -> Poll<Result<Option<Bytes>, BoxError>> {
        while let Some(frame) = ready!(Pin::new(&mut *self).poll_frame(cx)) {
            if let Some(data) = frame?.into_data().ok().filter(|data| !data.is_empty()) {
                return Poll::Ready(Ok(Some(data)));
            }
        }
        Poll::Ready(Ok(None))
    }

    /// The content, unless it is a stream.
    pub fn as_bytes(&self) -> Option<&[u8]> {
        match &self.content {
            Content::Empty => Some(&[]),
            Content::Bytes(bytes) => Some(bytes),
            Content::Stream(_) => None,
        }
    }

    /// The content as text, unless it is a stream or is not UTF-8.
    pub fn as_text(&self) -> Option<&str> {
        str::from_utf8(self.as_bytes()?).ok()
    }

    /// The template of the route that made this response, such as `/users/{id}`, for tower layers.
    ///
    /// It is there only under [`RouteService::expose_matched_template`](crate::RouteService::expose_matched_template).
    /// It rides on the body because a response extension would allocate.
    pub fn matched_template(&self) -> Option<&str> {
        self.template.as_deref()
    }

    pub(crate) fn set_matched_template(&mut self, template: Option<Arc<str>>) {
        self.template = template;
    }

    /// The error whose message this is, if it is one.
    #[inline]
    pub(crate) fn as_error(&self, status: StatusCode) -> Option<StatusError> {
        let (field, message) = (self.field?, self.as_bytes()?);
        let mut error = StatusError::new(status, String::from_utf8_lossy(message).into_owned());
        error.field = field;
        Some(error)
    }

    #[inline]
    pub(super) fn of_error(error: StatusError) -> Self {
        Self { field: Some(error.field), ..Self::from(error.message) }
    }

    /// Where the stream lies, if this is one.
    #[cfg(feature = "layer")]
    pub(crate) fn stream_address(&self) -> Option<usize> {
        if let Content::Stream(stream) = &self.content { Some(std::ptr::from_ref(&**stream).addr()) } else { None }
    }

    /// Drops the content.
    pub(crate) fn clear(&mut self) {
        (self.field, self.content) = (None, Content::Empty);
    }
}

impl http_body::Body for Body {
    type Data = Bytes;
    type Error = BoxError;

    #[inline]
    fn poll_frame(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Result<Frame<Bytes>, BoxError>>> {
        if let Content::Stream(stream) = &mut self.content {
            return stream.as_mut().poll_frame(cx);
        }
        Poll::Ready(match std::mem::take(&mut self.content) {
            Content::Bytes(bytes) => Some(Ok(Frame::data(bytes))),
            _ => None,
        })
    }

    #[inline]
    fn is_end_stream(&self) -> bool {
        match &self.content {
            Content::Empty => true,
            Content::Bytes(..) => false,
            Content::Stream(stream) => stream.is_end_stream(),
        }
    }

    #[inline]
    fn size_hint(&self) -> SizeHint {
        match &self.content {
            Content::Empty => SizeHint::with_exact(0),
            Content::Bytes(bytes) => SizeHint::with_exact(bytes.len() as u64),
            Content::Stream(stream) => stream.size_hint(),
        }
    }
}

impl fmt::Debug for Body {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.as_bytes() {
            Some(bytes) => write!(f, "Body({} bytes)", bytes.len()),
            None => f.write_str("Body(stream)"),
        }
    }
}

impl From<Bytes> for Body {
    #[inline]
    fn from(bytes: Bytes) -> Self {
        if bytes.is_empty() { Self::empty() } else { Self::of(Content::Bytes(bytes)) }
    }
}

macro_rules! from_bytes {
    ($($source:ty),*) => {$(
        impl From<$source> for Body {
            #[inline]
            fn from(content: $source) -> Self {
                Bytes::from(content).into()
            }
        }
    )*};
}
from_bytes!(&'static str, String, &'static [u8], Vec<u8>);

impl From<Cow<'static, str>> for Body {
    fn from(text: Cow<'static, str>) -> Self {
        match text {
            Cow::Borrowed(text) => text.into(),
            Cow::Owned(text) => text.into(),
        }
    }
}

pin_project_lite::pin_project! {
    /// Gives any body the data and error types of ours.
    struct Erased<B> {
        #[pin]
        body: B,
    }
}

impl<B: http_body::Body<Error: Into<BoxError>>> http_body::Body for Erased<B> {
    type Data = Bytes;
    type Error = BoxError;

    fn poll_frame(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Result<Frame<Bytes>, BoxError>>> {
        let frame = self.project().body.poll_frame(cx).map_err(Into::into);
        frame.map_ok(|frame| frame.map_data(|mut data| data.copy_to_bytes(data.remaining())))
    }

    fn is_end_stream(&self) -> bool {
        self.body.is_end_stream()
    }

    fn size_hint(&self) -> SizeHint {
        self.body.size_hint()
    }
}

pin_project_lite::pin_project! {
    struct Streamed<S> {
        #[pin]
        stream: S,
    }
}

impl<S: Stream<Item = Result<T, E>>, T: Into<Bytes>, E: Into<BoxError>> http_body::Body for Streamed<S> {
    type Data = Bytes;
    type Error = BoxError;

    fn poll_frame(self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<Option<Result<Frame<Bytes>, BoxError>>> {
        self.project().stream.poll_next(cx).map_ok(|data| Frame::data(data.into())).map_err(Into::into)
    }
}
