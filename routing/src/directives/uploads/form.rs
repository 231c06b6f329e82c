//! The one multipart form of a request, which all of its directives and branches share.

use super::fault::Fault;
use super::file_info::FileInfo;
use super::parts::{Content, Kept, Parts};
use super::reader::Reader;
use crate::context::{Holding, RequestContext};
use crate::message::{Body, BoxError};
use crate::rejection::RequestEntityTooLarge;
use crate::result::Error;
use bytes::Bytes;
use std::future::poll_fn;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::{Context, Poll, ready};

const ALREADY_STREAMED: &str = "the uploaded file was already read as a stream";

#[derive(Clone)]
pub(super) struct Form(Arc<Mutex<Parts>>);

/// The forms of a request by the identity of their bodies: a branch may have replaced or decoded the body.
#[derive(Default)]
struct Forms(elsa::sync::FrozenMap<usize, Box<Form>>);

impl Form {
    /// The form of this body, if a directive has begun to read it.
    pub(super) fn begun(cx: RequestContext<'_>) -> Option<&Self> {
        cx.exchange.memo_if_made::<Forms>()?.0.get(&cx.body_identity())
    }

    pub(super) fn of(cx: RequestContext<'_>) -> Result<&Self, Error> {
        match Self::begun(cx) {
            Some(form) if form.lock().reader.least_size() > cx.size_limit() => {
                Err(Error::reject(RequestEntityTooLarge::new(cx.size_limit())))
            }
            Some(form) => Ok(form),
            None => {
                let form = Self(Arc::new(Mutex::new(Parts::new(Reader::open(cx)?, Holding::new(cx)))));
                let forms = cx.exchange.memo::<Forms>();
                Ok(forms.0.insert(cx.body_identity(), Box::new(form)))
            }
        }
    }

    pub(super) fn lock(&self) -> MutexGuard<'_, Parts> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Reads up to the first file of that field from the part at `index` on, and gives its index too.
    pub(super) async fn find_file(&self, name: &str, mut index: usize) -> Result<Option<(usize, FileInfo)>, Error> {
        poll_fn(|task| {
            let mut parts = self.lock();
            while let Some(part) = ready!(parts.poll_part(index, task)).map_err(Fault::into_error)? {
                if part.head.name == name
                    && let Some(info) = FileInfo::of(&part.head)
                {
                    return Poll::Ready(Ok(Some((index, info))));
                }
                index += 1;
            }
            Poll::Ready(Ok(None))
        })
        .await
    }

    /// Reads all that is left.
    pub(super) fn poll_end(&self, task: &mut Context<'_>) -> Poll<Result<(), Error>> {
        self.lock().poll_part(usize::MAX, task).map(|end| end.map(drop).map_err(Fault::into_error))
    }

    /// The content of a part that has been passed.
    pub(super) fn kept(&self, index: usize) -> Result<Kept, BoxError> {
        match &self.lock().seen[index].content {
            Content::Kept(kept) => Ok(kept.clone()),
            _ => Err(ALREADY_STREAMED.into()),
        }
    }

    /// The content of a part that has been found. Only its first read decides where it comes from, because a later
    /// directive may yet need what stands behind it.
    pub(super) fn stream(&self, index: usize) -> Body {
        let (form, mut source) = (self.clone(), Source::Undecided);
        Body::from_stream(futures_util::stream::poll_fn(move |task| {
            source.poll_piece(&form, index, task).map(Result::transpose)
        }))
    }
}

impl From<Kept> for Body {
    fn from(kept: Kept) -> Self {
        match kept {
            Kept::Memory(bytes) => bytes.into(),
            Kept::Disk(spool) => spool.into_body(),
        }
    }
}

/// Where the stream of a part reads.
enum Source {
    Undecided,
    Request,
    Kept(Body),
}

impl Source {
    fn poll_piece(
        &mut self,
        form: &Form,
        index: usize,
        task: &mut Context<'_>,
    ) -> Poll<Result<Option<Bytes>, BoxError>> {
        match self {
            Self::Kept(body) => body.poll_chunk(task),
            Self::Request => {
                let mut parts = form.lock();
                if !matches!(parts.seen[index].content, Content::Streaming) {
                    return Poll::Ready(Err("the form was read past an uploaded file while that was streamed".into()));
                }
                let piece = ready!(parts.reader.poll_content(task)).map_err(Fault::into_stream_error)?;
                if piece.is_none() {
                    *self = Self::Kept(Body::empty());
                }
                Poll::Ready(Ok(piece))
            }
            Self::Undecided => {
                let mut parts = form.lock();
                let is_buffered = parts.reader.is_buffered();
                match &mut parts.seen[index].content {
                    Content::Kept(kept) => *self = Self::Kept(kept.clone().into()),
                    Content::Streaming | Content::Gone => return Poll::Ready(Err(ALREADY_STREAMED.into())),
                    content @ Content::Unread if !is_buffered => {
                        (*content, *self) = (Content::Streaming, Self::Request)
                    }
                    _ => ready!(parts.poll_keep(task)).map_err(Fault::into_stream_error)?,
                }
                drop(parts);
                self.poll_piece(form, index, task)
            }
        }
    }
}
