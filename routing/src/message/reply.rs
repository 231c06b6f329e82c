use super::{Body, BoxError, Response};
use bytes::Bytes;
use http::header::CONTENT_TYPE;
use http::{HeaderMap, HeaderValue, StatusCode};
use std::borrow::Cow;

/// A value that can be sent as a response. Implement it for your own types.
///
/// | Type | Response |
/// |---|---|
/// | `&'static str`, `String`, `Cow<str>` | 200, `text/plain; charset=utf-8` |
/// | `Bytes`, `Vec<u8>`, `&'static [u8]` | 200, `application/octet-stream` |
/// | [`Body`] | 200, no content type |
/// | `()`, `StatusCode`, `HeaderMap` | no body |
/// | `http::Response` of any body | itself |
/// | `(StatusCode, reply)` | the reply with that status |
///
/// ```
/// use pathrail::http::StatusCode;
/// use pathrail::{Reply, Response};
///
/// struct Created(u64);
///
/// impl Reply for Created {
///     fn into_response(self) -> Response {
///         (StatusCode::CREATED, format!("number {}", self.0)).into_response()
///     }
/// }
/// assert_eq!(Created(7).into_response().status(), 201);
/// ```
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a reply",
    note = "use text, bytes, a `StatusCode`, `Json(value)` or a tuple such as `(status, text)`, or implement `Reply`"
)]
#[doc(alias = "IntoResponse", alias = "ToResponseMarshaller")]
pub trait Reply {
    /// Makes the response.
    fn into_response(self) -> Response;
}

/// A 200 response whose only header is its content type.
#[inline]
pub(crate) fn with_content_type(body: Body, content_type: HeaderValue) -> Response {
    let mut response = Response::new(body);
    response.headers_mut().insert(CONTENT_TYPE, content_type);
    response
}

macro_rules! typed_content {
    ($content_type:literal: $($content:ty),*) => {$(
        impl Reply for $content {
            fn into_response(self) -> Response {
                with_content_type(self.into(), const { HeaderValue::from_static($content_type) })
            }
        }
    )*};
}
typed_content!("text/plain; charset=utf-8": &'static str, String, Cow<'static, str>);
typed_content!("application/octet-stream": &'static [u8], Vec<u8>, Bytes);

impl Reply for Body {
    fn into_response(self) -> Response {
        Response::new(self)
    }
}

impl Reply for () {
    fn into_response(self) -> Response {
        Response::default()
    }
}

impl Reply for StatusCode {
    fn into_response(self) -> Response {
        (self, ()).into_response()
    }
}

impl Reply for HeaderMap {
    fn into_response(self) -> Response {
        let mut response = Response::default();
        *response.headers_mut() = self;
        response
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
        *response.status_mut() = self.0;
        response
    }
}
