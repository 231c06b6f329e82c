//! Puts the server under strain, on loopback.
//!
//! ```sh
//! cargo run --release -p pathrail-hyper --all-features --example stress -- load 60
//! cargo run --release -p pathrail-hyper --all-features --example stress -- gzip 16
//! cargo run --release -p pathrail-hyper --all-features --example stress -- scaling
//! ```

mod client;
mod crowd;
mod gzip;
mod hostile;
mod load;
mod process;
mod scaling;

use std::process::ExitCode;
use std::time::Duration;

#[tokio::main]
async fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let outcome = match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["load", seconds] if let Ok(seconds) = seconds.parse() => load::run(Duration::from_secs(seconds)).await,
        ["gzip", connections] if let Ok(connections) = connections.parse() => gzip::run(connections).await,
        ["scaling"] => scaling::run().await,
        ["serve"] => process::serve().await,
        _ => Err("usage: stress load SECONDS | stress gzip CONNECTIONS | stress scaling".into()),
    };
    if let Err(error) = outcome {
        eprintln!("{error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}
