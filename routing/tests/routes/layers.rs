//! Tower layers around a route.

use crate::common::drain;
use pathrail::http::{HeaderName, HeaderValue, Request};
use pathrail::prelude::*;
use pathrail::{Connection, RouteService, inspect};
use std::time::Duration;
use tower_http::compression::{Compression, CompressionLayer};
use tower_http::limit::RequestBodyLimitLayer;
use tower_http::set_header::{SetRequestHeaderLayer, SetResponseHeaderLayer};
use tower_http::timeout::TimeoutLayer;

fn stamp() -> SetResponseHeaderLayer<HeaderValue> {
    SetResponseHeaderLayer::overriding(HeaderName::from_static("x-stamp"), HeaderValue::from_static("yes"))
}

#[test]
fn the_route_stays_inspectable_and_gets_outer_values_and_the_changed_request() {
    let tenant =
        SetRequestHeaderLayer::overriding(HeaderName::from_static("x-tenant"), HeaderValue::from_static("acme"));
    let inner = (path(int()) & get() & header("x-tenant"))
        .handle(|org: &str, id: i32, tenant: &str| format!("{org} {id} {tenant}"));
    let route: Route = path_prefix(segment()).to(inner.layer(tenant).layer(stamp()));
    let checked = testkit::get("/a/7").run(&route);
    assert_eq!((checked.text(), checked.header("x-stamp")), ("a 7 acme", Some("yes")));
    assert_eq!(checked.matched_template(), Some("/{segment}/{int}"));
    assert_eq!(inspect::endpoints(&route)[0].to_string(), "GET /{segment}/{int} (header x-tenant: String)");
    inspect::lint(&route).assert_clean();
}

#[test]
fn rejections_and_failures_go_on_and_their_answer_gets_the_layer_s_headers() {
    let layered = concat([(path("a") & get()).complete("read"), path("failed").to(fail("secret"))]).layer(stamp());
    let siblings = concat([layered, (path("a") & put() & body_text()).handle(|text: String| text)]);
    let route = handle_exceptions(ExceptionHandler::new().handle_any(|_| "handled")).to(siblings);
    let seen = |request: testkit::TestRequest| {
        let checked = request.run(&route);
        (checked.status().as_u16(), checked.text().len() < 10, checked.header("x-stamp").is_some())
    };
    assert_eq!(testkit::put("/a").body("written").run(&route).text(), "written");
    assert_eq!(seen(testkit::put("/a").body("written")), (200, true, false));
    assert_eq!(seen(testkit::post("/a")), (405, false, true));
    assert_eq!(seen(testkit::get("/failed")), (200, true, true));
    assert_eq!(seen(testkit::get("/other")), (404, false, false));
    assert!(testkit::get("/other").run(&seal(not_found()).layer(stamp())).header("x-stamp").is_some());
}

#[test]
fn the_route_s_own_size_limits_hold_whether_or_not_the_layer_wraps_the_body() {
    let length = || body_bytes().handle(|bytes: &pathrail::bytes::Bytes| bytes.len().to_string());
    let inner = || concat([(path("large") & without_size_limit()).to(length()), path("small").to(length())]);
    for layered in [inner().layer(stamp()), inner().layer(RequestBodyLimitLayer::new(100))] {
        let route = with_size_limit(4).to(layered);
        assert_eq!(testkit::post("/large").body("12345678").run(&route).text(), "8");
        assert_eq!(testkit::post("/small").body("12345678").run(&route).status(), 413);
    }
    let limited = inner().layer(RequestBodyLimitLayer::new(7));
    assert_eq!(testkit::post("/large").body("12345678").run(&limited).status(), 413);
}

#[tokio::test(start_paused = true)]
async fn the_route_s_timeouts_hold_and_the_layer_may_give_up_first() {
    let slow = || handle(async || tokio::time::sleep(Duration::from_secs(60)).await);
    let impatient = TimeoutLayer::with_status_code(StatusCode::GATEWAY_TIMEOUT, Duration::from_secs(1));
    let routes = [
        (slow().layer(stamp()), 503),
        (without_request_timeout().to(slow()).layer(stamp()), 200),
        (slow().layer(impatient), 504),
    ];
    for (route, status) in routes {
        let service = RouteService::new(route).timer(tokio::time::sleep);
        assert_eq!(crate::support::send(&service, "GET", "/").await.status(), status);
    }
}

#[tokio::test]
async fn head_has_the_headers_of_get_under_compression_also_by_mount() {
    let page = || get().complete("text ".repeat(520));
    for route in [page().layer(CompressionLayer::new()), mount(Compression::new(RouteService::new(page())))] {
        let service = RouteService::new(route);
        let send = |method| {
            let request = Request::builder().method(method).header("accept-encoding", "gzip").body(Body::empty());
            service.respond(request.unwrap(), Connection::new())
        };
        let (get, head) = (send("GET").await, send("HEAD").await);
        assert_eq!(get.headers()["content-encoding"], "gzip");
        assert_eq!(head.headers(), get.headers());
        assert!(drain(get.into_body()).await.unwrap().len() < 100);
        assert_eq!(head.body().as_bytes(), Some(&[][..]));
    }
}

#[tokio::test(start_paused = true)]
async fn the_answer_to_a_timeout_or_a_panic_gets_the_headers_of_each_layer() {
    let inner = concat([
        path("slow").handle(std::future::pending::<()>),
        path("panic").handle(|| -> &str { panic!("on purpose") }),
    ]);
    let route = inner.layer(stamp()).layer(tower_http::cors::CorsLayer::permissive());
    let service = RouteService::new(route).timer(tokio::time::sleep);
    for (target, status, cause) in [("/slow", 503, "request timeout"), ("/panic", 500, "failed")] {
        let response = crate::support::send(&service, "GET", target).await;
        assert!(response.status() == status && response.body().as_text().unwrap().contains(cause), "{target}");
        assert_eq!(response.headers()["x-stamp"], "yes");
        assert_eq!(response.headers()["access-control-allow-origin"], "*");
    }
}

#[test]
fn the_cookies_and_the_vary_of_layers_join_those_of_the_answer() {
    let adding =
        |name, value| SetResponseHeaderLayer::appending(HeaderName::from_static(name), HeaderValue::from_static(value));
    let layered =
        fail("secret").layer(adding("vary", "b")).layer(adding("vary", "c, a")).layer(adding("set-cookie", "b=2"));
    let handler = ExceptionHandler::new().handle_any(|_| ([("vary", "a"), ("set-cookie", "a=1")], "handled"));
    let checked = testkit::get("/").run(&handle_exceptions(handler).to(layered));
    assert_eq!(checked.header("vary"), Some("a, b, c"));
    assert_eq!(Vec::from_iter(checked.headers().get_all("set-cookie")), ["a=1", "b=2"]);
}
