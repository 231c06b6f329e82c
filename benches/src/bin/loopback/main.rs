//! Measures servers over loopback with `wrk`, which must be installed. It needs Linux's `/proc`.
//!
//! ```text
//! cargo run --release -p pathrail-benches --features actix --bin loopback
//! cargo run --release -p pathrail-benches --bin loopback -- data/route-tables/github.tsv
//! ```
//!
//! Without a table, the servers run a sealed JSON service with a bearer token: by hand on hyper with
//! `pipeline_flush`, on axum, on actix-web with the feature `actix`, and on pathrail with its default settings. They
//! are asked with GET, or with PUT after `--put`. With a table, they answer its samples with a constant.
//!
//! Each server is a process with one serving thread, and sets `TCP_NODELAY`. In each of 9 rounds (`--rounds`), one
//! thread of `wrk` loads each server in turn for 1 second (`--duration`) over 64 connections (`--connections`), first
//! with one request at a time and then with 16 pipelined. A failed request is an error.
//!
//! The figure is a server's processor time for a request, since `wrk` is often the bottleneck. A ratio is the median
//! of the rounds' own ratios. The last line is JSON.

#[cfg(feature = "actix")]
mod actix;
mod json_service;
mod load;
mod process;
mod servers;

use std::path::PathBuf;
use std::process::ExitCode;

use http::Method;
use pathrail_benches::cli::{self, Result, rounded};
use pathrail_benches::race::median;
use pathrail_benches::table::Table;
use serde_json::{Value, json};

use self::load::{Load, Sample};
use self::process::Process;

const USAGE: &str = "loopback [TABLE.tsv] [--put] [--rounds N] [--duration WHOLE-SECONDS] [--connections N]";

fn main() -> ExitCode {
    cli::run(USAGE, |mut args| {
        let rounds = args.count("--rounds", 9)?;
        let (seconds, connections) = (args.count("--duration", 1)?, args.count("--connections", 64)?);
        let (put, serve) = (args.flag("--put"), args.option("--serve", String::new())?);
        let path = args.remaining("table")?.pop().map(PathBuf::from);
        let table = path.clone().map(Table::load).transpose()?;
        if !serve.is_empty() {
            return servers::run(&serve, table.as_ref());
        }
        cli::warn_if_unoptimised();

        let samples = table.as_ref().map_or_else(|| Ok(json_service::samples(put)), table_samples)?;
        let names = servers::names(table.is_some());
        let start = |name| Process::start(name, path.as_deref());
        let processes = names.iter().copied().map(start).collect::<Result<Vec<_>>>()?;
        for process in &processes {
            process.check(&samples)?;
        }
        let mut json = json!({});
        for (title, depth) in [("one_at_a_time", 1), ("pipelined", 16)] {
            let load = Load::new(&samples, depth, seconds, connections)?;
            let mut times = vec![Vec::new(); processes.len()];
            for turn in 0..rounds * processes.len() {
                let at = (turn + turn / processes.len()) % processes.len();
                times[at].push(load.time_a_request(&processes[at])?);
            }
            json[title] = report(title, &names, &times);
        }

        println!("KiB for an idle connection, right after 1 request and after 3");
        for &name in &names {
            let [once, thrice] = [1, 3].map(|requests| start(name)?.idle_memory(&samples[0], requests));
            let (once, thrice) = (once?, thrice?);
            println!("{name:<10} {once:>6.1} {thrice:>6.1}");
            json["idle_kib"][name] = json!([rounded(once), rounded(thrice)]);
        }
        println!("\n{json}");
        Ok(())
    })
}

/// Leaves out HEAD and CONNECT, whose responses `wrk` cannot read.
fn table_samples(table: &Table) -> Result<Vec<Sample>> {
    let rows = table.rows().iter().filter(|row| row.method != Method::HEAD && row.method != Method::CONNECT);
    let samples = Vec::from_iter(rows.map(|row| Sample {
        request: format!("{} {} HTTP/1.1\r\nhost: bench\r\n\r\n", row.method, row.sample),
        reply: pathrail_benches::request::REPLY.to_owned(),
    }));
    if samples.is_empty() {
        return Err("the table has only HEAD and CONNECT rows, which wrk cannot load".to_owned());
    }
    Ok(samples)
}

/// Prints each server's times against those of the last, which is pathrail.
fn report(title: &str, names: &[&str], times: &[Vec<f64>]) -> Value {
    let mut json = json!({});
    println!("{title:<14} ns/request  over pathrail's  middle half of the rounds");
    for (name, own) in names.iter().zip(times) {
        let mut ratios: Vec<f64> = own.iter().zip(&times[times.len() - 1]).map(|(own, ours)| own / ours).collect();
        ratios.sort_by(f64::total_cmp);
        let (time, ratio) = (median(own), median(&ratios));
        let (low, high) = (ratios[ratios.len() / 4], ratios[ratios.len() * 3 / 4]);
        println!("{name:<14} {time:>10.0} {ratio:>16.2}  {low:.2} to {high:.2}");
        json[name] = json!({ "cpu_ns_per_request": time.round(), "over_pathrail": rounded(ratio) });
    }
    println!();
    json
}
