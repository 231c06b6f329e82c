//! Runs matchers and routes that are described in JSON, so that pathrail can be compared with Akka HTTP.
//!
//! ```sh
//! cargo run --release -p pathrail --all-features --example replay < data/conformance/routes.jsonl
//! ```
//!
//! Each line of the input is a case, `{"kind": "matcher" or "route", "ast": NODE, "inputs": [...]}`. For each
//! it prints one line, an array with a result for every input. The files in `data/conformance` add a `name`, and
//! under `expect` the results that Akka HTTP gave.
//!
//! A node is an array: the name of a matcher or a directive, its arguments, and last its inner route, as in
//! `["path", ["join", ["lit", "users"], ["int"]], ["method", "GET", ["complete", 1]]]`. The `match` in
//! `case/matchers.rs`, `case/routes.rs` and `case/rejections.rs` lists them all.
//!
//! | Kind | Input | Result |
//! |---|---|---|
//! | matcher | a raw path | `null`, or `[rest, values]` |
//! | route | `[method, target, header pairs?, base64 body?]` | `[outcome, status, header pairs, body]` |
//!
//! The outcome is `"completed"`, `"failed"`, `"refused"` before routing, or the list of rejections. The rest is the
//! response under the standard handlers. A `complete` node answers `[its id, the values in scope, the unmatched
//! path]`. Among values, `{"raw": text}` is text that was not decoded, and `{"f64": hex}` the bits of a number.

mod case;

use std::error::Error;
use std::io::{self, BufRead, Write};
use std::process::ExitCode;

use case::Case;
use serde_json::Value;

fn answer(line: &str) -> Result<Value, Box<dyn Error>> {
    let json: Value = serde_json::from_str(line)?;
    let case = Case::build(&json)?;
    case::inputs(&json)?.iter().map(|input| case.run(input, |request| request)).collect()
}

/// A case that cannot be read gets the answer `null`, so that later answers stay on their lines.
fn main() -> io::Result<ExitCode> {
    let (mut output, mut status) = (io::stdout().lock(), ExitCode::SUCCESS);
    for (number, line) in (1..).zip(io::stdin().lock().lines()) {
        let line = line?;
        let line = line.trim_start_matches('\u{feff}').trim();
        if !line.is_empty() {
            let answer = answer(line).unwrap_or_else(|error| {
                eprintln!("line {number}: {error}");
                status = ExitCode::FAILURE;
                Value::Null
            });
            writeln!(output, "{answer}")?;
        }
    }
    Ok(status)
}
