//! Writes a seeded route table, for `compare` and the other programs.
//!
//! ```text
//! cargo run --release -p pathrail-benches --bin generate -- long-paths > long-paths.tsv
//! ```
//!
//! The shapes are `api`, `long-paths`, `shared-prefix` and `similar-segments`. `--rows` is 3000
//! and `--seed` is 1 unless given.

use std::io::Write;
use std::process::ExitCode;

use pathrail_benches::cli;
use pathrail_benches::generate::generate;

const USAGE: &str = "generate api|long-paths|shared-prefix|similar-segments [--rows N] [--seed N]";

fn main() -> ExitCode {
    cli::run(USAGE, |mut args| {
        let rows = args.count("--rows", 3000)?;
        let seed = args.option("--seed", 1)?;
        let shape = args.required("shape")?;
        args.finish()?;
        let text = generate(shape, rows, seed).to_string();
        (std::io::stdout().write_all(text.as_bytes())).map_err(|error| format!("cannot write the table: {error}"))
    })
}
