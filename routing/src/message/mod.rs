//! Requests, responses and their bodies.

mod body;
pub(crate) mod media_type;
mod redirect;
mod reply;
mod status_error;

pub use body::Body;
pub use redirect::Redirect;
pub use reply::Reply;
#[allow(unused_imports)]
pub(crate) use reply::with_content_type;
pub use status_error::StatusError;

/// An HTTP response with pathrail's [`Body`].
pub type Response = http::Response<Body>;

/// Any error that can cross threads.
pub type BoxError = Box<dyn std::error::Error + Send + Sync>;

/// A boxed future that may borrow from the request.
pub(crate) type BoxFuture<'r, T> = std::pin::Pin<Box<dyn Future<Output = T> + Send + 'r>>;
