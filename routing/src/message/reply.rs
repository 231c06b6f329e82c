use super::{Body, BoxError, Response, Responses, Status, StatusError, Type, spare};
use bytes::Bytes;
use http::{HeaderMap, HeaderValue, StatusCode};
use std::borrow::Cow;
use std::fmt;

/// A value that can be sent as a response. Implement it for your own types.
///
/// | Type | Response |
/// |---|---|
/// | `&'static str`, `String`, `Cow<str>` | 200, `text/plain; charset=utf-8` |
/// | `Bytes`, `Vec<u8>`, `&'static [u8]` | 200, `application/octet-stream` |
/// | `Json(value)`, with the feature `json` | 200, `application/json` |
/// | [`Html(text)`](Html) | 200, `text/html; charset=utf-8` |
/// | [`Body`], such as [a stream](Body::from_stream) | 200, no content type |
/// | `()`, `StatusCode`, headers | no body |
/// | `http::Response` of any body | itself |
/// | [`Created`](crate::reply::Created), [`NoContent`](crate::reply::NoContent) and [their kin](crate::reply) | the status that they name |
/// | `(StatusCode, reply)` | the reply with that status |
/// | `(headers, reply)`, `(StatusCode, headers, reply)` | the reply with those headers too |
///
/// Headers are a `HeaderMap`, or an array or `Vec` of name-value pairs. They replace the reply's own
/// of the same name, except for `Set-Cookie`. A malformed name or value makes a logged 500.
/// With the feature `cookie`, a `Cookie` may stand in their place.
///
/// ```
/// use pathrail::http::StatusCode;
/// use pathrail::{Reply, Response};
///
/// struct Numbered(u64);
///
/// impl Reply for Numbered {
///     fn into_response(self) -> Response {
///         (StatusCode::CREATED, format!("number {}", self.0)).into_response()
///     }
/// }
/// assert_eq!(Numbered(7).into_response().status(), 201);
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a reply",
    note = "use text, bytes, a `StatusCode`, `Json(value)` or a tuple such as `(status, text)`, or implement `Reply`"
)]
#[doc(alias = "IntoResponse", alias = "ToResponseMarshaller")]
pub trait Reply {
    /// Makes the response.
    fn into_response(self) -> Response;

    /// Tells OpenAPI what [`into_response`](Self::into_response) may make. By default that is anything at all.
    ///
    /// [`Responses`] has an example.
    fn possible_responses() -> Responses
    where
        Self: Sized,
    {
        Responses::unknown()
    }

    /// The status, if this value has one that its type does not tell.
    #[doc(hidden)]
    fn status_of_reply(&self) -> Option<StatusCode> {
        None
    }
}

const OCTETS: &str = "application/octet-stream";

/// A 200 response with these headers.
#[inline(always)]
fn with_headers(content: impl Into<Body>, headers: impl FnOnce() -> HeaderMap) -> Response {
    let (mut head, ()) = http::Response::new(()).into_parts();
    // A new map holds no memory.
    std::mem::forget(std::mem::replace(&mut head.headers, headers()));
    Response::from_parts(head, content.into())
}

#[inline(always)]
fn plain_text(content: impl Into<Body>) -> Response {
    with_headers(content, spare::plain_text)
}

/// A 200 response whose only header is its content type.
#[inline(always)]
pub(super) fn with_content_type(content: impl Into<Body>, content_type: impl Fn() -> HeaderValue) -> Response {
    with_headers(content, || spare::typed(content_type))
}

#[inline(always)]
fn octets(content: impl Into<Body>) -> Response {
    with_content_type(content, || const { HeaderValue::from_static(OCTETS) })
}

macro_rules! typed_content {
    ($respond:ident, $content_type:path: $($content:ty),*) => {$(
        impl Reply for $content {
            fn into_response(self) -> Response {
                $respond(self)
            }

            fn possible_responses() -> Responses {
                Responses::typed($content_type, Type::of::<Self>())
            }
        }
    )*};
}
typed_content!(plain_text, spare::PLAIN_TEXT: &'static str, String, Cow<'static, str>);
typed_content!(octets, OCTETS: &'static [u8], Vec<u8>, Bytes);

impl Reply for StatusError {
    #[inline]
    fn into_response(self) -> Response {
        let status = self.status();
        let mut response = plain_text(Body::of_error(self));
        *response.status_mut() = status;
        response
    }

    fn possible_responses() -> Responses {
        Responses::typed("text/plain", Type::of::<Self>()).each(|one| one.status = Status::Any)
    }

    fn status_of_reply(&self) -> Option<StatusCode> {
        Some(self.status())
    }
}

impl Reply for Body {
    fn into_response(self) -> Response {
        Response::new(self)
    }

    fn possible_responses() -> Responses {
        Responses::content("*/*")
    }
}

impl Reply for () {
    fn into_response(self) -> Response {
        Response::default()
    }

    fn possible_responses() -> Responses {
        Responses::empty(StatusCode::OK)
    }
}

impl Reply for StatusCode {
    fn into_response(self) -> Response {
        (self, ()).into_response()
    }

    fn status_of_reply(&self) -> Option<StatusCode> {
        Some(*self)
    }
}

impl<B: http_body::Body<Error: Into<BoxError>> + Send + 'static> Reply for http::Response<B> {
    fn into_response(self) -> Response {
        self.map(Body::new)
    }
}

impl<R: Reply> Reply for (StatusCode, R) {
    fn into_response(self) -> Response {
        let mut response = self.1.into_response();
        if !is_unmade(&response) {
            *response.status_mut() = self.0;
        }
        response
    }

    fn possible_responses() -> Responses {
        R::possible_responses().each(|one| one.status = Status::Any)
    }

    fn status_of_reply(&self) -> Option<StatusCode> {
        Some(self.0)
    }
}

/// An HTML reply. The text is sent as it is, so escape whatever came from a request.
///
/// ```
/// use pathrail::prelude::*;
///
/// let page = testkit::get("/").run(&complete(Html("<h1>Hello</h1>")));
/// assert_eq!(page.header("content-type"), Some("text/html; charset=utf-8"));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Html<T>(pub T);

impl<T: Into<Body>> Reply for Html<T> {
    fn into_response(self) -> Response {
        with_content_type(self.0, || const { HeaderValue::from_static("text/html; charset=utf-8") })
    }

    fn possible_responses() -> Responses {
        Responses::content("text/html")
    }
}

/// Marks the 500 of a reply that could not be made, so that a tuple around it leaves it alone.
#[derive(Clone)]
struct Unmade;

/// Logs why a reply could not be made, and gives the 500 that stands for it.
#[cold]
pub(crate) fn unmade(cause: impl fmt::Display) -> Response {
    tracing::error!(error = ?cause.to_string(), "a reply could not be made");
    let mut response = StatusError::internal().into_response();
    response.extensions_mut().insert(Unmade);
    response
}

#[inline]
pub(crate) fn is_unmade(response: &Response) -> bool {
    response.status() == StatusCode::INTERNAL_SERVER_ERROR && response.extensions().get::<Unmade>().is_some()
}
