//! Settings, handlers, checks and middleware, around the whole service or around each module.

use std::time::Duration;

use axum::extract::{DefaultBodyLimit, Request};
use axum::middleware::{Next, from_fn};
use http::{HeaderName, HeaderValue};
use pathrail::RouteService;
use pathrail::prelude::*;
use pathrail::rejection::MissingHeader;
use tower::Layer;
use tower_http::set_header::SetResponseHeaderLayer;

use super::Shape;
use super::basics::against_typed;
use super::duel::Duel;
use super::inputs::Tenant;
use super::refusals::sealed;
use super::resources::*;

const SIZE_LIMIT: usize = 1 << 20;
const HEADERS: [(&str, &str); 2] = [("x-frame-options", "deny"), ("cache-control", "no-store")];

pub const SHAPES: &[Shape] = &[
    Shape::new("sealed", "all inside seal_with", || against_typed(gets(), sealed())),
    Shape::new("settings", "size limit, timeout, two headers and state around all", || {
        with_settings((settings() & state(app())).to(modules(stateful)))
    }),
    Shape::new("module-settings", "the same around each module", || {
        with_settings(concat(names().map(|name| (settings() & state(app())).to(prefix(&name).to(stateful())))))
    }),
    Shape::new("module-limits", "a size limit and a timeout around each module", || {
        Duel::new(gets(), behind(limits), router(axum_typed()).layer(DefaultBodyLimit::max(SIZE_LIMIT)))
    }),
    Shape::new("module-exceptions", "handle_exceptions around each module", || {
        against_typed(gets(), behind(|| handle_exceptions(ExceptionHandler::problem_json())))
    }),
    Shape::new("module-rejections", "handle_rejections around each module", || {
        let clause = || handle_rejections(RejectionHandler::new().handle(|_: &MissingHeader| StatusCode::BAD_REQUEST));
        against_typed(gets(), behind(clause))
    }),
    Shape::new("module-seals", "seal inside each module's prefix", || against_typed(gets(), modules(|| seal(typed())))),
    Shape::new("module-header", "a header check in front of each module", || {
        Duel::new(gets(), behind(|| header("x-tenant").ignore_values()), router(axum_checking::<Tenant>()))
    }),
    Shape::new("module-scheme", "a scheme check in front of each module", || {
        against_typed(gets(), behind(|| scheme("http")))
    }),
    Shape::new("around", "around, against middleware::from_fn", middleware),
    Shape::new("tower-layer", "a tower layer around the service, by mount", tower_layer),
    Shape::new("layer", "the same by Route::layer", || {
        let layer = header_layer(HEADERS[0]);
        let (ours, peer) = (modules(typed).layer(layer.clone()), router(axum_typed()).layer(layer));
        Duel::new(gets().expecting_headers(&HEADERS[..1]), ours, peer)
    }),
];

/// The typed endpoints, with a directive in front of each module.
fn behind(front: fn() -> Directive) -> Route {
    modules_behind(Some(front), typed)
}

fn limits() -> Directive {
    with_size_limit(SIZE_LIMIT as u64) & with_request_timeout(Duration::from_secs(5))
}

fn settings() -> Directive {
    HEADERS.into_iter().fold(limits(), |settings, (name, value)| settings & respond_with_header(name, value))
}

fn header_layer((name, value): (&'static str, &'static str)) -> SetResponseHeaderLayer<HeaderValue> {
    SetResponseHeaderLayer::overriding(HeaderName::from_static(name), HeaderValue::from_static(value))
}

/// axum's layers are given as one, so that it boxes them once.
fn with_settings(ours: Route) -> Duel {
    let layers = (DefaultBodyLimit::max(SIZE_LIMIT), header_layer(HEADERS[0]), header_layer(HEADERS[1]));
    Duel::new(gets().expecting_headers(&HEADERS), ours, axum_stateful().layer(layers))
}

fn middleware() -> Duel {
    let ours = around(async |cx: RequestContext<'_>, inner: InnerRoute<'_>| {
        ok(cx.method());
        inner.await
    });
    let peer = from_fn(async |request: Request, next: Next| {
        ok(request.method());
        next.run(request).await
    });
    Duel::new(gets(), ours.to(modules(typed)), router(axum_typed()).layer(peer))
}

fn tower_layer() -> Duel {
    let layer = header_layer(HEADERS[0]);
    let ours = mount(layer.layer(RouteService::new(modules(typed))));
    Duel::new(gets().expecting_headers(&HEADERS[..1]), ours, router(axum_typed()).layer(layer))
}
