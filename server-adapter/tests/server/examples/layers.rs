//! A whole route under tower layers, served as the manual says.

use pathrail::RouteService;
use pathrail::prelude::*;
use pathrail_hyper::Server;
use tower_http::cors::Cors;

use crate::support::{Running, SHORT, pause};

#[tokio::test]
async fn routes_under_layers_set_their_own_limits_and_see_the_peer() {
    let routes = concat([
        path("slow").handle(async || pause(400).await),
        (path("stuck") & with_request_timeout(SHORT)).handle(std::future::pending::<()>),
        (path("large") & with_size_limit(16 << 20) & body_text()).handle(|text: &str| text.len().to_string()),
        (path("peer") & extract(|cx| cx.connection().peer().unwrap().ip().to_string())).handle(|ip: String| ip),
    ]);
    let layered = Cors::new(RouteService::new(routes).timer(tokio::time::sleep));
    let route = (without_size_limit() & without_request_timeout()).to(mount(layered));
    let server = Running::start(Server::new(route).request_timeout(SHORT)).await;

    let mut client = server.http1().await;
    assert_eq!(client.request("GET", "/slow").await.status, 200);
    assert_eq!(client.request("GET", "/stuck").await.status, 503);
    assert_eq!(client.request("GET", "/peer").await.summary(), (200, "127.0.0.1"));
    client.begin_post("/large", 9 << 20).await;
    assert_eq!(client.exchange(vec![b'x'; 9 << 20]).await.summary(), (200, "9437184"));
}
