//! Lookups and whole requests on `github.tsv` and `small.tsv`, beside the peers.
//!
//! ```text
//! cargo bench -p pathrail-benches --bench tables
//! ```
//!
//! The work and its checks are those of `compare`. One iteration is one operation, on a sample from
//! a freshly shuffled sequence. Criterion runs the contenders one after another, so it suits a
//! comparison of two versions of pathrail; `compare` interleaves them, and gives steadier ratios.

#[path = "../support/mod.rs"]
mod support;
mod warp_routes;

use criterion::{Criterion, criterion_group, criterion_main};
use pathrail_benches::request::{self, Asked};
use pathrail_benches::table::Table;
use pathrail_benches::{lookup, samples};
use support::bench;

fn tables() -> [(&'static str, Table); 2] {
    [("github", Table::github()), ("small", Table::small())]
}

fn lookups(criterion: &mut Criterion) {
    for (name, table) in tables() {
        for contender in lookup::CONTENDERS {
            let workload = lookup::workload(contender, &table, &table);
            bench(criterion, &format!("lookup/{name}/{contender}"), workload);
        }
    }
}

fn requests(criterion: &mut Criterion) {
    for (name, table) in tables() {
        for contender in request::CONTENDERS {
            let workload = request::workload(contender, &table, Asked::Hits(&table));
            bench(criterion, &format!("request/{name}/{contender}"), workload);
        }
    }
    bench(criterion, "request/small/warp", warp_routes::small());
}

fn misses(criterion: &mut Criterion) {
    for (name, table) in tables() {
        let unknown = samples::misses(&table);
        for contender in request::CONTENDERS {
            let workload = request::workload(contender, &table, Asked::Misses(&unknown));
            bench(criterion, &format!("miss/{name}/{contender}"), workload);
        }
    }
}

criterion_group!(benches, lookups, requests, misses);
criterion_main!(benches);
