//! Measures web features over loopback, beside axum with tower-http.
//!
//! ```text
//! cargo run --release -p pathrail-benches --bin web
//! cargo run --release -p pathrail-benches --bin web -- --memory download
//! ```
//!
//! For each case (`--only` picks those whose name has that text), both sides serve HTTP/1.1 on a
//! thread of their own with `TCP_NODELAY`, and their answers are checked first. In each of 9 rounds
//! (`--rounds`), each side is loaded in turn for 0.5 seconds (`--seconds`) over 8 connections
//! (`--connections`), each a thread with one request in flight. The rates are medians, and a ratio is
//! the median of the rounds' own ratios. The clients share the machine, which narrows the gaps.
//!
//! `--memory` moves 1 GiB through pathrail alone, and gives how far that raised the peak of the
//! process's resident memory, on Linux. It fails at 16 MiB. The last line is JSON.

mod client;
mod encoding;
mod files;
mod load;
mod memory;
mod websocket;

use std::process::ExitCode;

use pathrail::Route;
use pathrail_benches::cli::{self, Result, rounded};
use pathrail_benches::race::median;
use pathrail_benches::scratch::Scratch;
use serde_json::json;

use client::Client;
use load::Load;

const USAGE: &str = "web [--only TEXT] [--rounds N] [--seconds S] [--connections N] | web --memory download";

/// One job, as each side does it.
struct Case {
    name: &'static str,
    pathrail: Route,
    axum: axum::Router,
    exchange: Exchange,
}

/// Does the job once on a connection. If the flag is set, it also checks all of the answer.
type Exchange = Box<dyn Fn(&mut Client, bool) -> std::io::Result<()> + Sync>;

fn main() -> ExitCode {
    cli::run(USAGE, |mut args| {
        let (only, transfer) = (args.option("--only", String::new())?, args.option("--memory", String::new())?);
        let (rounds, time) = (args.count("--rounds", 9)?, args.seconds(0.5)?);
        let load = Load { rounds, time, connections: args.count("--connections", 8)? };
        args.finish()?;
        cli::warn_if_unoptimised();

        let scratch = Scratch::new("web")?;
        match transfer.as_str() {
            "" => {
                let cases = [encoding::cases(), files::cases(&scratch)?, websocket::cases()].into_iter().flatten();
                compare(cases.filter(|case| case.name.contains(&only)).collect(), &load)
            }
            "download" => memory::measure(files::huge(&scratch)?),
            other => Err(format!("`{other}` is not a transfer\nusage: {USAGE}")),
        }
    })
}

fn compare(cases: Vec<Case>, load: &Load) -> Result<()> {
    if cases.is_empty() {
        return Err("no case has such a name".to_owned());
    }
    let mut json = json!({});
    println!("case              pathrail/s     axum/s   x axum  lowest  highest");
    for case in cases {
        let name = case.name;
        let [ours, theirs] = load.rates(case).map_err(|error| format!("{name}: {error}"))?;
        let mut ratios: Vec<f64> = ours.iter().zip(&theirs).map(|(ours, theirs)| ours / theirs).collect();
        ratios.sort_by(f64::total_cmp);
        let (ours, theirs, ratio) = (median(&ours), median(&theirs), median(&ratios));
        let (lowest, highest) = (ratios[0], ratios[ratios.len() - 1]);
        println!("{name:<17} {ours:>10.0} {theirs:>10.0} {ratio:>8.3} {lowest:>7.3} {highest:>8.3}");
        json[name] = json!({ "pathrail": ours.round(), "axum": theirs.round(), "ratio_to_axum": rounded(ratio) });
    }
    println!("\n{json}");
    Ok(())
}
