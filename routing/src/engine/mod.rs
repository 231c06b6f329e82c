//! Runs a route against one request: a compiled program, or the tree as it was written.
//!
//! The machine goes down in a loop and keeps its own stack of frames, so neither siblings nor nesting use the
//! thread's stack. It is synchronous, and waits only where an op or a leaf does.

mod around;
mod choose;
mod depth;
mod descend;
mod machine;
mod observer;
mod thrifty;
mod unwind;

pub(crate) use depth::shallow;
pub(crate) use machine::{Ended, Machine};
pub(crate) use observer::{Event, Indexed, Observer};
