use super::connection::Connection;
use super::exchange::Exchange;
use super::method::MethodClass;
use super::request_body::RequestBody;
use super::template::Trail;
use crate::message::Body;
use crate::result::Error;
use bytes::Bytes;
use http::request::Parts;
use http::{Extensions, HeaderMap, Method, Uri};
use pathrail_matcher::{Encoded, UriPath};
use std::borrow::Cow;
use std::fmt;
use std::task::{Context, Poll};

/// The most bytes that a body may have, unless a route says otherwise.
const DEFAULT_SIZE_LIMIT: u64 = 8 << 20;

/// A request, and how far routing has come in it.
///
/// It is a cheap copy that never changes: the `with_` methods make a new one, which only an inner
/// route sees. All that it lends lives as long as the request, `'r`.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = (path_prefix("a") & extract(|cx| format!("{} {}", cx.method(), cx.unmatched_path())))
///     .handle(|text: String| text);
/// assert_eq!(testkit::get("/a/b").run(&route).text(), "GET /b");
/// ```
#[derive(Clone, Copy)]
pub struct RequestContext<'r> {
    pub(crate) exchange: &'r Exchange,
    pub(super) head: &'r Parts,
    pub(super) body: &'r RequestBody,
    pub(super) size_limit: u64,
    pub(crate) unmatched: &'r str,
    pub(crate) trail: Trail<'r>,
    pub(crate) class: MethodClass,
    /// How many routes that were built for this request lie around this place.
    pub(crate) depth: u16,
}

impl<'r> RequestContext<'r> {
    #[inline]
    pub(crate) fn new(exchange: &'r Exchange) -> Self {
        let Exchange { head, body, .. } = exchange;
        let (unmatched, class) = (head.uri.path(), MethodClass::of(&head.method));
        Self {
            exchange,
            head,
            body,
            size_limit: DEFAULT_SIZE_LIMIT,
            unmatched,
            trail: Trail::default(),
            class,
            depth: 0,
        }
    }

    /// Text that lives as long as the request. It is stored only if it is not borrowed already.
    pub(crate) fn keep_text(self, text: Cow<'r, str>) -> Encoded<'r> {
        Encoded::plain(match text {
            Cow::Borrowed(text) => text,
            Cow::Owned(text) => self.exchange.keep(text),
        })
    }

    /// Everything but the body.
    pub fn head(self) -> &'r Parts {
        self.head
    }

    /// The method. It stays HEAD when `get` answers for it.
    pub fn method(self) -> &'r Method {
        &self.head.method
    }

    /// The target, with its dot segments removed.
    pub fn uri(self) -> &'r Uri {
        &self.head.uri
    }

    /// The headers.
    pub fn headers(self) -> &'r HeaderMap {
        &self.head.headers
    }

    /// The extensions, which Akka calls attributes.
    pub fn extensions(self) -> &'r Extensions {
        &self.head.extensions
    }

    /// The peer's address and the scheme.
    pub fn connection(self) -> Connection {
        self.exchange.connection
    }

    /// The part of the path that no directive has consumed.
    #[doc(alias = "unmatchedPath")]
    pub fn unmatched_path(self) -> UriPath<'r> {
        UriPath::new(self.unmatched)
    }

    /// The template of the path directives passed so far, such as `/users/{id}`.
    ///
    /// A directive that runs after its inner route has answered sees the whole template of that answer.
    pub fn matched_template(self) -> Option<&'r str> {
        self.template().map(|template| &**template)
    }

    /// The most bytes that the body may have here. The default is 8 MiB.
    pub fn size_limit(self) -> u64 {
        self.size_limit
    }

    /// Whether the body is known to be empty without reading any more of it.
    pub fn is_body_empty(self) -> bool {
        self.body.is_empty()
    }

    /// Reads the whole body. It is read once, and every branch gets the same bytes.
    ///
    /// # Errors
    /// Rejects with [`RequestEntityTooLarge`](crate::rejection::RequestEntityTooLarge) past the size
    /// limit. Fails with a 400 if the stream breaks, and with a 500 if the stream has been taken.
    pub async fn body_bytes(self) -> Result<&'r Bytes, Error> {
        std::future::poll_fn(|task| self.poll_body(task)).await
    }

    /// One step of [`body_bytes`](Self::body_bytes). Once it has given the bytes, it gives them again at once.
    pub(crate) fn poll_body(self, task: &mut Context<'_>) -> Poll<Result<&'r Bytes, Error>> {
        self.body.poll_bytes(self.size_limit, self.exchange, task)
    }

    /// Takes the body as a stream, which ends in a 413 [`StatusError`](crate::StatusError) past the size limit.
    ///
    /// # Errors
    /// Rejects if the announced length is past the limit. Fails if the stream was taken before.
    pub fn take_body(self) -> Result<Body, Error> {
        self.body.take(self.size_limit)
    }

    /// The same request with `path` left to match. It is taken as percent-encoded text.
    #[must_use]
    pub fn with_unmatched_path(self, path: impl Into<String>) -> Self {
        Self { unmatched: self.exchange.keep(path.into()), ..self }
    }

    /// The same request with another head. The unmatched path does not change.
    #[must_use]
    pub fn with_head(self, head: Parts) -> Self {
        let class = if head.method == self.head.method { self.class } else { MethodClass::of(&head.method) };
        Self { head: self.exchange.keep(head), class, ..self }
    }

    /// Like [`with_head`](Self::with_head), but if the path has changed, the unmatched path follows it.
    #[cfg(feature = "layer")]
    pub(crate) fn with_target_of(self, head: Parts) -> Self {
        let (mut cx, old) = (self.with_head(head), self.uri().path());
        let new = cx.uri().path();
        if new != old {
            cx.unmatched =
                old.strip_suffix(self.unmatched).and_then(|matched| new.strip_prefix(matched)).unwrap_or(new);
        }
        cx
    }

    /// The same request with another body.
    #[must_use]
    pub fn with_body(self, body: impl Into<Body>) -> Self {
        Self { body: self.exchange.keep(RequestBody::new(body.into())), ..self }
    }

    /// The same request with the body that `decode` makes of this one, once it is read.
    #[cfg(feature = "decompression")]
    pub(crate) fn with_decoded_body(self, decode: crate::message::inflate::Decode) -> Self {
        Self { body: self.exchange.keep(self.body.decoded(decode, self.exchange)), ..self }
    }

    /// The same request with another limit on the size of its body.
    #[must_use]
    pub fn with_size_limit(self, bytes: u64) -> Self {
        Self { size_limit: bytes, ..self }
    }
}

impl fmt::Debug for RequestContext<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RequestContext")
            .field("method", self.method())
            // The query is left out, because it may hold an access token.
            .field("path", &self.uri().path())
            .field("unmatched_path", &self.unmatched)
            .finish_non_exhaustive()
    }
}
