//! Starts the two servers of a case, and loads them in turns.

use std::io;
use std::net::{Ipv4Addr, SocketAddr};
use std::thread;
use std::time::{Duration, Instant};

use axum::serve::ListenerExt;
use pathrail::Route;
use tokio::net::TcpListener;

use crate::client::Client;
use crate::{Case, Exchange};

pub struct Load {
    pub rounds: usize,
    pub time: Duration,
    pub connections: usize,
}

impl Load {
    /// The exchanges a second in each round, of pathrail and of axum.
    pub fn rates(&self, Case { pathrail, axum, exchange, .. }: Case) -> io::Result<[Vec<f64>; 2]> {
        let axum = start(async |listener: TcpListener| {
            axum::serve(listener.tap_io(|stream| drop(stream.set_nodelay(true))), axum).await
        });
        let addresses = [start_pathrail(pathrail)?, axum?];
        for (side, address) in ["pathrail", "axum"].into_iter().zip(addresses) {
            exchange(&mut Client::connect(address)?, true)
                .map_err(|error| io::Error::other(format!("{side}: {error}")))?;
        }
        let mut rates = [Vec::new(), Vec::new()];
        for round in 0..self.rounds {
            for side in [round % 2, 1 - round % 2] {
                rates[side].push(self.rate(addresses[side], &exchange)?);
            }
        }
        Ok(rates)
    }

    fn rate(&self, address: SocketAddr, exchange: &Exchange) -> io::Result<f64> {
        let clients: Vec<Client> =
            (0..self.connections).map(|_| Client::connect(address)).collect::<io::Result<_>>()?;
        let start = Instant::now();
        let work = |mut client: Client| -> io::Result<u64> {
            while client.exchanges == 0 || start.elapsed() < self.time {
                exchange(&mut client, false)?;
                client.exchanges += 1;
            }
            Ok(client.exchanges)
        };
        let done: io::Result<u64> = thread::scope(|scope| {
            let threads: Vec<_> = clients.into_iter().map(|client| scope.spawn(move || work(client))).collect();
            threads.into_iter().map(|thread| thread.join().expect("a client does not panic")).sum()
        });
        Ok(done? as f64 / start.elapsed().as_secs_f64())
    }
}

pub fn start_pathrail(route: Route) -> io::Result<SocketAddr> {
    start(async |listener| pathrail_hyper::serve(listener, route).await)
}

/// Runs a server on its own thread, which ends with the program.
fn start(serve: impl AsyncFnOnce(TcpListener) -> io::Result<()> + Send + 'static) -> io::Result<SocketAddr> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    let listener = runtime.block_on(TcpListener::bind((Ipv4Addr::LOCALHOST, 0)))?;
    let address = listener.local_addr()?;
    thread::spawn(move || runtime.block_on(serve(listener)).inspect_err(|error| eprintln!("a server failed: {error}")));
    Ok(address)
}
