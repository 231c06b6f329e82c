//! How much a huge transfer grows the process. The client is part of it, and keeps nothing.

use std::{fs, io};

use pathrail::Route;
use pathrail_benches::cli::Result;
use serde_json::json;

use crate::Exchange;
use crate::client::Client;
use crate::load::start_pathrail;

pub const SIZE: u64 = 1 << 30;
const LIMIT_KIB: u64 = 16 << 10;

/// An exchange that moves [`SIZE`] bytes, and the route that it needs.
pub struct Transfer {
    pub route: Route,
    pub exchange: Exchange,
}

pub fn measure(Transfer { route, exchange }: Transfer) -> Result<()> {
    let grow = || -> io::Result<u64> {
        let address = start_pathrail(route)?;
        let before = kibibytes("VmRSS:")?;
        exchange(&mut Client::connect(address)?, false)?;
        Ok(kibibytes("VmHWM:")?.saturating_sub(before))
    };
    let growth = grow().map_err(|error| error.to_string())?;
    println!("{SIZE} bytes grew the process by {growth} KiB\n\n{}", json!({ "growth_kib": growth }));
    if growth < LIMIT_KIB { Ok(()) } else { Err(format!("the limit is {LIMIT_KIB} KiB")) }
}

fn kibibytes(field: &str) -> io::Result<u64> {
    let status = fs::read_to_string("/proc/self/status")?;
    let value = status.lines().find_map(|line| line.strip_prefix(field)?.split_whitespace().next()?.parse().ok());
    value.ok_or_else(|| io::Error::other(format!("the process's status has no {field}")))
}
