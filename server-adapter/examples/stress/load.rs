//! 256 connections against a server in a process of its own, then a shutdown under that load.

use std::error::Error;
use std::io::{BufRead, BufReader, Read};
use std::process::{Command, Stdio};
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};
use std::{env, fs, io};

use bytes::Bytes;
use pathrail::prelude::*;
use pathrail_hyper::Server;
use tokio::net::TcpListener;
use tokio::task::{JoinSet, spawn_blocking};
use tokio::time::sleep;

use crate::crowd::{self, ANSWERED, ANSWERED_WHILE_STOPPING, FAILED, Kind, LARGE, MISBEHAVED, STOPPING};

const CROWD: [(Kind, usize); 5] =
    [(Kind::Busy, 144), (Kind::Busy2, 16), (Kind::Slow, 32), (Kind::Stalling, 32), (Kind::Vanishing, 32)];

const SAMPLES: u32 = 12;

fn route() -> Route {
    let large = Bytes::from(vec![b'x'; LARGE]);
    concat([
        (path("users" / int()) & get()).handle(|id: i32| format!("user {id}")),
        (path("upload") & post() & body_bytes()).handle(|body: &Bytes| body.len().to_string()),
        (path("large") & get()).handle(move || large.clone()),
        (path("wait") & get()).handle(async || {
            sleep(Duration::from_millis(100)).await;
            "waited"
        }),
    ])
}

/// The server's process: prints its address, and shuts down when its standard input closes.
pub async fn serve() -> Result<(), Box<dyn Error>> {
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    println!("{}", listener.local_addr()?);
    let input_closed = spawn_blocking(|| io::stdin().read(&mut [0]));
    Ok(Server::new(route()).serve_until(listener, input_closed).await?)
}

pub async fn run(duration: Duration) -> Result<(), Box<dyn Error>> {
    let mut command = Command::new(env::current_exe()?);
    let mut server = command.arg("serve").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
    let mut address = String::new();
    BufReader::new(server.stdout.take().ok_or("no output")?).read_line(&mut address)?;
    let address = address.trim().parse()?;

    let mut clients = JoinSet::new();
    for (kind, count) in CROWD {
        for seed in 0..count {
            clients.spawn(crowd::run(kind, address, seed));
        }
    }
    println!("seconds  answered  failed  misbehaved  server KiB  server files");
    let start = Instant::now();
    for _ in 0..SAMPLES {
        sleep(duration / SAMPLES).await;
        let [answered, failed, misbehaved] = [&ANSWERED, &FAILED, &MISBEHAVED].map(|it| it.load(Relaxed));
        let (memory, files) = usage(server.id()).unwrap_or(("?".to_owned(), "?".to_owned()));
        let seconds = start.elapsed().as_secs();
        println!("{seconds:7} {answered:9} {failed:7} {misbehaved:11} {memory:>11} {files:>13}");
    }

    let start = Instant::now();
    STOPPING.store(true, Relaxed);
    drop(server.stdin.take());
    let status = spawn_blocking(move || server.wait()).await??;
    println!("shutdown took {:.1?} and ended with {status}", start.elapsed());
    clients.join_all().await;
    let failed = FAILED.load(Relaxed);
    println!("{} answered during shutdown; {failed} failed in all", ANSWERED_WHILE_STOPPING.load(Relaxed));
    if failed > 0 || !status.success() {
        return Err("the server failed a well-behaved client".into());
    }
    Ok(())
}

/// A process's resident memory and count of open files, where Linux's `/proc` tells them.
fn usage(process: u32) -> Option<(String, String)> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    let memory = status.split_once("VmRSS:")?.1.split_whitespace().next()?;
    let files = fs::read_dir(format!("/proc/{process}/fd")).ok()?.count();
    Some((memory.to_owned(), files.to_string()))
}
