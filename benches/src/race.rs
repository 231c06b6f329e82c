//! Times several workloads side by side.
//!
//! The workloads take turns in many short rounds, so a change in the machine's speed touches all
//! of them alike, and the median drops the rounds that were disturbed. Each round draws a new
//! order of the workloads and two new sequences of samples. A workload runs the first sequence
//! untimed, to refill the caches that its predecessor emptied, and the second timed. No sequence
//! is seen twice, so the branch predictor can learn the routes but not the order of the requests.
//!
//! On a busy machine the scheduler interrupts a slow contender's rounds more often than a fast
//! one's, which would widen the gap. So a round is timed in slices, and leaves out interrupted ones.

use std::hint::black_box;
use std::time::{Duration, Instant};

use crate::allocations;
use crate::cli::Result;

/// The fewest operations in a round. Small tables are repeated, then shuffled as a whole.
const SHORTEST: usize = 2048;
/// The most operations in a round. Larger tables give a new random subset each round.
const LONGEST: usize = 16_384;
/// A round is timed in slices of this many operations.
const SLICE: usize = 256;
/// A slice that takes this much longer than the round's median slice was interrupted.
const INTERRUPTION: Duration = Duration::from_micros(500);

/// One contender doing one job on a list of samples.
pub trait Workload {
    /// How many samples there are.
    fn samples(&self) -> usize;

    /// Does the job for the samples at these positions.
    fn run(&mut self, order: &[usize]) -> Cost;
}

/// What some work took.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cost {
    /// Elapsed time.
    pub time: Duration,
    /// Allocations and reallocations.
    pub allocations: u64,
}

impl Cost {
    /// What `build` takes, without dropping what it builds.
    pub fn of<T>(build: impl FnOnce() -> Result<T>) -> Result<Self> {
        let (mut cost, mut built) = (Self::default(), None);
        cost.measure(|| built = Some(build()));
        black_box(built).transpose().map(|_| cost)
    }

    /// Says what each of `times` operations took.
    pub fn per_operation(self, times: usize) -> String {
        let (ns, allocations) = (self.time.as_nanos() as f64 / times as f64, self.allocations as f64 / times as f64);
        format!("{times} times, each {ns:.1} ns and {allocations:.2} allocations")
    }

    /// Does `work` and adds what it took.
    #[inline]
    pub fn measure(&mut self, work: impl FnOnce()) {
        let (before, start) = (allocations::count(), Instant::now());
        work();
        self.time += start.elapsed();
        self.allocations += allocations::count() - before;
    }
}

/// A workload's cost per operation.
#[derive(Clone, Copy, Debug)]
pub struct Figure {
    /// Nanoseconds in the median round.
    pub ns: f64,
    /// Nanoseconds in the best round. Far below `ns`, it shows that the machine was busy.
    pub best_ns: f64,
    /// Allocations in the median round.
    pub allocations: f64,
}

/// Runs rounds until the budget is spent, and gives each workload's figure, in order.
///
/// # Panics
///
/// If there is no workload, or their numbers of samples differ.
pub fn race(workloads: &mut [Box<dyn Workload>], budget: Duration) -> Vec<Figure> {
    let samples = workloads[0].samples();
    assert!(workloads.iter().all(|other| other.samples() == samples));

    let mut random = fastrand::Rng::new();
    let mut turns: Vec<usize> = (0..workloads.len()).collect();
    let mut rounds = vec![(Vec::new(), Vec::new()); workloads.len()];
    let start = Instant::now();
    let longest = affordable(workloads, budget, &mut random);
    while rounds[0].0.is_empty() || start.elapsed() < budget {
        let warm_up = sequence(samples, longest, &mut random);
        let timed = sequence(samples, longest, &mut random);
        random.shuffle(&mut turns);
        for &turn in &turns {
            workloads[turn].run(&warm_up);
            let (ns, allocated) = round(&mut *workloads[turn], &timed);
            rounds[turn].0.push(ns);
            rounds[turn].1.push(allocated);
        }
    }
    let figure = |(times, allocations): &(Vec<f64>, Vec<f64>)| Figure {
        ns: median(times),
        best_ns: times.iter().copied().fold(f64::INFINITY, f64::min),
        allocations: median(allocations),
    };
    rounds.iter().map(figure).collect()
}

/// How many operations a sequence may have if a round is to take no longer than the whole budget.
/// This binds only where a contender is very slow.
fn affordable(workloads: &mut [Box<dyn Workload>], budget: Duration, random: &mut fastrand::Rng) -> usize {
    let probe = sequence(workloads[0].samples(), SLICE, random);
    let time: Duration = workloads.iter_mut().map(|workload| workload.run(&probe).time).sum();
    let slices = budget.div_duration_f64(2 * time) as usize;
    slices.max(1).saturating_mul(SLICE)
}

/// Nanoseconds and allocations per operation in one round.
fn round(workload: &mut dyn Workload, order: &[usize]) -> (f64, f64) {
    let slices: Vec<(Cost, usize)> = order.chunks(SLICE).map(|slice| (workload.run(slice), slice.len())).collect();
    let allocations: u64 = slices.iter().map(|(cost, _)| cost.allocations).sum();
    let seconds: Vec<f64> = slices.iter().map(|(cost, _)| cost.time.as_secs_f64()).collect();
    let limit = Duration::from_secs_f64(median(&seconds)) + INTERRUPTION;
    let (time, operations) = (slices.iter().filter(|(cost, _)| cost.time <= limit))
        .fold((Duration::ZERO, 0), |(time, operations), (cost, length)| (time + cost.time, operations + length));
    (time.as_nanos() as f64 / operations as f64, allocations as f64 / order.len() as f64)
}

/// Does exactly `operations` operations, on new sequences drawn from `random`.
pub fn repeat(workload: &mut dyn Workload, operations: usize, random: &mut fastrand::Rng) -> Cost {
    let mut total = Cost::default();
    let mut left = operations;
    while left > 0 {
        let order = sequence(workload.samples(), left, random);
        left -= order.len();
        let cost = workload.run(&order);
        total.time += cost.time;
        total.allocations += cost.allocations;
    }
    total
}

/// The middle value, or the mean of the two middle ones. `values` must not be empty.
pub fn median(values: &[f64]) -> f64 {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    sorted[(sorted.len() - 1) / 2].midpoint(sorted[sorted.len() / 2])
}

fn sequence(samples: usize, longest: usize, random: &mut fastrand::Rng) -> Vec<usize> {
    let length = SHORTEST.next_multiple_of(samples);
    let mut order: Vec<usize> = (0..samples).cycle().take(length).collect();
    random.shuffle(&mut order);
    order.truncate(longest.min(LONGEST));
    order
}
