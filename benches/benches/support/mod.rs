//! Hands a workload to criterion.

use criterion::Criterion;
use pathrail_benches::cli::Result;
use pathrail_benches::race::{Workload, repeat};

pub fn bench(criterion: &mut Criterion, name: &str, workload: Result<Box<dyn Workload>>) {
    let mut workload = workload.unwrap_or_else(|error| panic!("{name}: {error}"));
    let mut random = fastrand::Rng::new();
    criterion.bench_function(name, |bencher| {
        bencher.iter_custom(|times| repeat(&mut *workload, times as usize, &mut random).time);
    });
}
