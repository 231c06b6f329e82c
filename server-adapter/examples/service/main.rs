//! A small JSON service that keeps notes in memory. Anyone may read them; writing needs an account.
//!
//! ```sh
//! cargo run -p pathrail-hyper --all-features --example service -- 127.0.0.1:3000
//! ```

mod error;
mod notes;
mod routes;
mod store;
mod users;

use std::process::ExitCode;

use pathrail_hyper::{Server, shutdown_signal};
use tokio::net::TcpListener;

async fn run() -> Result<(), String> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let address = match arguments.as_slice() {
        [] => "127.0.0.1:3000",
        [address] if !address.starts_with('-') => address,
        _ => return Err("usage: service [ADDRESS], where the default is 127.0.0.1:3000".into()),
    };
    let cannot_listen = |error| format!("cannot listen on {address}: {error}");
    let listener = TcpListener::bind(address).await.map_err(cannot_listen)?;
    let address = listener.local_addr().map_err(cannot_listen)?;
    let signal = shutdown_signal();

    println!("Listening on http://{address} until Ctrl-C. Try:");
    println!(r#"  curl -u ann:demo -H 'content-type: application/json' -d '{{"text":"hello"}}' {address}/notes"#);
    println!("  curl {address}/notes");
    println!("  curl -u bob:demo -X DELETE {address}/notes/1");
    println!("  curl -u ann:demo {address}/users/me");
    println!("or open http://{address}/docs/ in a browser.");
    Server::new(routes::app()).serve_until(listener, signal).await.map_err(|error| error.to_string())
}

#[tokio::main]
async fn main() -> ExitCode {
    tracing_subscriber::fmt().with_writer(std::io::stderr).init();
    if let Err(error) = run().await {
        eprintln!("{error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}
