//! Times pathrail beside its peers on any route table.
//!
//! ```text
//! cargo run --release -p pathrail-benches --bin compare -- data/route-tables/github.tsv
//! ```
//!
//! Three things are measured:
//!
//! - **Lookup**: method and path to row, reading every raw capture. Each contender has one router
//!   for each method. `floor` only finds the slashes and hashes the path.
//! - **Request**: a call of the tower service, with an async handler that takes its decoded captures
//!   and returns a constant, up to dropping the response. Building the request is not timed.
//! - **Miss**: the same call for a path that fits no row, a 404.
//!
//! First, every contender must give the right row and captures for every sample. A peer that does
//! not, or that refuses a route, is reported and gets `null`. Then the contenders take turns in
//! short rounds on freshly shuffled samples, for 8 seconds in all unless `--seconds` is given.
//!
//! The last line is JSON, with each median per operation. axum has its default features; give cargo
//! `--no-default-features` to measure it without them.

use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

use pathrail_benches::allocations::Counting;
use pathrail_benches::cli::{self, Result, rounded};
use pathrail_benches::lookup;
use pathrail_benches::race::{Figure, Workload, race};
use pathrail_benches::request::{self, Asked};
use pathrail_benches::samples;
use pathrail_benches::table::Table;
use serde_json::{Value, json};

#[global_allocator]
static ALLOCATOR: Counting = Counting;

const SERVICES: [&str; 2] = ["pathrail", "axum"];

fn main() -> ExitCode {
    cli::run("compare TABLE.tsv [--seconds S]", |mut args| {
        let budget = args.seconds(8.0)?;
        let file: PathBuf = args.required("table")?;
        args.finish()?;
        let table = Table::load(&file)?;
        cli::warn_if_unoptimised();

        let lookups = Field::enter(&lookup::CONTENDERS, |name| lookup::workload(name, &table, &table))?;
        let requests = Field::enter(&SERVICES, |name| request::workload(name, &table, Asked::Hits(&table)))?;
        let unknown = samples::misses(&table);
        let misses = Field::enter(&SERVICES, |name| request::workload(name, &table, Asked::Misses(&unknown)))?;

        let rows = table.rows().len();
        println!("{}: {rows} rows", file.display());
        let lookups = lookups.race("lookup", budget.mul_f64(0.375));
        let requests = requests.race("request", budget.mul_f64(0.375));
        let misses = misses.race("miss (404)", budget.mul_f64(0.22));
        let responses = Field::enter(&SERVICES, request::response_alone)?.race("response alone", budget.mul_f64(0.03));

        let report = json!({
            "table": file.file_name().unwrap_or_default().to_string_lossy(),
            "rows": rows,
            "lookup_ns": lookups.json(|figure| figure.ns),
            "lookup_allocations": lookups.json(|figure| figure.allocations),
            "request_ns": requests.json(|figure| figure.ns),
            "request_allocations": requests.json(|figure| figure.allocations),
            "miss_ns": misses.json(|figure| figure.ns),
            "miss_allocations": misses.json(|figure| figure.allocations),
            "response_ns": responses.json(|figure| figure.ns),
            "response_allocations": responses.json(|figure| figure.allocations),
        });
        println!("\n{report}");
        Ok(())
    })
}

/// The contenders in one measure, pathrail first.
struct Field {
    /// Each name, and why it is left out if it is.
    entries: Vec<(&'static str, Result<()>)>,
    workloads: Vec<Box<dyn Workload>>,
}

/// Each contender's figure, or why it has none.
struct Outcome(Vec<(&'static str, Result<Figure>)>);

impl Field {
    /// Builds and checks each contender. Only a failure of pathrail is an error.
    fn enter(names: &[&'static str], build: impl Fn(&str) -> Result<Box<dyn Workload>>) -> Result<Self> {
        let (mut entries, mut workloads) = (Vec::new(), Vec::new());
        for &name in names {
            match build(name) {
                Err(error) if name == "pathrail" => return Err(format!("pathrail: {error}")),
                built => entries.push((name, built.map(|workload| workloads.push(workload)))),
            }
        }
        Ok(Self { entries, workloads })
    }

    /// Times the contenders and prints their figures.
    fn race(mut self, title: &str, budget: Duration) -> Outcome {
        let figures = race(&mut self.workloads, budget);
        let ours = figures[0].ns;
        let mut figures = figures.into_iter();
        let mut outcome = Vec::new();
        println!("\n{title:<16} median ns    best ns  allocations  x pathrail");
        for (name, entry) in self.entries {
            let figure = entry.map(|()| figures.next().expect("each workload has a figure"));
            match &figure {
                Ok(Figure { ns, best_ns, allocations }) => {
                    let ratio = ns / ours;
                    println!("  {name:<14} {ns:>9.1} {best_ns:>10.1} {allocations:>12.2} {ratio:>11.2}");
                }
                Err(reason) => println!("  {name:<14} cannot take this table: {reason}"),
            }
            outcome.push((name, figure));
        }
        Outcome(outcome)
    }
}

impl Outcome {
    fn json(&self, pick: fn(&Figure) -> f64) -> Value {
        (self.0.iter()).map(|(name, figure)| (*name, figure.as_ref().ok().map(pick).map(rounded))).collect()
    }
}
