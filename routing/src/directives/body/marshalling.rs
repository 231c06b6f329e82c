//! The request's body as text, as JSON, or in a format of the user's.

use crate::context::RequestContext;
use crate::dsl::Directive;
use crate::message::media_type::MediaType;
use crate::message::{charset, content_coding};
use crate::rejection::{
    MalformedRequestContent, Rejection, RequestEntityExpected, UnsupportedRequestContentType,
    UnsupportedRequestEncoding,
};
use crate::result::{Error, Stop};
use crate::tree::Need;
use pathrail_matcher::value::Text;
use std::any::type_name;
use std::borrow::Cow;
use std::fmt::Display;
use std::sync::Arc;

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
    let read = Directive::from_async("body_text", |cx| {
        Box::pin(async move { Ok((cx, (cx.keep_text(text(cx, plain_bytes(cx).await?)?),))) })
    });
    read.needing(Need::Body { media_type: Some("text/plain"), type_name: type_name::<String>() })
        .cancelling("body_text", is_about_another_format)
}

/// Extracts the body as a `T`, from `application/json` or any `+json` type.
///
/// It reads text as [`body_text`] does, and rejects and cancels as [`entity`] does. The reason for
/// a rejection names the field. Text after the value, and nesting deeper than 128, are malformed.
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
    unmarshalling("json", "application/json", |cx, bytes| {
        crate::message::json::parse(&text(cx, bytes)?).map_err(malformed)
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
    unmarshalling("entity", media_type, move |_, bytes| parse(bytes).map_err(|error| malformed(error.to_string())))
}

#[track_caller]
fn unmarshalling<T: Send + 'static>(
    name: &'static str,
    media_type: &'static str,
    parse: impl Fn(RequestContext<'_>, &[u8]) -> Result<T, Error> + Send + Sync + 'static,
) -> Directive<(T,)> {
    let (format, parse) = (MediaType::expect(media_type), Arc::new(parse));
    let read = Directive::from_async(name, move |cx| {
        let parse = Arc::clone(&parse);
        Box::pin(async move { Ok((cx, (parse(cx, content(cx, format, media_type).await?)?,))) })
    });
    read.needing(Need::Body { media_type: Some(media_type), type_name: type_name::<T>() })
        .cancelling(name, is_about_another_format)
}

fn is_about_another_format(rejection: &Rejection) -> bool {
    matches!(rejection, Rejection::RequestEntityExpected(_) | Rejection::UnsupportedRequestContentType(_))
}

/// The body, if there is one and it is written in `format`.
pub(in crate::directives) async fn content<'r>(
    cx: RequestContext<'r>,
    format: MediaType<'_>,
    name: &'static str,
) -> Result<&'r [u8], Error> {
    let bytes = match MediaType::of(cx.headers()) {
        Some(sent) if sent.is_written_in(format) => plain_bytes(cx).await?,
        // A body of unknown length may yet be empty. Its first piece tells.
        _ => cx.with_size_limit(0).body_bytes().await.map_err(|error| match error.0 {
            Stop::Rejection(_) => Error::reject(UnsupportedRequestContentType::new(name)),
            _ => error,
        })?,
    };
    if bytes.is_empty() { Err(Error::reject(RequestEntityExpected::new())) } else { Ok(bytes) }
}

/// The body, unless it is still compressed.
async fn plain_bytes(cx: RequestContext<'_>) -> Result<&[u8], Error> {
    if !cx.is_body_empty() && content_coding::applied(cx.headers()).next().is_some() {
        return Err(Error::reject(UnsupportedRequestEncoding::new("identity")));
    }
    Ok(cx.body_bytes().await?)
}

fn text<'bytes>(cx: RequestContext<'_>, bytes: &'bytes [u8]) -> Result<Cow<'bytes, str>, Error> {
    charset::decode(bytes, MediaType::of(cx.headers()).and_then(MediaType::charset)).map_err(malformed)
}

pub(in crate::directives) fn malformed(reason: String) -> Error {
    Error::reject(MalformedRequestContent::new(shortened(reason)))
}

/// Shortens a long reason in the middle, because its start names the field and its end the place.
pub(in crate::directives) fn shortened(mut reason: String) -> String {
    if reason.len() > REASON_LIMIT {
        let start = reason.floor_char_boundary(REASON_LIMIT / 2);
        reason = [&reason[..start], &reason[reason.ceil_char_boundary(reason.len() - REASON_LIMIT / 2)..]].join("…");
    }
    reason
}
