//! Requests, responses and their bodies.

mod body;
pub(crate) mod charset;
#[cfg(any(feature = "compression", feature = "decompression"))]
mod coding;
#[cfg(feature = "compression")]
pub(crate) mod compress;
#[cfg(feature = "compression")]
mod compressor;
pub(crate) mod content_coding;
pub(crate) mod fields;
#[cfg(any(feature = "cache", feature = "compression", feature = "layer"))]
pub(crate) mod former_error;
#[cfg(feature = "decompression")]
pub(crate) mod inflate;
#[cfg(feature = "json")]
pub(crate) mod json;
pub(crate) mod media_type;
#[cfg(any(feature = "compression", feature = "files"))]
pub(crate) mod packed;
#[cfg(feature = "conditional")]
pub(crate) mod partial;
pub(crate) mod preference;
#[cfg(feature = "json")]
mod problem;
#[cfg(feature = "conditional")]
pub(crate) mod ranges;
mod redirect;
mod reply;
mod reply_headers;
mod responses;
pub(crate) mod spare;
mod status_error;
mod statuses;
mod stop_signal;
mod target;
#[cfg(any(feature = "csv", feature = "json-stream"))]
pub(crate) mod transcode;
mod type_info;
#[cfg(feature = "conditional")]
pub(crate) mod validators;
pub(crate) mod vary;

pub use body::Body;
#[cfg(any(feature = "compression", feature = "decompression"))]
pub use coding::Coding;
#[cfg(feature = "json")]
pub use json::Json;
#[cfg(feature = "json")]
pub use problem::Problem;
pub use redirect::Redirect;
pub(crate) use reply::is_unmade;
#[cfg(feature = "cookie")]
pub(crate) use reply::unmade;
pub use reply::{Html, Reply};
#[cfg(feature = "openapi")]
pub(crate) use responses::Possible;
pub use responses::Responses;
pub(crate) use responses::{Cause, Offer, Status};
pub use status_error::StatusError;
pub use statuses::{Accepted, Created, NoContent, WithStatus};
pub use stop_signal::StopSignal;
pub(crate) use target::Target;
pub(crate) use type_info::Type;

/// An HTTP response with pathrail's [`Body`].
pub type Response = http::Response<Body>;

/// Marks a 405, or an answer to HEAD, that a mounted service made. What HEAD does there is that service's affair.
#[derive(Clone)]
pub(crate) struct FromMount;

/// Marks a HEAD request that a mounted service gets. The outer service drops the body, so an inner one leaves it in
/// place for the layers between them, which then make the headers that GET would get.
#[derive(Clone)]
pub(crate) struct MountedHead;

/// Marks the response that stands for a handler's while a request is explained. Nothing may be kept because of it.
#[derive(Clone)]
pub(crate) struct StandIn;

/// Any error that can cross threads.
pub type BoxError = Box<dyn std::error::Error + Send + Sync>;

/// A boxed future that may borrow from the request.
pub(crate) type BoxFuture<'r, T> = std::pin::Pin<Box<dyn Future<Output = T> + Send + 'r>>;
