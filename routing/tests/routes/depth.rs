//! Routes that build routes like themselves, as deep as a path asks.

use crate::support::send;
use pathrail::RouteService;
use pathrail::prelude::*;

/// The status for a path of this many segments, on a stack as small as a tokio worker's.
fn status(route: fn() -> Route, segments: usize) -> u16 {
    let run = move || {
        let runtime = tokio::runtime::Builder::new_current_thread().build().unwrap();
        runtime.block_on(send(&RouteService::new(route()), "GET", &"/a".repeat(segments))).status().as_u16()
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(run).unwrap().join().unwrap()
}

fn level(inner: Route) -> Route {
    concat([path_end().complete("bottom"), path_single_slash().complete("bottom"), path_prefix("a").to(inner)])
}

#[test]
fn plain_routes_nest_1024_deep() {
    fn route() -> Route {
        level(handle(route))
    }
    assert_eq!([20, 1024, 1025, 30_000].map(|segments| status(route, segments)), [200, 200, 400, 400]);
}

#[test]
fn routes_inside_around_nest_64_deep() {
    fn route() -> Route {
        level(around(async |_: RequestContext<'_>, inner: InnerRoute<'_>| inner.await).handle(route))
    }
    assert_eq!([20, 64, 65, 3000].map(|segments| status(route, segments)), [200, 200, 400, 400]);
}

#[test]
fn spans_and_mounted_services_count_too() {
    fn spanned() -> Route {
        level(with_span(|_| tracing::Span::none()).handle(spanned))
    }
    fn mounted() -> Route {
        level(handle(|| -> Route { mount(RouteService::new(mounted())) }))
    }
    for route in [spanned, mounted] {
        assert_eq!([20, 64, 3000].map(|segments| status(route, segments)), [200, 200, 400]);
    }
}

#[test]
fn a_route_that_only_builds_itself_ends() {
    fn route() -> Route {
        handle(route)
    }
    assert_eq!(testkit::get("/").run(&route()).text(), "The request leads through more than 1024 nested routes.");
}

#[cfg(feature = "layer")]
#[test]
fn layers_count_too() {
    fn route() -> Route {
        level(handle(route).layer(tower_http::compression::CompressionLayer::new()))
    }
    assert_eq!([20, 3000].map(|segments| status(route, segments)), [200, 400]);
}
