//! Runs a route tree against one request.
//!
//! The machine goes down the tree in a loop and keeps its own stack of frames, so neither siblings
//! nor nesting use the thread's stack. It is synchronous, and waits only where an op or a leaf does.

mod descend;
mod machine;
mod observer;
mod unwind;

pub(crate) use machine::{Halt, Machine};
pub(crate) use observer::{Event, Indexed, Observer};
