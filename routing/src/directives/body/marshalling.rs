//! The request's body as text, as JSON, or in a format of the user's.

use crate::context::RequestContext;
use crate::dsl::Directive;
use crate::message::media_type::{MediaType, Sent};
use crate::message::{Type, charset, content_coding};
use crate::rejection::{
    MalformedRequestContent, Rejection, RequestEntityExpected, UnsupportedRequestContentType,
    UnsupportedRequestEncoding,
};
use crate::result::{Error, Stop};
use crate::tree::Need;
use pathrail_matcher::value::Text;
use std::borrow::Cow;
use std::fmt::Display;
use std::task::{Context, Poll, ready};

/// How many bytes of a parser's message reach the client. It may quote all of the body.
const REASON_LIMIT: usize = 400;

/// Extracts the body as text, whatever its media type. UTF-8 is borrowed, not copied.
///
/// A byte-order mark decides the charset and is dropped. Otherwise `Content-Type` does: UTF-8 (the
/// default), UTF-16, ISO-8859-1 or windows-1252. Another charset, or bytes that do not fit theirs,
/// are rejected with [`MalformedRequestContent`], and a body that is still compressed with
/// [`UnsupportedRequestEncoding`]. The body is read as by [`body_bytes`](crate::body_bytes).
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = body_text().handle(|text: &str| text.to_uppercase());
/// let latin = testkit::post("/").header("content-type", "text/plain; charset=ISO-8859-1");
/// assert_eq!(latin.body(&b"caf\xe9"[..]).run(&route).text(), "CAFÉ");
/// assert_eq!(testkit::post("/").body(&b"caf\xe9"[..]).run(&route).status(), 400);
/// ```
#[track_caller]
pub fn body_text() -> Directive<(Text,)> {
    let read = Directive::from_polling("body_text", |cx, task| {
        let bytes = ready!(poll_plain_bytes(cx, task))?;
        Poll::Ready(Ok((cx.keep_text(text(bytes, charset_of(cx))?),)))
    });
    read.needing(Need::Body { media_type: Some("text/plain"), ty: Type::of::<String>() })
        .cancelling("body_text", is_about_another_format)
}

/// Extracts the body as a `T`, from `application/json` or any `+json` type.
///
/// It reads text as [`body_text`] does, and rejects and cancels as [`entity`] does. The reason for
/// a rejection names the field. Text after the value, and nesting deeper than 127, are malformed.
///
/// ```
/// use pathrail::prelude::*;
///
/// #[derive(serde::Deserialize)]
/// struct Order {
///     count: u8,
/// }
///
/// let route = json().handle(|order: Order| Json(order.count));
/// let send = |body| testkit::post("/").header("content-type", "application/json").body(body).run(&route);
/// assert_eq!(send(r#"{"count": 2}"#).text(), "2");
/// assert!(send(r#"{"count": -2}"#).text().contains("field 'count'"));
/// ```
#[cfg(feature = "json")]
#[track_caller]
pub fn json<T: serde::de::DeserializeOwned + Send + 'static>() -> Directive<(T,)> {
    unmarshalling("json", "application/json", |bytes, charset| {
        crate::message::json::parse(&text(bytes, charset)?).map_err(|fault| {
            let mut rejection = MalformedRequestContent::new(shortened(fault.reason));
            rejection.field.0 = fault.field.map(|field| shortened(field).into());
            Error::reject(rejection)
        })
    })
}

/// Extracts what `parse` makes of a body of `media_type`: a format of your own.
///
/// Case and parameters are ignored, `application/xml` also takes `application/atom+xml`, and a range
/// such as `image/*` is allowed. The body is read as by [`body_bytes`](crate::body_bytes).
///
/// | The body | Rejection |
/// |---|---|
/// | is empty | [`RequestEntityExpected`], which [`optional`](Directive::optional) forgives |
/// | has another media type, or none | [`UnsupportedRequestContentType`] |
/// | is still compressed | [`UnsupportedRequestEncoding`] |
/// | makes `parse` fail | [`MalformedRequestContent`], with the error's text |
///
/// Success cancels the first two kinds.
///
/// # Panics
/// If `media_type` is not of the form `type/subtype`.
///
/// # Examples
/// ```
/// use pathrail::prelude::*;
///
/// fn big_endian() -> Directive<(u32,)> {
///     entity("application/x-u32", |bytes| bytes.try_into().map(u32::from_be_bytes))
/// }
///
/// let route = big_endian().handle(|n: u32| n.to_string());
/// let request = testkit::post("/").header("content-type", "application/x-u32");
/// assert_eq!(request.body(vec![0, 0, 1, 0]).run(&route).text(), "256");
/// assert_eq!(testkit::post("/").body("text").run(&route).status(), 415);
/// ```
#[doc(alias = "Unmarshaller", alias = "FromRequest")]
#[track_caller]
pub fn entity<T: Send + 'static, E: Display>(
    media_type: &'static str,
    parse: impl Fn(&[u8]) -> Result<T, E> + Send + Sync + 'static,
) -> Directive<(T,)> {
    unmarshalling("entity", media_type, move |bytes, _| parse(bytes).map_err(|error| malformed(error.to_string())))
}

