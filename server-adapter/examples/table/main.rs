//! Serves a route table, one `METHOD<TAB>template<TAB>sample path` a line, as path and method directives.
//!
//! ```sh
//! cargo run --release -p pathrail-hyper --all-features --example table -- data/route-tables/github.tsv 127.0.0.1:8080
//! curl http://127.0.0.1:8080/repos/rust-lang/rust
//! # {"route":"/repos/{owner}/{repo}","captures":["rust-lang","rust"]}
//! ```

mod table;

use std::error::Error;
use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use pathrail::Route;
use pathrail_hyper::{Server, shutdown_signal};
use tokio::net::TcpListener;

const USAGE: &str = "usage: table TABLE.tsv ADDRESS:PORT";

#[tokio::main]
async fn serve(route: Route, address: &str) -> Result<(), Box<dyn Error>> {
    let (server, shutdown) = (Server::new(route), shutdown_signal());
    let listener = TcpListener::bind(address).await.map_err(|error| format!("cannot listen on {address}: {error}"))?;
    println!("listening on http://{}", listener.local_addr()?);
    Ok(server.serve_until(listener, shutdown).await?)
}

fn run() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<OsString> = std::env::args_os().skip(1).collect();
    let [file, address] = arguments.as_slice() else { return Err(USAGE.into()) };
    let rows = table::load(Path::new(file))?;
    serve(table::route(&rows), &address.to_string_lossy())
}

fn main() -> ExitCode {
    if let Err(error) = run() {
        eprintln!("{error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}
