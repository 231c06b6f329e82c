//! 256 connections against a server in a process of its own, then a shutdown under that load.

use std::error::Error;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use tokio::task::JoinSet;
use tokio::time::sleep;

use crate::crowd::{self, ANSWERED, ANSWERED_WHILE_STOPPING, FAILED, Kind, MISBEHAVED, STOPPING};
use crate::process::Process;

const CROWD: [(Kind, usize); 5] =
    [(Kind::Busy, 144), (Kind::Busy2, 16), (Kind::Slow, 32), (Kind::Stalling, 32), (Kind::Vanishing, 32)];

const SAMPLES: u32 = 12;

pub async fn run(duration: Duration) -> Result<(), Box<dyn Error>> {
    let server = Process::start()?;

    let mut clients = JoinSet::new();
    for (kind, count) in CROWD {
        for seed in 0..count {
            clients.spawn(crowd::run(kind, server.address, seed));
        }
    }
    println!("seconds  answered  failed  misbehaved  server KiB  server files");
    let start = Instant::now();
    for _ in 0..SAMPLES {
        sleep(duration / SAMPLES).await;
        let [answered, failed, misbehaved] = [&ANSWERED, &FAILED, &MISBEHAVED].map(|it| it.load(Relaxed));
        let [memory, files] =
            [server.memory("VmRSS"), server.open_files()].map(|it| it.map_or("?".to_owned(), |it| it.to_string()));
        let seconds = start.elapsed().as_secs();
        println!("{seconds:7} {answered:9} {failed:7} {misbehaved:11} {memory:>11} {files:>13}");
    }

    let start = Instant::now();
    STOPPING.store(true, Relaxed);
    let status = server.shut_down().await?;
    println!("shutdown took {:.1?} and ended with {status}", start.elapsed());
    clients.join_all().await;
    let failed = FAILED.load(Relaxed);
    println!("{} answered during shutdown; {failed} failed in all", ANSWERED_WHILE_STOPPING.load(Relaxed));
    if failed > 0 || !status.success() {
        return Err("the server failed a well-behaved client".into());
    }
    Ok(())
}
