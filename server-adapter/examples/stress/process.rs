//! The server, in a process of its own so that its memory can be told from the clients'.

use std::error::Error;
use std::io::{BufRead, BufReader, Read};
use std::net::SocketAddr;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::Duration;
use std::{env, fs, io};

use bytes::Bytes;
use pathrail::prelude::*;
use pathrail_hyper::Server;
use tokio::net::TcpListener;
use tokio::task::spawn_blocking;
use tokio::time::sleep;

use crate::crowd::LARGE;

fn route() -> Route {
    let large = Bytes::from(vec![b'x'; LARGE]);
    let wait = || sleep(Duration::from_millis(100));
    concat([
        (path("users" / int()) & get()).handle(|id: i32| format!("user {id}")),
        (path("upload") & post() & body_bytes()).handle(|body: &Bytes| body.len().to_string()),
        (path("gzip") & post() & decode_request() & body_bytes()).handle(async move |body: &Bytes| {
            wait().await;
            body.len().to_string()
        }),
        (path("large") & get()).handle(move || large.clone()),
        (path("wait") & get()).handle(async move || {
            wait().await;
            "waited"
        }),
    ])
}

/// What the process does: prints its address, and shuts down when its standard input closes.
pub async fn serve() -> Result<(), Box<dyn Error>> {
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    println!("{}", listener.local_addr()?);
    let input_closed = spawn_blocking(|| io::stdin().read(&mut [0]));
    Ok(Server::new(route()).serve_until(listener, input_closed).await?)
}

pub struct Process {
    pub address: SocketAddr,
    child: Child,
}

impl Process {
    pub fn start() -> Result<Self, Box<dyn Error>> {
        let mut command = Command::new(env::current_exe()?);
        let mut child = command.arg("serve").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let mut address = String::new();
        BufReader::new(child.stdout.take().ok_or("no output")?).read_line(&mut address)?;
        Ok(Self { address: address.trim().parse()?, child })
    }

    /// A figure in KiB from Linux's `/proc`: `VmRSS` is the resident memory, and `VmHWM` its peak.
    pub fn memory(&self, name: &str) -> Option<usize> {
        let status = fs::read_to_string(format!("/proc/{}/status", self.child.id())).ok()?;
        status.split_once(name)?.1.split_whitespace().nth(1)?.parse().ok()
    }

    pub fn open_files(&self) -> Option<usize> {
        Some(fs::read_dir(format!("/proc/{}/fd", self.child.id())).ok()?.count())
    }

    pub async fn shut_down(mut self) -> io::Result<ExitStatus> {
        // Waiting closes its standard input.
        spawn_blocking(move || self.child.wait()).await?
    }
}
