//! The clients of the load, well-behaved and not. Each function is the life of one connection.

use std::io;
use std::net::SocketAddr;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::Duration;

use tokio::io::AsyncReadExt;
use tokio::net::TcpStream;
use tokio::time::sleep;

use crate::client::{Client, get, post};

/// The size of `/large`.
pub const LARGE: usize = 8 << 20;

pub static STOPPING: AtomicBool = AtomicBool::new(false);
pub static ANSWERED: AtomicU64 = AtomicU64::new(0);
pub static ANSWERED_WHILE_STOPPING: AtomicU64 = AtomicU64::new(0);
pub static FAILED: AtomicU64 = AtomicU64::new(0);
pub static MISBEHAVED: AtomicU64 = AtomicU64::new(0);

#[derive(Clone, Copy, Debug)]
pub enum Kind {
    /// Sends requests back to back over HTTP/1.1.
    Busy,
    /// Does so over HTTP/2.
    Busy2,
    /// Uploads a byte at a time and downloads in sips, but never stalls.
    Slow,
    /// Stops in the middle of something, until the server hangs up.
    Stalling,
    /// Resets its connection in the middle of something.
    Vanishing,
}

/// Keeps one connection of its kind open until the server stops.
pub async fn run(kind: Kind, address: SocketAddr, seed: usize) {
    for round in seed.. {
        if STOPPING.load(Relaxed) {
            return;
        }
        let outcome = match kind {
            Kind::Busy => busy(address).await,
            Kind::Busy2 => busy2(address).await,
            Kind::Slow => slow(address).await,
            Kind::Stalling | Kind::Vanishing => {
                misbehave(kind, address, round).await.ok();
                MISBEHAVED.fetch_add(1, Relaxed);
                Ok(())
            }
        };
        match outcome {
            Err(error) if error.kind() == io::ErrorKind::ConnectionRefused && STOPPING.load(Relaxed) => {}
            Err(error) => {
                FAILED.fetch_add(1, Relaxed);
                eprintln!("{kind:?}: {error}");
                sleep(Duration::from_millis(100)).await;
            }
            Ok(()) => {}
        }
    }
}

fn check(right: bool) -> io::Result<()> {
    if !right {
        return Err(io::Error::other("a wrong response"));
    }
    ANSWERED.fetch_add(1, Relaxed);
    ANSWERED_WHILE_STOPPING.fetch_add(u64::from(STOPPING.load(Relaxed)), Relaxed);
    Ok(())
}

async fn busy(address: SocketAddr) -> io::Result<()> {
    let mut client = Client::connect(address).await?;
    for n in 0..10_000 {
        let (request, expected) = match n % 100 {
            0 => (get("/wait"), "waited".to_owned()),
            1..10 => (post("/upload", "", 2000) + &"x".repeat(2000), "2000".to_owned()),
            _ => (get(&format!("/users/{n}")), format!("user {n}")),
        };
        client.send(request).await?;
        let head = client.head().await?;
        check(head.status == 200 && client.body(head.length).await? == expected.as_bytes())?;
        if head.last {
            break;
        }
    }
    Ok(())
}

async fn busy2(address: SocketAddr) -> io::Result<()> {
    let stream = TcpStream::connect(address).await?;
    stream.set_nodelay(true)?;
    let (mut sender, connection) = h2::client::handshake(stream).await.map_err(io::Error::other)?;
    tokio::spawn(connection);
    for n in 0..10_000 {
        let request = http::Request::get(format!("http://stress/users/{n}")).body(());
        let sent = sender.send_request(request.map_err(io::Error::other)?, true);
        let answered = async {
            let response = sent?.0.await?;
            let (status, mut body) = (response.status(), response.into_body());
            let data = body.data().await.transpose()?.unwrap_or_default();
            Ok::<_, h2::Error>(status == 200 && data == format!("user {n}"))
        };
        match answered.await {
            // A GOAWAY promises that the server has not started this request.
            Err(error) if error.is_go_away() && STOPPING.load(Relaxed) => break,
            outcome => check(outcome.map_err(io::Error::other)?)?,
        }
    }
    Ok(())
}

async fn slow(address: SocketAddr) -> io::Result<()> {
    let mut client = Client::connect(address).await?;
    client.send(post("/upload", "", 20)).await?;
    for _ in 0..20 {
        sleep(Duration::from_millis(200)).await;
        client.send("x").await?;
    }
    let head = client.head().await?;
    check(head.status == 200 && client.body(head.length).await? == b"20")?;
    if head.last {
        return Ok(());
    }

    client.send(get("/large")).await?;
    let head = client.head().await?;
    for _ in 0..32 {
        sleep(Duration::from_millis(100)).await;
        client.body(LARGE / 32).await?;
    }
    check(head.status == 200 && head.length == LARGE)
}

async fn misbehave(kind: Kind, address: SocketAddr, round: usize) -> io::Result<()> {
    let unfinished = [
        String::new(),
        "GET /users/1 HTTP/1.1\r\nhost: str".to_owned(),
        post("/upload", "", 100_000) + "only this",
        get("/wait"),
        get("/large"),
    ];
    let mut client = Client::connect(address).await?;
    let request = &unfinished[round % unfinished.len()];
    client.send(request).await?;
    if let Kind::Vanishing = kind {
        sleep(Duration::from_millis(20)).await;
        return client.0.get_ref().set_zero_linger();
    }
    let stalling = async {
        if request.contains("/large") {
            // Reading would be progress, so this one cannot see the write timeout close it.
            return sleep(Duration::from_secs(40)).await;
        }
        client.0.read_to_end(&mut Vec::new()).await.ok();
    };
    let stopping = async {
        while !STOPPING.load(Relaxed) {
            sleep(Duration::from_millis(100)).await;
        }
    };
    tokio::select! {
        () = stalling => Ok(()),
        () = stopping => Ok(()),
    }
}
