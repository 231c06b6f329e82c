//! The request's body as a stream of values.

use super::support::EntityStreamingSupport;
use crate::directives::body::marshalling::is_about_another_format;
use crate::directives::body::streamed::{
    content_type, malformed_content, refusal, take_plain_body, too_large, unreadable,
};
use crate::dsl::Directive;
use crate::message::media_type::MediaType;
use crate::message::transcode::Transcoder;
use crate::message::{Body, StatusError};
use crate::parse::elements::{Fault, Framing};
use crate::tree::Need;
use bytes::{Buf, Bytes};
use futures_core::Stream;
use serde::de::DeserializeOwned;
use std::fmt;
use std::future::poll_fn;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

/// Extracts the body as a stream of `T`s, which are read one at a time as the handler asks for them.
///
/// It rejects as [`entity`](crate::entity) does for what the request's head shows: the media type, a coding, an
/// announced length past the [size limit](crate::with_size_limit). Later faults come from the [`EntitySource`].
/// Charsets are those of [`body_text`](crate::body_text). The body is taken as by
/// [`body_stream`](crate::body_stream), so put this last.
///
/// ```
/// # #[cfg(feature = "json-stream")] {
/// use pathrail::prelude::*;
///
/// let route = as_source_of(EntityStreamingSupport::json()).handle(async |mut numbers: EntitySource<u32>| {
///     let mut sum = 0;
///     while let Some(number) = numbers.try_next().await? {
///         sum += u64::from(number);
///     }
///     Ok::<_, Error>(sum.to_string())
/// });
/// let send = |body| testkit::post("/").header("content-type", "application/json").body(body).run(&route);
/// assert_eq!(send("[4, 5]").text(), "9");
/// assert_eq!(send("[4, -5]").status(), 400);
/// # }
/// ```
#[doc(alias = "asSourceOf", alias = "json_stream", alias = "csv_stream")]
#[track_caller]
pub fn as_source_of<T: DeserializeOwned + 'static>(support: EntityStreamingSupport) -> Directive<(EntitySource<T>,)> {
    let (media_types, ty) = support.described::<T>();
    let source = Directive::<(EntitySource<T>,)>::from_filter("as_source_of", move |cx| {
        let framing = support.framing(content_type(*cx)).ok_or_else(|| refusal(*cx, media_types))?;
        let transcoder = Transcoder::new(MediaType::parse(content_type(*cx)).and_then(MediaType::charset));
        let body = take_plain_body(*cx)?;
        Ok((EntitySource { body: Some(body), transcoder, text: Bytes::new(), framing: Some(framing) },))
    });
    source
        .needing(Need::Body { media_type: media_types.first().copied(), ty })
        .cancelling("as_source_of", is_about_another_format)
}

/// The values in a request's body, from [`as_source_of`], which has an example. It is also a `Stream`.
///
/// A fault ends it with a [`StatusError`] that names the element or the line: 413 for a size, and
/// otherwise 400. A handler that returns it with `?` sends that answer.
#[doc(alias = "Source")]
pub struct EntitySource<T> {
    /// Gone once it has ended.
    body: Option<Body>,
    transcoder: Transcoder,
    /// What the framing has yet to see of the last piece.
    text: Bytes,
    /// Gone after the last value, or a fault.
    framing: Option<Box<dyn Framing<T>>>,
}

impl<T> EntitySource<T> {
    /// Waits for the next value, or gives `None` after the last.
    ///
    /// # Errors
    /// If the value is malformed or too long, or the body breaks off or passes its limit.
    pub async fn try_next(&mut self) -> Result<Option<T>, StatusError> {
        poll_fn(|task| Pin::new(&mut *self).poll_next(task)).await.transpose()
    }

    fn poll_value(&mut self, task: &mut Context<'_>) -> Poll<Result<Option<T>, StatusError>> {
        let Some(framing) = &mut self.framing else { return Poll::Ready(Ok(None)) };
        loop {
            if !self.text.is_empty() {
                let mut rest = &self.text[..];
                let value = framing.read(&mut rest).map_err(answer)?;
                self.text.advance(self.text.len() - rest.len());
                if value.is_some() {
                    return Poll::Ready(Ok(value));
                }
                continue;
            }
            let Some(body) = &mut self.body else { return Poll::Ready(framing.finish().map_err(answer)) };
            let piece = ready!(body.poll_chunk(task)).map_err(unreadable)?;
            if piece.is_none() {
                self.body = None;
            }
            self.text = self.transcoder.convert(piece).map_err(|reason| answer(Fault::Malformed(reason)))?;
        }
    }
}

fn answer(fault: Fault) -> StatusError {
    match fault {
        Fault::Malformed(reason) => malformed_content(reason),
        Fault::TooLong { place, limit } => too_large(format_args!("{place} is over the limit of {limit} bytes")),
    }
}

impl<T> Stream for EntitySource<T> {
    type Item = Result<T, StatusError>;

    fn poll_next(mut self: Pin<&mut Self>, task: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        let item = ready!(self.poll_value(task)).transpose();
        if !matches!(item, Some(Ok(_))) {
            (self.body, self.framing) = (None, None);
        }
        Poll::Ready(item)
    }
}

impl<T> fmt::Debug for EntitySource<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("EntitySource").finish_non_exhaustive()
    }
}
