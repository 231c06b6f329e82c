//! Measures multipart uploads over loopback: their time beside axum's `Multipart`, and the server's memory.
//!
//! ```text
//! cargo run --release -p pathrail-benches --bin uploads
//! ```
//!
//! Each server is a process of its own with one thread, and counts the bytes of one file of random data. In each of
//! 41 rounds (`--rounds`), each gets an upload of 10 MB in turn, over one HTTP/1.1 connection. The times are medians,
//! and the ratio is the median of the rounds' own ratios.
//!
//! Then each of pathrail's ways gets an upload of 1,024 MiB (`--mebibytes`) in a new process, with a length and
//! chunked. The figure is how far that raised the peak of the resident memory, which only Linux tells. Stored files
//! go among the system's temporary files. The last line is JSON.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::{Ipv4Addr, TcpStream};
use std::path::PathBuf;
use std::process::{Child, Command, ExitCode, Stdio};
use std::time::Instant;
use std::{env, fs, iter};

use axum::extract::multipart::MultipartError;
use axum::extract::{DefaultBodyLimit, Multipart};
use axum::serve::ListenerExt;
use pathrail::prelude::*;
use pathrail_benches::cli::{self, rounded};
use pathrail_benches::race::median;
use serde_json::{Map, json};
use tokio::net::TcpListener;

const USAGE: &str = "uploads [--rounds N] [--mebibytes N]";

const BOUNDARY: &str = "----WebKitFormBoundary7MA4YWxkTrZu0gW";

/// The paths of pathrail's ways to take a file.
const WAYS: [&str; 4] = ["streamed", "stored", "field-then-streamed", "field-then-stored"];

fn main() -> ExitCode {
    cli::run(USAGE, |mut args| {
        let served = args.option("--serve", String::new())?;
        let (rounds, mebibytes) = (args.count("--rounds", 41)?, args.count("--mebibytes", 1024)?);
        args.finish()?;
        let done = if served.is_empty() { measure(rounds, mebibytes) } else { serve(&served) };
        done.map_err(|error| error.to_string())
    })
}

fn measure(rounds: usize, mebibytes: usize) -> io::Result<()> {
    cli::warn_if_unoptimised();
    let mut file = vec![0; 10_000_000];
    fastrand::Rng::with_seed(10).fill(&mut file);

    let (mut servers, mut times) = ([Server::start("axum")?, Server::start("pathrail")?], [Vec::new(), Vec::new()]);
    for turn in (0..rounds).flat_map(|round| [round % 2, 1 - round % 2]) {
        let start = Instant::now();
        servers[turn].upload("streamed", &file, 1, false)?;
        times[turn].push(start.elapsed().as_secs_f64() * 1e3);
    }
    let speed = median(&Vec::from_iter(iter::zip(&times[0], &times[1]).map(|(axum, ours)| axum / ours)));
    let [axum, ours] = times.map(|times| median(&times));
    println!("10 MB: axum {axum:.2} ms, pathrail {ours:.2} ms, {speed:.2} times axum's speed");

    let mut growth = Map::new();
    for (way, is_chunked) in WAYS.into_iter().flat_map(|way| [(way, false), (way, true)]) {
        let mut server = Server::start("pathrail")?;
        let before = server.peak_mebibytes()?;
        server.upload(way, &file[..1 << 20], mebibytes, is_chunked)?;
        let (name, grown) =
            (format!("{way}{}", if is_chunked { ", chunked" } else { "" }), server.peak_mebibytes()? - before);
        println!("{mebibytes} MiB, {name}: grew by {grown:.1} MiB");
        growth.insert(name, json!(rounded(grown)));
    }
    println!(
        "{}",
        json!({ "axum_ms": rounded(axum), "pathrail_ms": rounded(ours), "speed": rounded(speed), "growth_mib": growth })
    );
    Ok(())
}

/// Prints its port, and serves until it is killed.
fn serve(name: &str) -> io::Result<()> {
    tokio::runtime::Builder::new_current_thread().enable_all().build()?.block_on(async {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).await?;
        println!("{}", listener.local_addr()?.port());
        if name != "axum" {
            return pathrail_hyper::serve(listener, route()).await;
        }
        let router = axum::Router::new().route("/streamed", axum::routing::post(count_in_axum));
        let listener = listener.tap_io(|stream| drop(stream.set_nodelay(true)));
        axum::serve(listener, router.layer(DefaultBodyLimit::disable())).await
    })
}

