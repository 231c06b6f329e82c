//! Times pathrail against itself: other ways to write the routes, escapes, and larger tables.
//!
//! ```text
//! cargo run --release -p pathrail-benches --bin variants
//! ```
//!
//! - **Typed**: whole requests for the routes of `github.tsv` and `small.tsv` made from typed
//!   matchers (flat, nested under `path_prefix`, and method first), against those made from templates.
//! - **Escaped**: the rows that have a capture, with `%20` in one capture against without.
//! - **Scale**: 10,000 routes against every hundredth of them, on the same 100 samples.
//! - **Build**: the time to build 10,000 routes against 1,000.
//!
//! The last two take two tables. `copies` is `github.tsv` again and again under new prefixes, so it
//! keeps its shape as it grows. `api` is generated, and the larger it is, the more literals stand
//! beside each capture; its 1,000 are every tenth row.
//!
//! Lookups and requests are checked and timed as in `compare`, for 21 seconds in all unless
//! `--seconds` is given. Builds take turns too, and each figure is a median. The last line is JSON,
//! with each ratio.

use std::process::ExitCode;
use std::time::{Duration, Instant};

use pathrail_benches::allocations::Counting;
use pathrail_benches::cli::{self, Result, rounded};
use pathrail_benches::generate::{Shape, generate, repeated};
use pathrail_benches::race::{Cost, Workload, median, race};
use pathrail_benches::request::{self, Asked};
use pathrail_benches::table::Table;
use pathrail_benches::{lookup, samples};
use serde_json::{Map, Value};

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// How many comparisons share the time.
const COMPARISONS: u32 = 14;

/// Builds a workload from a table of routes and a table of samples.
type Measure = fn(&Table, &Table) -> Result<Box<dyn Workload>>;

const MEASURES: [(&str, Measure); 2] = [
    ("lookup", |table, asked| lookup::workload("pathrail", table, asked)),
    ("request", |table, asked| request::workload("pathrail", table, Asked::Hits(asked))),
];

fn main() -> ExitCode {
    cli::run("variants [--seconds S]", |mut args| {
        let budget = args.seconds(21.0)? / COMPARISONS;
        args.finish()?;
        cli::warn_if_unoptimised();

        let mut report = Report { budget, ratios: Map::new() };
        for (name, table) in [("github", Table::github()), ("small", Table::small())] {
            let build = |style| Ok((style, request::workload(style, &table, Asked::Hits(&table))?));
            let styles = request::CONTENDERS.into_iter().filter(|style| *style != "axum");
            report.race(&format!("request {name}"), styles.map(build).collect::<Result<_>>()?);

            let (plain, escaped) = samples::plain_and_escaped(&table)?;
            for (measure, build) in MEASURES {
                let pair = vec![("plain", build(&table, &plain)?), ("escaped", build(&table, &escaped)?)];
                report.race(&format!("{measure} {name}"), pair);
            }
        }

        let (copies, api) = (repeated(&Table::github(), 10_000), generate(Shape::Api, 10_000, 1));
        for (name, medium, large) in
            [("copies", repeated(&Table::github(), 1_000), copies), ("api", api.every(10), api)]
        {
            let small = large.every(100);
            for (measure, build) in MEASURES {
                let pair = vec![("100", build(&small, &small)?), ("10000", build(&large, &small)?)];
                report.race(&format!("{measure} scale {name}"), pair);
            }
            report.builds(&format!("lookup build {name}"), lookup::build_cost, [&medium, &large])?;
            report.builds(&format!("request build {name}"), request::build_cost, [&medium, &large])?;
        }

        println!("{}", Value::Object(report.ratios));
        Ok(())
    })
}

struct Report {
    /// The time for one comparison.
    budget: Duration,
    ratios: Map<String, Value>,
}

impl Report {
    fn race(&mut self, title: &str, entries: Vec<(&str, Box<dyn Workload>)>) {
        let (names, mut workloads): (Vec<_>, Vec<_>) = entries.into_iter().unzip();
        let figures = race(&mut workloads, self.budget);
        let lines = (names.iter().zip(figures)).map(|(name, figure)| (name.to_string(), figure.ns, figure.allocations));
        self.print(title, "median ns", lines.collect());
    }

    fn builds(&mut self, title: &str, build: fn(&Table) -> Result<Cost>, tables: [&Table; 2]) -> Result<()> {
        let mut rounds = [Vec::new(), Vec::new()];
        let start = Instant::now();
        while rounds[0].len() < 3 || start.elapsed() < self.budget {
            for (costs, table) in rounds.iter_mut().zip(tables) {
                costs.push(build(table)?);
            }
        }
        let line = |(costs, table): (&Vec<Cost>, &Table)| {
            let times: Vec<f64> = costs.iter().map(|cost| cost.time.as_secs_f64() * 1e3).collect();
            (table.rows().len().to_string(), median(&times), costs[0].allocations as f64)
        };
        self.print(title, "median ms", rounds.iter().zip(tables).map(line).collect());
        Ok(())
    }

    /// Prints each name, time and count of allocations, and keeps each time's ratio to the first.
    fn print(&mut self, title: &str, unit: &str, lines: Vec<(String, f64, f64)>) {
        println!("{title:<22} {unit}  allocations   ratio");
        for (at, (name, time, allocations)) in lines.iter().enumerate() {
            let ratio = time / lines[0].1;
            println!("  {name:<20} {time:>9.1} {allocations:>12.2} {ratio:>7.2}");
            if at > 0 {
                let key = format!("{title} {name}").replace([' ', '-'], "_");
                self.ratios.insert(key, rounded(ratio).into());
            }
        }
        println!();
    }
}
