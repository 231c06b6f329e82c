//! Measures requests a second over loopback with `wrk`, which must be installed.
//!
//! ```text
//! cargo run --release -p pathrail-benches --bin loopback -- data/route-tables/github.tsv
//! ```
//!
//! Three servers answer the table's samples over HTTP/1.1 with the same response: bare hyper, which
//! does no routing, `axum::serve`, and `pathrail_hyper::serve` with its default settings. The routes
//! are those of `compare`, and are checked first. Each server has one thread and sets `TCP_NODELAY`.
//!
//! In each of 9 rounds (`--rounds`), one thread of `wrk` loads each server in turn for 1 second
//! (`--duration`) over 64 connections (`--connections`). A failed request is an error. The figures
//! are medians, and a ratio is the median of the rounds' own ratios to bare hyper.
//!
//! Where `wrk` is the bottleneck, the rates hide differences, so on Linux each server's processor
//! time per request is given too. The last line is JSON.

use std::convert::Infallible;
use std::io;
use std::net::{Ipv4Addr, SocketAddr};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::sync::mpsc;

use axum::serve::ListenerExt;
use bytes::Bytes;
use http::header::CONTENT_TYPE;
use http::{HeaderValue, Method, Response};
use http_body_util::Full;
use hyper::server::conn::http1;
use hyper::service::service_fn;
use hyper_util::rt::TokioIo;
use pathrail_benches::cli::{self, Result, rounded};
use pathrail_benches::race::median;
use pathrail_benches::request::{self, Asked, REPLY, axum_routes, pathrail_routes};
use pathrail_benches::scratch::Scratch;
use pathrail_benches::table::Table;
use serde_json::{Value, json};
use tokio::net::TcpListener;

const USAGE: &str = "loopback TABLE.tsv [--rounds N] [--duration WHOLE-SECONDS] [--connections N]";

/// Sends the samples in a shuffled cycle, and prints the totals as the last line.
const SCRIPT: &str = r#"
local requests, at = {}, 0
function init(args)
    for line in io.lines(args[1]) do
        requests[#requests + 1] = wrk.format(line:match("^(%S+) (.*)$"))
    end
end
function request()
    at = at % #requests + 1
    return requests[at]
end
function done(summary)
    local e = summary.errors
    local failed = e.connect + e.read + e.write + e.status + e.timeout
    print(string.format("[%d, %d, %d]", summary.requests, summary.duration, failed))
end
"#;

fn main() -> ExitCode {
    cli::run(USAGE, |mut args| {
        let rounds = args.count("--rounds", 9)?;
        let seconds = args.count("--duration", 1)?;
        let connections = args.count("--connections", 64)?;
        let table = Table::load(args.required::<PathBuf>("table")?)?;
        args.finish()?;
        cli::warn_if_unoptimised();

        let scratch = Scratch::new("loopback")?;
        let load = Load {
            script: scratch.write("samples.lua", SCRIPT)?,
            samples: scratch.write("samples.txt", &sample_lines(&table)?)?,
            seconds,
            connections,
        };
        let mut servers = start_servers(&table)?;
        for round in 0..rounds {
            for turn in 0..servers.len() {
                let at = (round + turn) % servers.len();
                load.apply(&mut servers[at])?;
            }
        }
        report(&servers);
        Ok(())
    })
}

/// Leaves out HEAD and CONNECT, whose responses `wrk` cannot read.
fn sample_lines(table: &Table) -> Result<String> {
    let mut lines: Vec<String> = (table.rows().iter())
        .filter(|row| row.method != Method::HEAD && row.method != Method::CONNECT)
        .map(|row| format!("{} {}\n", row.method, row.sample))
        .collect();
    if lines.is_empty() {
        return Err("the table has only HEAD and CONNECT rows, which wrk cannot load".to_owned());
    }
    fastrand::shuffle(&mut lines);
    Ok(lines.concat())
}

fn start_servers(table: &Table) -> Result<[Server; 3]> {
    for name in ["axum", "pathrail"] {
        request::workload(name, table, Asked::Hits(table)).map_err(|error| format!("{name}: {error}"))?;
    }
    let (router, route) = (axum_routes::router(table), pathrail_routes::from_templates(table)?);
    Ok([
        Server::start("hyper", bare_hyper)?,
        Server::start("axum", async |listener: TcpListener| {
            let listener = listener.tap_io(|stream| drop(stream.set_nodelay(true)));
            axum::serve(listener, router).await
        })?,
        Server::start("pathrail", async |listener| pathrail_hyper::serve(listener, route).await)?,
    ])
}

async fn bare_hyper(listener: TcpListener) -> io::Result<()> {
    let reply = service_fn(|_| async {
        let mut response = Response::new(Full::new(Bytes::from_static(REPLY.as_bytes())));
        let text = const { HeaderValue::from_static("text/plain; charset=utf-8") };
        response.headers_mut().insert(CONTENT_TYPE, text);
        Ok::<_, Infallible>(response)
    });
    loop {
        let (stream, _) = listener.accept().await?;
        stream.set_nodelay(true)?;
        tokio::spawn(http1::Builder::new().serve_connection(TokioIo::new(stream), reply));
    }
}

/// A server on its own thread, which ends with the program, and its figures so far.
struct Server {
    name: &'static str,
    address: SocketAddr,
    /// The thread's scheduler statistics, where the system has them.
    statistics: Option<PathBuf>,
    rates: Vec<f64>,
    cpu_ns: Vec<f64>,
}

impl Server {
    fn start(
        name: &'static str,
        serve: impl AsyncFnOnce(TcpListener) -> io::Result<()> + Send + 'static,
    ) -> Result<Self> {
        let (started, start) = mpsc::channel();
        let run = async move || {
            let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).await?;
            let statistics = Path::new("/proc/thread-self/schedstat").canonicalize().ok();
            started.send((listener.local_addr()?, statistics)).map_err(io::Error::other)?;
            serve(listener).await
        };
        std::thread::spawn(move || {
            let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
            if let Err(error) = runtime.and_then(|runtime| runtime.block_on(run())) {
                eprintln!("{name}: {error}");
            }
        });
        let (address, statistics) = start.recv().map_err(|_| format!("{name} did not start"))?;
        Ok(Self { name, address, statistics, rates: Vec::new(), cpu_ns: Vec::new() })
    }

    /// Nanoseconds that the server's thread has run so far.
    fn cpu_time(&self) -> Option<f64> {
        let statistics = std::fs::read_to_string(self.statistics.as_ref()?).ok()?;
        statistics.split(' ').next()?.parse().ok()
    }
}

