//! A route as a service: requests in, responses out.

mod head;
pub(crate) mod normalize;
mod respond;
mod route_service;
mod timeout;
mod tower;

pub use route_service::RouteService;
pub use tower::ResponseFuture;