async fn count_in_axum(mut form: Multipart) -> Result<String, MultipartError> {
    let mut size = 0;
    while let Some(mut field) = form.next_field().await? {
        while field.name() == Some("doc")
            && let Some(chunk) = field.chunk().await?
        {
            size += chunk.len();
        }
    }
    Ok(size.to_string())
}

fn route() -> Route {
    let streamed: Route = file_upload("doc").handle(async |_: FileInfo, mut content: Body| {
        let mut size = 0;
        while let Some(chunk) = content.chunk().await? {
            size += chunk.len();
        }
        Ok::<_, Error>(size.to_string())
    });
    let destination = |_: &FileInfo| env::temp_dir().join(format!("pathrail-uploads-{}", std::process::id()));
    let stored: Route = store_uploaded_file("doc", destination).handle(|_: FileInfo, path: PathBuf| {
        let size = fs::metadata(&path)?.len();
        fs::remove_file(path).map(|()| size.to_string())
    });
    let after_field = |route: &Route| form_field("title").ignore_values().to(route.clone());
    let routes = [streamed.clone(), stored.clone(), after_field(&streamed), after_field(&stored)];
    without_size_limit().to(concat(iter::zip(WAYS, routes).map(|(way, route)| (path(way) & post()).to(route))))
}

/// This program as a server, and a connection to it.
struct Server {
    process: Child,
    connection: BufReader<TcpStream>,
}

impl Server {
    fn start(name: &str) -> io::Result<Self> {
        let mut process = Command::new(env::current_exe()?).args(["--serve", name]).stdout(Stdio::piped()).spawn()?;
        let mut port = String::new();
        BufReader::new(process.stdout.take().expect("it is piped")).read_line(&mut port)?;
        let connection = TcpStream::connect((Ipv4Addr::LOCALHOST, port.trim().parse().map_err(io::Error::other)?))?;
        connection.set_nodelay(true)?;
        Ok(Self { process, connection: BufReader::new(connection) })
    }

    /// Sends a file of `count` times `block`, with a field behind it, and checks the size that comes back.
    fn upload(&mut self, path: &str, block: &[u8], count: usize, is_chunked: bool) -> io::Result<()> {
        let part = format!("--{BOUNDARY}\r\nContent-Disposition: form-data; name=");
        let start = format!("{part}\"doc\"; filename=\"a.bin\"\r\n\r\n");
        let end = format!("\r\n{part}\"title\"\r\n\r\nnoise\r\n--{BOUNDARY}--\r\n");
        let size = block.len() * count;
        let length = format!("Content-Length: {}", start.len() + size + end.len());
        let framing = if is_chunked { "Transfer-Encoding: chunked" } else { &length };
        let head = format!("POST /{path} HTTP/1.1\r\nHost: localhost\r\n{framing}\r\n");
        let socket = self.connection.get_mut();
        socket.write_all(format!("{head}Content-Type: multipart/form-data; boundary={BOUNDARY}\r\n\r\n").as_bytes())?;
        for piece in iter::once(start.as_bytes()).chain(iter::repeat_n(block, count)).chain([end.as_bytes(), b""]) {
            let (before, after) =
                if is_chunked { (format!("{:x}\r\n", piece.len()), "\r\n") } else { Default::default() };
            [before.as_bytes(), piece, after.as_bytes()].into_iter().try_for_each(|bytes| socket.write_all(bytes))?;
        }

        let lines = self.connection.by_ref().lines().take_while(|line| !line.as_ref().is_ok_and(String::is_empty));
        let head = lines.collect::<io::Result<Vec<_>>>()?;
        let length = head.iter().find_map(|line| line.strip_prefix("content-length: ")?.parse().ok());
        let answer = io::read_to_string(self.connection.by_ref().take(length.unwrap_or(0)))?;
        if answer == size.to_string() {
            Ok(())
        } else {
            Err(io::Error::other(format!("/{path} gave {head:?} {answer:?}")))
        }
    }

    fn peak_mebibytes(&self) -> io::Result<f64> {
        let status = fs::read_to_string(format!("/proc/{}/status", self.process.id()))?;
        let peak = status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.strip_suffix("kB")?.trim().parse().ok());
        peak.map(|kibibytes: f64| kibibytes / 1024.0).ok_or_else(|| io::Error::other("the peak of memory is not told"))
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        // It may have ended already.
        let _ = self.process.kill().and_then(|()| self.process.wait());
    }
}
