//! What a call costs while a second thread calls a clone of the same service, against the cost alone.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::thread;

use pathrail::{Route, RouteService};

use super::asking::Asking;
use super::duel::{BATCH, Calls, Duel};
use super::refusals::{unknown_paths, wrong_methods, wrong_tokens};
use super::{Shape, Sides, json};
use crate::race::{Cost, Workload};

/// How often work is timed again because the second thread stood still meanwhile.
const RETRIES: usize = 8;

pub const SHAPES: &[Shape] = &[
    shape("threads-json-get", "json-get on clones of one service", || clones(json::gets())),
    shape("threads-json-put", "json-put on clones of one service", || clones(json::puts())),
    shape("threads-401", "401 on clones of one service", || clones(wrong_tokens())),
    shape("threads-404", "404 on clones of one service", || clones(unknown_paths())),
    shape("threads-405", "405 on clones of one service", || clones(wrong_methods())),
    shape("threads-apart", "json-get on two services: the machine's own share", || {
        beside(json::gets(), service(json::api), service(json::api))
    }),
];

const fn shape(name: &'static str, about: &'static str, build: fn() -> Duel) -> Shape {
    Shape::new(name, about, build).comparing(Sides::Threads)
}

fn service(route: fn() -> Route) -> RouteService {
    RouteService::new(route())
}

fn clones(asking: Asking) -> Duel {
    let service = service(json::api);
    beside(asking, service.clone(), service)
}

fn beside(asking: Asking, timed: RouteService, other: RouteService) -> Duel {
    let other = Calls::new(other, &asking);
    Duel::between(asking, timed.clone(), timed).timing_ours(|timed| Box::new(Together { timed, other: Apart(other) }))
}

/// Keeps what one thread writes off the cache lines of the other.
#[repr(align(128))]
struct Apart<T>(T);

struct Together {
    timed: Calls,
    other: Apart<Calls>,
}

impl Workload for Together {
    fn samples(&self) -> usize {
        self.timed.samples()
    }

    fn run(&mut self, order: &[usize]) -> Cost {
        let (done, batches) = (Apart(AtomicBool::new(false)), Apart(AtomicUsize::new(0)));
        thread::scope(|scope| {
            let second = scope.spawn(|| {
                for batch in order.chunks(BATCH).cycle().take_while(|_| !done.0.load(Relaxed)) {
                    self.other.0.run(batch);
                    batches.0.fetch_add(1, Relaxed);
                }
            });
            while batches.0.load(Relaxed) == 0 && !second.is_finished() {
                thread::yield_now();
            }
            let mut cost = Cost::default();
            for _ in 0..=RETRIES {
                let before = batches.0.load(Relaxed);
                cost = self.timed.run(order);
                if batches.0.load(Relaxed) - before >= order.len() / BATCH / 2 {
                    break;
                }
            }
            done.0.store(true, Relaxed);
            cost
        })
    }
}
