//! What the streamed replies have in common.

use crate::message::{Body, BoxError, Reply, Response};
use bytes::Bytes;
use futures_core::Stream;
use futures_util::stream::BoxStream;
use http::HeaderValue;
use http::header::CONTENT_TYPE;

/// The values that a reply has yet to send.
pub(super) type Items<T> = BoxStream<'static, Result<T, BoxError>>;

/// Gives a reply its two constructors and its `Debug`. The fields that follow `items` are listed with their defaults.
macro_rules! streamed_reply {
    ($name:ident$(<$parameter:ident>)? of $item:ty { $($field:ident: $default:expr),* }) => {
        impl$(<$parameter: 'static>)? $name$(<$parameter>)? {
            /// Sends the items of `stream` as they come.
            pub fn new(stream: impl futures_core::Stream<Item = $item> + Send + 'static) -> Self {
                Self::from_results(futures_util::StreamExt::map(stream, Ok::<_, std::convert::Infallible>))
            }

            /// Like [`new`](Self::new), for a stream that may fail. An error breaks the response off.
            pub fn from_results<E: Into<crate::BoxError> + 'static>(
                stream: impl futures_core::Stream<Item = Result<$item, E>> + Send + 'static,
            ) -> Self {
                Self { items: Box::pin(futures_util::TryStreamExt::map_err(stream, E::into)), $($field: $default),* }
            }
        }

        impl$(<$parameter>)? std::fmt::Debug for $name$(<$parameter>)? {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.debug_struct(stringify!($name))$(.field(stringify!($field), &self.$field))*.finish_non_exhaustive()
            }
        }
    };
}
pub(super) use streamed_reply;

/// A 200 that sends each item of `frames` as one frame.
pub(super) fn streaming(
    content_type: &'static str,
    frames: impl Stream<Item = Result<Bytes, BoxError>> + Send + 'static,
) -> Response {
    let mut response = Body::from_stream(frames).into_response();
    response.headers_mut().insert(CONTENT_TYPE, HeaderValue::from_static(content_type));
    response
}
