//! A tower layer around a route.
//!
//! A tower service must own what it uses, but a route borrows from its request. So the layer wraps a stand-in, which
//! sends each call back over a [`Link`] to the directive, and the directive runs the route.

mod added;
mod gate;
mod link;
mod visit;

use crate::dsl::{Directive, Route};
use crate::message::{Body, BoxError, Reply};
use http::Request;
pub use link::LayeredRoute;
use tower_layer::Layer;
use tower_service::Service;

impl<Outer> Route<Outer> {
    /// Puts a tower layer around this route. The layer makes its service once, and that is cloned for each request.
    ///
    /// The route stays what it was: lists, lints and OpenAPI see into it, outer values reach it, and its own size
    /// limits and timeouts hold. A request that none of its paths takes passes the layer by; for a layer that should see
    /// every request, [`seal`](crate::seal) the route first.
    ///
    /// If the route rejects or fails, the layer gets the standard answer. Unless it changes the status, routing then goes
    /// on as it would without the layer, and the answer that comes of it gets the headers that the layer added.
    /// So does the answer to a timeout or a panic, for which the layer gets an empty 503 or 500.
    ///
    /// The layer must keep the request's extensions. Its tracing span covers the route, but its task-local values do not.
    ///
    /// ```
    /// use pathrail::http::{HeaderValue, header};
    /// use pathrail::prelude::*;
    /// use tower_http::set_header::SetResponseHeaderLayer;
    ///
    /// let no_store = SetResponseHeaderLayer::overriding(header::CACHE_CONTROL, HeaderValue::from_static("no-store"));
    /// let route = concat([path("private").complete("mine").layer(no_store), path("public").complete("ours")]);
    /// assert_eq!(testkit::get("/private").run(&route).header("cache-control"), Some("no-store"));
    /// assert_eq!(testkit::get("/public").run(&route).header("cache-control"), None);
    /// ```
    #[doc(alias = "route_layer", alias = "middleware")]
    #[track_caller]
    pub fn layer<L>(self, layer: L) -> Self
    where
        L: Layer<LayeredRoute>,
        L::Service: Service<Request<Body>, Response: Reply, Error: Into<BoxError>, Future: Send>,
        L::Service: Clone + Send + Sync + 'static,
    {
        let id = added::Id::default();
        let carrying = id.clone();
        let carry = Directive::from_answer_change("layer", move |cx, response| carrying.add_headers(cx, response));
        let visit =
            Directive::from_around("layer", (layer.layer(LayeredRoute::new()), id), |(service, id), cx, inner| {
                Box::pin(visit::run(service.clone(), id, cx, inner))
            });
        (gate::before(&self.node) & carry & visit).around_route(self)
    }
}