#[track_caller]
fn unmarshalling<T: Send + 'static>(
    name: &'static str,
    media_type: &'static str,
    parse: impl Fn(&[u8], Option<&str>) -> Result<T, Error> + Send + Sync + 'static,
) -> Directive<(T,)> {
    let format = Format::new(media_type);
    let read = Directive::from_polling(name, move |cx, task| {
        let (bytes, charset) = ready!(format.poll_content(cx, task))?;
        Poll::Ready(Ok((parse(bytes, charset)?,)))
    });
    read.needing(Need::Body { media_type: Some(media_type), ty: Type::of::<T>() })
        .cancelling(name, is_about_another_format)
}

pub(in crate::directives) fn is_about_another_format(rejection: &Rejection) -> bool {
    matches!(rejection, Rejection::RequestEntityExpected(_) | Rejection::UnsupportedRequestContentType(_))
}

/// A body's bytes, and the charset that it is said to be in, unless that is plainly UTF-8.
type Content<'r> = (&'r [u8], Option<&'r str>);

/// A media type that a directive reads.
pub(in crate::directives) struct Format {
    name: &'static str,
    media_type: MediaType<'static>,
}

impl Format {
    #[track_caller]
    pub(in crate::directives) fn new(name: &'static str) -> Self {
        Self { name, media_type: MediaType::expect(name) }
    }

    /// The body, if there is one and it is written in this format.
    #[inline]
    pub(in crate::directives) fn poll_content<'r>(
        &self,
        cx: RequestContext<'r>,
        task: &mut Context<'_>,
    ) -> Poll<Result<Content<'r>, Error>> {
        let charset = match Sent::of(cx.headers(), self.name) {
            Sent::Plainly => None,
            Sent::Other(Some(sent)) if sent.is_written_in(self.media_type) => sent.charset(),
            Sent::Other(_) => return self.poll_refusal(cx, task).map(Err),
        };
        Poll::Ready(match ready!(poll_plain_bytes(cx, task))? {
            [] => Err(Error::reject(RequestEntityExpected::new())),
            bytes => Ok((bytes, charset)),
        })
    }

    /// Why a body of another type is not taken. One of unknown length may yet be empty, which its first piece tells.
    fn poll_refusal(&self, cx: RequestContext<'_>, task: &mut Context<'_>) -> Poll<Error> {
        cx.with_size_limit(0).poll_body(task).map(|read| match read {
            Ok(_) => Error::reject(RequestEntityExpected::new()),
            Err(Error(Stop::Rejection(_))) => Error::reject(UnsupportedRequestContentType::new(self.name)),
            Err(error) => error,
        })
    }
}

/// The body, unless it is still compressed.
#[inline]
fn poll_plain_bytes<'r>(cx: RequestContext<'r>, task: &mut Context<'_>) -> Poll<Result<&'r [u8], Error>> {
    check_plain(cx)?;
    cx.poll_body(task).map_ok(|bytes| &**bytes)
}

/// Rejects a body that is still compressed.
#[inline]
pub(super) fn check_plain(cx: RequestContext<'_>) -> Result<(), Error> {
    if content_coding::is_any_applied(cx.headers()) && !cx.is_body_empty() {
        return Err(Error::reject(UnsupportedRequestEncoding::new("identity")));
    }
    Ok(())
}

fn charset_of(cx: RequestContext<'_>) -> Option<&str> {
    match Sent::of(cx.headers(), "text/plain") {
        Sent::Plainly => None,
        Sent::Other(sent) => sent?.charset(),
    }
}

#[inline]
fn text<'bytes>(bytes: &'bytes [u8], charset: Option<&str>) -> Result<Cow<'bytes, str>, Error> {
    charset::decode(bytes, charset).map_err(malformed)
}

pub(in crate::directives) fn malformed(reason: impl Into<Cow<'static, str>>) -> Error {
    Error::reject(MalformedRequestContent::new(shortened(reason)))
}

/// Shortens a long reason in the middle, because its start names the field and its end the place.
pub(in crate::directives) fn shortened(reason: impl Into<Cow<'static, str>>) -> Cow<'static, str> {
    let reason = reason.into();
    if reason.len() <= REASON_LIMIT {
        return reason;
    }
    let start = reason.floor_char_boundary(REASON_LIMIT / 2);
    [&reason[..start], &reason[reason.ceil_char_boundary(reason.len() - REASON_LIMIT / 2)..]].join("…").into()
}
