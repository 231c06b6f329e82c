//! A server in a process of its own, and what it has used.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;
use std::{env, fs};

use pathrail_benches::cli::Result;

use crate::load::Sample;

/// How many idle connections are weighed. The usual limit on open files allows these.
const IDLE_CONNECTIONS: usize = 800;

pub struct Process {
    pub name: &'static str,
    pub address: String,
    child: Child,
}

impl Process {
    pub fn start(name: &'static str, table: Option<&Path>) -> Result<Self> {
        let spawn = |program| {
            Command::new(program)
                .args(["--serve", name])
                .args(table)
                .stdin(Stdio::piped())
                .stdout(Stdio::piped())
                .spawn()
        };
        let mut child = env::current_exe().and_then(spawn).map_err(|error| format!("cannot start {name}: {error}"))?;
        let line = child.stdout.take().and_then(|output| BufReader::new(output).lines().next()?.ok());
        let mut process = Self { name, address: String::new(), child };
        process.address = line.ok_or_else(|| format!("{name} did not start"))?;
        Ok(process)
    }

    /// Fails unless each sample gets its reply.
    pub fn check(&self, samples: &[Sample]) -> Result<()> {
        self.connect_and_ask(samples).map(drop)
    }

    /// The nanoseconds that all of its threads have run.
    pub fn processor_time(&self) -> Result<f64> {
        let time = |thread: io::Result<fs::DirEntry>| {
            fs::read_to_string(thread.ok()?.path().join("schedstat")).ok()?.split(' ').next()?.parse::<f64>().ok()
        };
        let threads = fs::read_dir(format!("/proc/{}/task", self.child.id())).ok();
        threads.and_then(|threads| threads.map(time).sum()).ok_or_else(|| "cannot read the processor time".to_owned())
    }

    /// The KiB of resident memory that a connection adds, once it has made so many `requests`.
    pub fn idle_memory(&self, sample: &Sample, requests: usize) -> Result<f64> {
        let open = |count| (0..count).map(|_| self.connect_and_ask(vec![sample; requests])).collect::<Result<Vec<_>>>();
        let _warming = open(100)?;
        let before = self.resident()?;
        let _idle = open(IDLE_CONNECTIONS)?;
        Ok((self.resident()? - before) / IDLE_CONNECTIONS as f64)
    }

    fn resident(&self) -> Result<f64> {
        let sums = fs::read_to_string(format!("/proc/{}/smaps_rollup", self.child.id())).unwrap_or_default();
        let kib = sums.split_once("Anonymous:").and_then(|(_, rest)| rest.split_whitespace().next()?.parse().ok());
        kib.ok_or_else(|| "cannot read the resident memory".to_owned())
    }

    fn connect_and_ask<'sample>(&self, samples: impl IntoIterator<Item = &'sample Sample>) -> Result<TcpStream> {
        let ask = |mut stream: TcpStream| {
            stream.set_read_timeout(Some(Duration::from_secs(5)))?;
            for Sample { request, reply } in samples {
                stream.write_all(request.as_bytes())?;
                let (mut response, mut piece) = (String::new(), [0; 1024]);
                while !(response.starts_with("HTTP/1.1 200") && response.ends_with(&format!("\r\n\r\n{reply}"))) {
                    let Ok(count @ 1..) = stream.read(&mut piece) else {
                        return Err(io::Error::other(format!("{request:?} got {response:?}")));
                    };
                    response += &String::from_utf8_lossy(&piece[..count]);
                }
            }
            Ok(stream)
        };
        TcpStream::connect(&self.address).and_then(ask).map_err(|error| format!("{}: {error}", self.name))
    }
}

impl Drop for Process {
    /// Waiting closes the server's standard input, which ends it.
    fn drop(&mut self) {
        self.child.wait().ok();
    }
}
