//! An axum application that hands `/api` to a route, which hands `/api/v1` back to an older axum router.
//!
//! ```sh
//! cargo run -p pathrail-hyper --all-features --example inside_axum -- 127.0.0.1:3000
//! curl 127.0.0.1:3000/api/hello/ann 127.0.0.1:3000/api/v1/hello/ann
//! ```

use std::net::SocketAddr;

use axum::extract::{ConnectInfo, Path, Request};
use axum::{Router, middleware, routing};
use pathrail::prelude::*;
use pathrail::{Connection, RouteService};
use tokio::net::TcpListener;

fn api() -> Route {
    let version_1 = Router::new().route("/hello/{name}", routing::get(async |Path(name): Path<String>| name));
    concat([
        (path("hello" / segment()) & get()).handle(|name: &str| format!("hello {name}\n")),
        (path("peer") & get() & extract(|cx| cx.connection().peer()))
            .handle(|peer: Option<SocketAddr>| peer.map(|peer| peer.ip().to_string())),
        path_prefix("v1").to(mount(version_1)),
    ])
}

/// Routes learn the peer's address and the scheme from a `Connection` in the extensions.
async fn add_connection(ConnectInfo(peer): ConnectInfo<SocketAddr>, mut request: Request) -> Request {
    request.extensions_mut().insert(Connection::new().with_peer(peer));
    request
}

/// Runs the application on axum's server.
pub async fn serve(listener: TcpListener) -> std::io::Result<()> {
    let app = Router::new()
        .route("/", routing::get("the home page, by axum\n"))
        .nest_service("/api", RouteService::new(api()).timer(tokio::time::sleep))
        .layer(middleware::map_request(add_connection));
    let app = app.into_make_service_with_connect_info::<SocketAddr>();
    axum::serve(listener, app).with_graceful_shutdown(pathrail_hyper::shutdown_signal()).await
}

#[tokio::main]
async fn main() -> std::io::Result<()> {
    let listener = TcpListener::bind(std::env::args().nth(1).as_deref().unwrap_or("127.0.0.1:3000")).await?;
    println!("listening on http://{}", listener.local_addr()?);
    serve(listener).await
}
