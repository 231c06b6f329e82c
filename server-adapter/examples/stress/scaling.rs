//! Times each hostile request at a tenth of its size and at its full size.

use std::error::Error;
use std::net::SocketAddr;
use std::time::{Duration, Instant};

use pathrail_hyper::Server;
use tokio::net::TcpListener;

use crate::client::Client;
use crate::hostile::{self, Hostile};

const ROUNDS: usize = 50;

pub async fn run() -> Result<(), Box<dyn Error>> {
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let address = listener.local_addr()?;
    tokio::spawn(Server::new(hostile::route()).max_target_length(usize::MAX).serve(listener));

    println!("{:36} status  tenth µs   full µs  ratio", "request");
    for (small, full) in hostile::requests(1).iter().zip(&hostile::requests(10)) {
        let times = [best_time(small, address).await?, best_time(full, address).await?];
        let [tenth, whole] = times.map(|time| time.as_secs_f64() * 1e6);
        println!("{:36} {:6} {tenth:9.0} {whole:9.0} {:6.1}", full.name, full.status, whole / tenth);
    }
    Ok(())
}

/// The shortest time from the first byte of the request to the last of the response.
async fn best_time(request: &Hostile, address: SocketAddr) -> Result<Duration, Box<dyn Error>> {
    let bytes = request.http1();
    let mut client = Client::connect(address).await?;
    let mut best = Duration::MAX;
    for _ in 0..ROUNDS {
        let start = Instant::now();
        client.send(&bytes).await?;
        let head = client.head().await?;
        let body = String::from_utf8(client.body(head.length).await?)?;
        best = best.min(start.elapsed());
        if head.status != request.status || !body.contains(&request.words) {
            return Err(format!("{}: got {} {body:.200}", request.name, head.status).into());
        }
        if head.last {
            client = Client::connect(address).await?;
        }
    }
    Ok(best)
}
