//! Serves a route table, one `METHOD<TAB>template<TAB>sample path` a line, as path and method directives.
//!
//! ```sh
//! cargo run --release -p pathrail-hyper --all-features --example table -- data/route-tables/github.tsv 127.0.0.1:8080
//! curl http://127.0.0.1:8080/repos/rust-lang/rust
//! # {"route":"/repos/{owner}/{repo}","captures":["rust-lang","rust"]}
//! ```
//!
//! In place of the address, `--list`, `--lint`, `--openapi` or `--explain METHOD TARGET` inspects the route.

mod report;
mod table;

use std::error::Error;
use std::ffi::OsString;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use pathrail::Route;
use pathrail_hyper::{Server, shutdown_signal};
use report::{USAGE, report};
use tokio::net::TcpListener;

#[tokio::main]
async fn serve(route: Route, address: &str) -> Result<(), Box<dyn Error>> {
    let (server, shutdown) = (Server::new(route), shutdown_signal());
    let listener = TcpListener::bind(address).await.map_err(|error| format!("cannot listen on {address}: {error}"))?;
    println!("listening on http://{}", listener.local_addr()?);
    Ok(server.serve_until(listener, shutdown).await?)
}

fn run() -> Result<ExitCode, Box<dyn Error>> {
    let arguments: Vec<OsString> = std::env::args_os().skip(1).collect();
    let Some((file, rest @ [_, ..])) = arguments.split_first() else { return Err(USAGE.into()) };
    let rest: Vec<&str> = rest.iter().map(|argument| argument.to_str()).collect::<Option<_>>().ok_or(USAGE)?;
    let file = Path::new(file);
    let route = table::route(&table::load(file)?);
    if let [address] = rest[..]
        && !address.starts_with('-')
    {
        return serve(route, address).map(|()| ExitCode::SUCCESS);
    }
    let report = report(&route, &file.file_stem().unwrap_or_default().to_string_lossy(), &rest)?;
    match writeln!(io::stdout(), "{}", report.text) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(if report.success { ExitCode::SUCCESS } else { ExitCode::FAILURE }),
    }
}

fn main() -> ExitCode {
    run().unwrap_or_else(|error| {
        eprintln!("{error}");
        ExitCode::FAILURE
    })
}
