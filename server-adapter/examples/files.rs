//! Serves a folder under `/files/`, with ranges and conditional requests, beside a route. CORS and
//! compression cover both. All of that comes from tower-http.
//!
//! ```sh
//! cargo run -p pathrail-hyper --all-features --example files -- docs 127.0.0.1:3000
//! curl -i -r 0-99 127.0.0.1:3000/files/ecosystem.md
//! curl -i --compressed -H 'origin: https://app.example' 127.0.0.1:3000/count/100
//! ```

use std::path::Path;

use pathrail::RouteService;
use pathrail::http::{HeaderValue, Method, StatusCode};
use pathrail::prelude::*;
use pathrail_hyper::{Server, shutdown_signal};
use tokio::net::TcpListener;
use tower_http::compression::Compression;
use tower_http::cors::Cors;
use tower_http::services::ServeDir;

/// The routes as a tower service, inside two layers, as a route again.
pub fn app(folder: &Path) -> Route {
    let routes = concat([
        // Relative links in the folder's index.html work only below the slash.
        path("files").to(redirect("/files/", StatusCode::PERMANENT_REDIRECT)),
        path_prefix("files").to(mount(ServeDir::new(folder))),
        (path("count" / number::<u8>()) & get())
            .handle(|to: u8| (1..=to).map(|n| format!("{n}\n")).collect::<String>()),
    ]);
    let layered = Cors::new(Compression::new(RouteService::new(routes)))
        .allow_origin([HeaderValue::from_static("https://app.example")])
        .allow_methods([Method::GET]);
    mount(layered)
}

#[tokio::main]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [folder, address] = arguments.as_slice() else { return Err("usage: files FOLDER ADDRESS".into()) };
    if !Path::new(folder).is_dir() {
        return Err(format!("{folder} is not a folder").into());
    }
    let listener = TcpListener::bind(address).await?;
    println!("listening on http://{}/files/", listener.local_addr()?);
    Ok(Server::new(app(folder.as_ref())).serve_until(listener, shutdown_signal()).await?)
}
