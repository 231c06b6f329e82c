//! Times the compilation of many typed routes, for pathrail and for axum.
//!
//! ```text
//! cargo run --release -p pathrail-benches --bin compile_time
//! ```
//!
//! Three programs are generated in a temporary directory, each a server in one source file, with a
//! distinct async closure for each route: `pathrail-238` and `axum-238` have every fifth row of
//! `github.tsv`, and `pathrail-1188` has all of them. They use cargo's default profiles, the
//! compiler's default limits, and the versions in this checkout's lock file.
//!
//! Each is built once with its dependencies and run as a check, untimed. Then, 3 times (`--rounds`)
//! and in turns, the text in one handler is changed and `cargo build` is timed. That compiles and
//! links the final crate alone: incrementally for `debug`, and afresh for `release`. The figures
//! are medians, in seconds, and the last line is JSON.
//!
//! `--profiles` and `--programs` take comma-separated names, to measure less. `--target-dir` keeps
//! the built dependencies from one run to the next.

mod source;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::time::Instant;

use pathrail_benches::cli::{self, Args, Result, rounded};
use pathrail_benches::race::median;
use pathrail_benches::scratch::Scratch;
use pathrail_benches::table::Table;
use serde_json::json;
use source::Library;

const USAGE: &str = "compile_time [--rounds N] [--profiles debug,release] \
    [--programs pathrail-238,axum-238,pathrail-1188] [--target-dir DIR]";

const PROFILES: [(&str, &str); 2] = [("debug", "dev"), ("release", "release")];

/// Each program's library, and the step between the rows that it takes.
const PROGRAMS: [(&str, (Library, usize)); 3] = [
    ("pathrail-238", (Library::Pathrail, 5)),
    ("axum-238", (Library::Axum, 5)),
    ("pathrail-1188", (Library::Pathrail, 1)),
];

fn main() -> ExitCode {
    cli::run(USAGE, |mut args| {
        let scratch = Scratch::new("compile-time")?;
        let rounds = args.count("--rounds", 3)?;
        let profiles = choose(&mut args, "--profiles", &PROFILES)?;
        let chosen = choose(&mut args, "--programs", &PROGRAMS)?;
        let target: PathBuf = args.option("--target-dir", scratch.path().join("target"))?;
        args.finish()?;

        let program = |(name, (library, step))| Program {
            scratch: &scratch,
            target: &target,
            name,
            library,
            table: Table::github().every(step),
        };
        let programs: Vec<Program<'_>> = chosen.into_iter().map(program).collect();
        programs.iter().try_for_each(Program::create)?;

        let mut report = json!({});
        for (title, profile) in profiles {
            for program in &programs {
                eprintln!("building {} and its dependencies for {title}", program.name);
                program.edit_and("run", profile, 0)?;
            }
            let mut times = vec![Vec::new(); programs.len()];
            for edit in 1..=rounds {
                for (program, times) in programs.iter().zip(&mut times) {
                    times.push(program.edit_and("build", profile, edit)?);
                }
            }
            println!("{title}, after an edit");
            for (Program { name, .. }, times) in programs.iter().zip(&times) {
                println!("  {name:<14} {:>7.2} s  {times:.2?}", median(times));
                report[format!("{title}_seconds")][name] = rounded(median(times)).into();
            }
        }
        println!("\n{report}");
        Ok(())
    })
}

/// The entries that an option names, or all of them.
fn choose<T: Copy>(args: &mut Args, option: &str, all: &[(&'static str, T)]) -> Result<Vec<(&'static str, T)>> {
    let names = all.iter().map(|(name, _)| *name).collect::<Vec<_>>().join(",");
    let find = |wanted: &str| {
        (all.iter().copied().find(|(name, _)| *name == wanted))
            .ok_or_else(|| format!("{option} takes some of {names}, not `{wanted}`"))
    };
    args.option(option, names.clone())?.split(',').map(find).collect()
}

struct Program<'a> {
    scratch: &'a Scratch,
    target: &'a Path,
    name: &'static str,
    library: Library,
    table: Table,
}

impl Program<'_> {
    fn write(&self, file: &str, content: &str) -> Result<PathBuf> {
        self.scratch.write(&format!("{}/{file}", self.name), content)
    }

    fn create(&self) -> Result<()> {
        self.write("Cargo.toml", &self.library.manifest(self.name))?;
        self.write("Cargo.lock", include_str!("../../../../Cargo.lock"))?;
        Ok(())
    }

    /// Writes the source with the given edit, and gives the seconds that a cargo command takes.
    fn edit_and(&self, command: &str, profile: &str, edit: usize) -> Result<f64> {
        self.write("src/main.rs", &self.library.source(&self.table, edit))?;
        let start = Instant::now();
        let output = Command::new(std::env::var_os("CARGO").unwrap_or_else(|| "cargo".into()))
            .args([command, "--quiet", "--profile", profile, "--manifest-path"])
            .arg(self.scratch.path().join(self.name).join("Cargo.toml"))
            .arg("--target-dir")
            .arg(self.target)
            .output()
            .map_err(|error| format!("cannot run cargo: {error}"))?;
        if !output.status.success() {
            let errors = String::from_utf8_lossy(&output.stderr);
            let first: Vec<&str> = errors.lines().take(60).collect();
            return Err(format!("`cargo {command}` failed for {}:\n{}", self.name, first.join("\n")));
        }
        Ok(start.elapsed().as_secs_f64())
    }
}
