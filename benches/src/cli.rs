//! What the programs share: arguments, errors and rounding.

use std::fmt::Display;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::process::ExitCode;
use std::str::FromStr;
use std::time::Duration;

/// A result whose error is a message for the person who ran the program.
pub type Result<T> = std::result::Result<T, String>;

/// The command line. Take the options first, then the positional arguments, then [`Args::finish`].
#[derive(Debug)]
pub struct Args {
    usage: &'static str,
    rest: Vec<String>,
}

impl Args {
    /// Takes `--name VALUE`, or gives the default.
    pub fn option<T: FromStr<Err: Display>>(&mut self, name: &str, default: T) -> Result<T> {
        let Some(at) = self.rest.iter().position(|arg| arg == name) else {
            return Ok(default);
        };
        self.rest.remove(at);
        self.take(at, &format!("value of {name}"))
    }

    /// Takes `--name N` for a number above zero, or gives the default.
    pub fn count(&mut self, name: &str, default: usize) -> Result<usize> {
        match self.option(name, default)? {
            0 => Err(self.misuse(format!("{name} must be at least 1"))),
            count => Ok(count),
        }
    }

    /// Takes `--seconds S`, which may have a fraction, or gives the default.
    pub fn seconds(&mut self, default: f64) -> Result<Duration> {
        Duration::try_from_secs_f64(self.option("--seconds", default)?)
            .map_err(|error| self.misuse(format!("bad value of --seconds: {error}")))
    }

    /// Takes `--name`, and tells whether it was there.
    pub fn flag(&mut self, name: &str) -> bool {
        self.rest.extract_if(.., |arg| arg == name).count() > 0
    }

    /// Takes all the positional arguments that are left.
    pub fn remaining(&mut self, name: &str) -> Result<Vec<String>> {
        (0..self.rest.len()).map(|_| self.required(name)).collect()
    }

    /// Takes the next positional argument.
    pub fn required<T: FromStr<Err: Display>>(&mut self, name: &str) -> Result<T> {
        self.take(0, name)
    }

    /// Fails if an argument is left.
    pub fn finish(self) -> Result<()> {
        match self.rest.first() {
            Some(extra) => Err(self.misuse(format!("unexpected argument `{extra}`"))),
            None => Ok(()),
        }
    }

    fn take<T: FromStr<Err: Display>>(&mut self, at: usize, name: &str) -> Result<T> {
        if at >= self.rest.len() {
            return Err(self.misuse(format!("missing {name}")));
        }
        let text = self.rest.remove(at);
        if text.starts_with("--") {
            return Err(self.misuse(format!("unexpected option `{text}`")));
        }
        text.parse().map_err(|error| self.misuse(format!("bad {name}, `{text}`: {error}")))
    }

    fn misuse(&self, message: String) -> String {
        format!("{message}\nusage: {}", self.usage)
    }
}

/// Runs a program, printing its error if it fails.
pub fn run(usage: &'static str, program: impl FnOnce(Args) -> Result<()>) -> ExitCode {
    let rest: Vec<String> = std::env::args_os().skip(1).map(|arg| arg.to_string_lossy().into_owned()).collect();
    if rest.iter().any(|arg| arg == "--help" || arg == "-h") {
        println!("usage: {usage}");
        return ExitCode::SUCCESS;
    }
    match program(Args { usage, rest }) {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("error: {message}");
            ExitCode::FAILURE
        }
    }
}

/// Says so if this build's timings would mean nothing.
pub fn warn_if_unoptimised() {
    if cfg!(debug_assertions) {
        eprintln!("warning: this is a debug build; measure with `--release`");
    }
}

/// Turns a panic into an error, since that is how some routers refuse a route.
pub fn catching<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        let owned = payload.downcast_ref::<String>().map(String::as_str);
        let message = owned.or_else(|| payload.downcast_ref::<&str>().copied());
        Err(message.unwrap_or("panicked").to_owned())
    })
}

/// Rounds to three decimals, for JSON that people read too.
pub fn rounded(value: f64) -> f64 {
    (value * 1000.0).round() / 1000.0
}
