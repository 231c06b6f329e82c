//! Times services shaped as people write them, beside the same services in axum.
//!
//! ```text
//! cargo run --release -p pathrail-benches --bin shapes
//! cargo run --release -p pathrail-benches --bin shapes -- json-get 405 --seconds 3
//! ```
//!
//! First, both sides of every shape must give the right answers. Then the two take turns in short
//! rounds, for one second a shape unless `--seconds` is given. The ratio is axum's time over ours;
//! for two threads it is the time together over the time alone. The last line is JSON.
//!
//! `--profile` runs one side of one shape, in the same order every time. All that would be timed lies
//! inside a function named `timed_loop`, so callgrind's totals divided by `--count` are per request:
//!
//! ```text
//! valgrind --tool=callgrind --toggle-collect='*timed_loop*' target/release/shapes --profile json-get --count 10000
//! perf record target/release/shapes --profile json-get --count 5000000 --peer
//! ```

use std::process::ExitCode;
use std::time::Duration;

use pathrail_benches::allocations::Counting;
use pathrail_benches::cli::{self, Result, rounded};
use pathrail_benches::race::{race, repeat};
use pathrail_benches::shapes::{Shape, Sides};
use serde_json::json;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

const USAGE: &str = "shapes [NAME…] [--seconds S] | shapes --profile NAME [--count N] [--peer] | shapes --list";

fn main() -> ExitCode {
    cli::run(USAGE, |mut args| {
        if args.flag("--list") {
            args.finish()?;
            Shape::all().for_each(|shape| println!("{:<20} {}", shape.name, shape.about));
            return Ok(());
        }
        cli::warn_if_unoptimised();
        if args.flag("--profile") {
            let (count, peer) = (args.count("--count", 10_000)?, args.flag("--peer"));
            let shape = Shape::named(&args.required::<String>("shape")?)?;
            args.finish()?;
            return profile(shape, usize::from(peer), count);
        }
        let budget = args.seconds(1.0)?;
        let shapes = match args.remaining("shape")?.as_slice() {
            [] => Shape::all().collect(),
            names => names.iter().map(|name| Shape::named(name)).collect::<Result<Vec<_>>>()?,
        };
        compare(&shapes, budget)
    })
}

fn profile(shape: Shape, side: usize, count: usize) -> Result<()> {
    let cost = repeat(&mut *shape.workloads()?[side], count, &mut fastrand::Rng::with_seed(1));
    println!("{}, {}: {}", shape.name, shape.sides.names()[side], cost.per_operation(count));
    Ok(())
}

fn compare(shapes: &[Shape], budget: Duration) -> Result<()> {
    // Each is built again when its turn comes, so that its place in memory does not depend on the others.
    shapes.iter().try_for_each(|shape| shape.workloads().map(drop))?;
    let mut report = Vec::new();
    for group in shapes.chunk_by(|one, next| one.sides == next.sides) {
        let [our_name, peer_name] = group[0].sides.names();
        println!("{:<20} {our_name:>8} ns {peer_name:>8} ns  ratio    allocations", "");
        for shape in group {
            let figures = race(&mut shape.workloads()?, budget);
            let (ours, peer) = (figures[0], figures[1]);
            let ratio = if shape.sides == Sides::Threads { ours.ns / peer.ns } else { peer.ns / ours.ns };
            println!(
                "{:<20} {:>11.1} {:>11.1} {ratio:>6.2} {:>7.1} {:>6.1}  {}",
                shape.name, ours.ns, peer.ns, ours.allocations, peer.allocations, shape.about
            );
            report.push(json!({
                "name": shape.name,
                "ns": { our_name: rounded(ours.ns), peer_name: rounded(peer.ns) },
                "allocations": { our_name: rounded(ours.allocations), peer_name: rounded(peer.allocations) },
            }));
        }
        println!();
    }
    println!("{}", json!({ "shapes": report }));
    Ok(())
}
