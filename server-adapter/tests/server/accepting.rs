//! The connection cap, and listeners that fail.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use pathrail_hyper::{Accepted, Listener, Server};
use tokio::net::{TcpListener, TcpStream};

use crate::support::{Running, app, loopback, pause, soon};

#[tokio::test]
async fn a_connection_past_the_cap_gets_a_503_that_names_it() {
    let server = Running::start(Server::new(app()).max_connections(2)).await;
    let (mut first, mut second) = (server.http1().await, server.http2().await);

    let mut http1 = server.http1().await;
    let reply = http1.request("GET", "/hello").await;
    reply.assert_says(503, "limit of 2 connections");
    assert_eq!(reply.header("retry-after"), Some("1"));
    http1.assert_closed().await;

    let mut http2 = server.http2().await;
    http2.request("GET", "/hello").await.assert_says(503, "limit of 2 connections");
    http2.closed().await.unwrap();

    assert_eq!(first.request("GET", "/hello").await.status, 200);
    assert_eq!(second.request("GET", "/hello").await.status, 200);
}

#[tokio::test]
async fn a_closed_connection_frees_its_place() {
    let server = Running::start(Server::new(app()).max_connections(1)).await;
    for _ in 0..3 {
        soon(async {
            while server.http1().await.request("GET", "/hello").await.status != 200 {
                pause(10).await;
            }
        })
        .await;
    }
}

#[tokio::test]
async fn silent_connections_past_the_cap_are_few_and_short_lived() {
    let server = Running::start(Server::new(app()).max_connections(1).head_timeout(None)).await;
    let mut admitted = server.http1().await;
    let mut crowd = Vec::new();
    for _ in 0..280 {
        crowd.push(server.http1().await);
    }
    for mut client in crowd {
        client.assert_closed().await;
    }
    assert_eq!(admitted.request("GET", "/hello").await.status, 200);
}

/// Fails its first `failures` calls, as a process out of file descriptors does.
struct Failing {
    tcp: TcpListener,
    failures: usize,
    calls: Arc<AtomicUsize>,
}

impl Listener for Failing {
    type Stream = TcpStream;

    async fn accept(&mut self) -> io::Result<Accepted<TcpStream>> {
        if self.calls.fetch_add(1, Ordering::Relaxed) < self.failures {
            return Err(io::Error::other("too many open files"));
        }
        Listener::accept(&mut self.tcp).await
    }
}

#[tokio::test]
async fn the_server_outlives_failed_accepts() {
    let failing = |tcp| Failing { tcp, failures: 5, calls: Arc::default() };
    let server = Running::start_on(Server::new(app()), failing).await;
    assert_eq!(server.http1().await.request("GET", "/hello").await.status, 200);
}

#[tokio::test(start_paused = true)]
async fn a_listener_that_always_fails_neither_spins_nor_blocks_shutdown() {
    let calls = Arc::new(AtomicUsize::new(0));
    let listener = Failing { tcp: loopback().await.0, failures: usize::MAX, calls: calls.clone() };
    let signal = tokio::time::sleep(Duration::from_secs(10));
    Server::new(app()).serve_until(listener, signal).await.unwrap();
    let calls = calls.load(Ordering::Relaxed);
    assert!((20..40).contains(&calls), "{calls} calls in ten seconds");
}
