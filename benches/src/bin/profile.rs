//! Runs one contender on one table a fixed number of times, for a profiler.
//!
//! ```text
//! cargo build --release -p pathrail-benches --bin profile
//! perf record target/release/profile lookup pathrail data/route-tables/github.tsv --times 50000000
//! valgrind --tool=callgrind --toggle-collect='*timed_loop*' --branch-sim=yes \
//!     target/release/profile request axum data/route-tables/github.tsv --times 100000
//! ```
//!
//! The work is that of `compare`, and the order of the samples is the same in every run. All that
//! `compare` would time lies inside a function named `timed_loop`, so with `--toggle-collect`
//! callgrind's totals divided by `--times` are the counts per operation.
//!
//! `lookup` takes `pathrail`, `matchit`, `wayfind`, `xitca-router` or `floor`. `request` and `miss`
//! take `pathrail`, `axum`, `typed-flat`, `typed-nested` or `typed-method-first`. The measures
//! `escaped-lookup` and `escaped-request` put an escape in one capture of each sample.

use std::path::PathBuf;
use std::process::ExitCode;

use pathrail_benches::allocations::Counting;
use pathrail_benches::race::repeat;
use pathrail_benches::request::{self, Asked};
use pathrail_benches::table::Table;
use pathrail_benches::{cli, lookup, samples};

#[global_allocator]
static ALLOCATOR: Counting = Counting;

const USAGE: &str = "profile [escaped-]lookup|[escaped-]request|miss CONTENDER TABLE.tsv [--times N]";

fn main() -> ExitCode {
    cli::run(USAGE, |mut args| {
        let times = args.count("--times", 1_000_000)?;
        let measure: String = args.required("measure")?;
        let contender: String = args.required("contender")?;
        let table = Table::load(args.required::<PathBuf>("table")?)?;
        args.finish()?;
        cli::warn_if_unoptimised();

        let escaped = || samples::plain_and_escaped(&table).map(|(_, escaped)| escaped);
        let mut workload = match measure.as_str() {
            "lookup" => lookup::workload(&contender, &table, &table),
            "escaped-lookup" => lookup::workload(&contender, &table, &escaped()?),
            "request" => request::workload(&contender, &table, Asked::Hits(&table)),
            "escaped-request" => request::workload(&contender, &table, Asked::Hits(&escaped()?)),
            "miss" => request::workload(&contender, &table, Asked::Misses(&samples::misses(&table))),
            _ => Err(format!("no measure `{measure}`\nusage: {USAGE}")),
        }?;
        let cost = repeat(&mut *workload, times, &mut fastrand::Rng::with_seed(1));
        println!("{measure}, {contender}: {}", cost.per_operation(times));
        Ok(())
    })
}