struct Load {
    script: PathBuf,
    samples: PathBuf,
    seconds: usize,
    connections: usize,
}

impl Load {
    fn apply(&self, server: &mut Server) -> Result<()> {
        let before = server.cpu_time();
        let output = Command::new("wrk")
            .args(["-t1", &format!("-c{}", self.connections), &format!("-d{}s", self.seconds)])
            .arg("-s")
            .arg(&self.script)
            .args([&format!("http://{}", server.address), "--"])
            .arg(&self.samples)
            .output()
            .map_err(|error| format!("cannot run wrk: {error}"))?;
        let text = String::from_utf8_lossy(&output.stdout);
        let totals = serde_json::from_str(text.lines().last().unwrap_or_default());
        let Ok::<[u64; 3], _>([requests @ (1..), microseconds, 0]) = totals else {
            let errors = String::from_utf8_lossy(&output.stderr);
            return Err(format!("requests to {} failed:\n{text}{errors}", server.name));
        };
        server.rates.push(requests as f64 * 1e6 / microseconds as f64);
        if let Some((before, after)) = before.zip(server.cpu_time()) {
            server.cpu_ns.push((after - before) / requests as f64);
        }
        Ok(())
    }
}

fn report(servers: &[Server]) {
    let mut json = json!({});
    println!("server     requests/s  x hyper  lowest  highest  cpu ns/request");
    for Server { name, rates, cpu_ns, .. } in servers {
        let mut ratios: Vec<f64> = (rates.iter().zip(&servers[0].rates)).map(|(own, bare)| own / bare).collect();
        ratios.sort_by(f64::total_cmp);
        let (rate, ratio) = (median(rates), median(&ratios));
        let (lowest, highest) = (ratios[0], ratios[ratios.len() - 1]);
        let cpu = (!cpu_ns.is_empty()).then(|| median(cpu_ns).round());
        let shown = cpu.map_or("-".to_owned(), |ns| ns.to_string());
        println!("{name:<10} {rate:>10.0} {ratio:>8.3} {lowest:>7.3} {highest:>8.3} {shown:>15}");
        json["requests_per_second"][name] = rate.round().into();
        json["ratio_to_hyper"][name] = rounded(ratio).into();
        json["cpu_ns_per_request"][name] = Value::from(cpu);
    }
    println!("\n{json}");
}
