//! What the routers are asked: a table's own samples, escaped ones, and paths that match nothing.

use http::Method;

use crate::cli::Result;
use crate::table::{Row, Segment, Table};

/// At most this many misses are made, since each is checked against every row.
const MISSES: usize = 1500;

/// The part of a request that routing reads.
#[derive(Clone, Debug)]
pub struct Sample {
    /// The request's method.
    pub method: Method,
    /// The raw path.
    pub path: String,
}

/// Each row's method and sample path.
pub fn hits(table: &Table) -> Vec<Sample> {
    let sample = |row: &Row| Sample { method: row.method.clone(), path: row.sample.clone() };
    table.rows().iter().map(sample).collect()
}

/// Paths that fit no row, whatever the method.
///
/// Each is a sample with one literal segment, chosen at random, misspelt, so misses leave the
/// routes at every depth. If that still fits a row, segments are added until it does not.
pub fn misses(table: &Table) -> Vec<Sample> {
    let mut random = fastrand::Rng::with_seed(404);
    let mut samples = Vec::new();
    for row in table.every(table.rows().len().div_ceil(MISSES)).rows() {
        let mut parts: Vec<String> = row.sample.split('/').map(str::to_owned).collect();
        let literals: Vec<usize> = (1..parts.len()).filter(|at| row.segments[at - 1] != Segment::Capture).collect();
        if let Some(at) = random.choice(literals) {
            parts[at].push('x');
        }
        let mut path = parts.join("/");
        while table.rows().iter().any(|row| row.fits(&path)) {
            path.push_str("/missing");
        }
        let method = row.method.clone();
        samples.push(Sample { method, path });
    }
    samples
}

/// The rows that have a capture and no escape, twice: as they are, and with `%20` in the middle of
/// one capture.
pub fn plain_and_escaped(table: &Table) -> Result<(Table, Table)> {
    let mut random = fastrand::Rng::with_seed(20);
    let (mut plain, mut escaped) = (Vec::new(), Vec::new());
    for row in table.rows().iter().filter(|row| !row.sample.contains('%')) {
        let mut parts: Vec<String> = row.sample.split('/').map(str::to_owned).collect();
        let captures: Vec<usize> = (1..parts.len()).filter(|at| row.segments[at - 1] == Segment::Capture).collect();
        if let Some(at) = random.choice(captures) {
            let middle = parts[at].floor_char_boundary(parts[at].len() / 2);
            parts[at].insert_str(middle, "%20");
            let sample = parts.join("/");
            plain.push(row.clone());
            escaped.push(Row { sample, ..row.clone() });
        }
    }
    (Table::new(plain).zip(Table::new(escaped))).ok_or_else(|| "no row has a capture to escape".to_owned())
}
