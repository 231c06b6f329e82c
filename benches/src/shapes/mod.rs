//! Whole requests to services shaped as people write them, beside the same service in axum.
//!
//! A service has 40 resources under `/api/v1`. What is timed is the call through tower and reading
//! the response's body; building the request is not. axum's side is the fastest of its usual
//! spellings: an extractor rather than middleware, and no layer where it needs none. So it has no
//! timeout and no scheme check where pathrail has one.

mod asking;
mod basics;
mod duel;
mod inputs;
mod json;
mod production;
mod refusals;
mod resources;
mod security;
mod threads;
mod wrappers;

use crate::cli::{Result, catching};
use crate::race::Workload;
use duel::Duel;

/// A way to write a service, with the requests that it gets and a peer that does the same work.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    /// The name on the command line.
    pub name: &'static str,
    /// What is measured, in a few words.
    pub about: &'static str,
    /// What the two sides are.
    pub sides: Sides,
    build: fn() -> Duel,
}

/// What a shape compares.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sides {
    /// pathrail, and axum.
    Routers,
    /// The work written by hand with no router, which no router can beat, and axum.
    Limit,
    /// pathrail while a second thread calls it too, and pathrail alone.
    Threads,
}

impl Sides {
    /// The names of our side and of the peer.
    pub fn names(self) -> [&'static str; 2] {
        match self {
            Self::Routers => ["pathrail", "axum"],
            Self::Limit => ["by-hand", "axum"],
            Self::Threads => ["together", "alone"],
        }
    }
}

impl Shape {
    const fn new(name: &'static str, about: &'static str, build: fn() -> Duel) -> Self {
        Self { name, about, sides: Sides::Routers, build }
    }

    const fn comparing(self, sides: Sides) -> Self {
        Self { sides, ..self }
    }

    /// Every shape. Those with threads come last, since the allocator is slower once a thread has started.
    pub fn all() -> impl Iterator<Item = Self> {
        let routers = [json::SHAPES, basics::SHAPES, inputs::SHAPES, security::SHAPES, refusals::SHAPES];
        routers
            .into_iter()
            .chain([wrappers::SHAPES, production::SHAPES, json::LIMITS, threads::SHAPES])
            .flatten()
            .copied()
    }

    /// The shape of this name.
    pub fn named(name: &str) -> Result<Self> {
        Self::all().find(|shape| shape.name == name).ok_or_else(|| {
            let names: Vec<_> = Self::all().map(|shape| shape.name).collect();
            format!("no shape `{name}` among {}", names.join(", "))
        })
    }

    /// Builds our side and the peer, and checks their answers to every request that they will get.
    pub fn workloads(self) -> Result<[Box<dyn Workload>; 2]> {
        catching(|| (self.build)().checked()).map_err(|error| format!("{}: {error}", self.name))
    }
}
