//! Services shaped as people write them, beside the same services in axum.
//!
//! ```text
//! cargo bench -p pathrail-benches --bench shapes -- json
//! ```
//!
//! The work and its checks are those of the program `shapes`, which interleaves the two sides and so
//! gives steadier ratios. This suits a comparison of two versions of pathrail.

mod support;

use std::time::Duration;

use criterion::{Criterion, criterion_group, criterion_main};
use pathrail_benches::shapes::Shape;

fn shapes(criterion: &mut Criterion) {
    for shape in Shape::all() {
        let workloads = shape.workloads().unwrap_or_else(|error| panic!("{error}"));
        for (side, workload) in shape.sides.names().into_iter().zip(workloads) {
            support::bench(criterion, &format!("shape/{}/{side}", shape.name), Ok(workload));
        }
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default().warm_up_time(Duration::from_millis(500)).measurement_time(Duration::from_secs(2));
    targets = shapes
}
criterion_main!(benches);
