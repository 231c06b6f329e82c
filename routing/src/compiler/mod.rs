//! Turns a tree into a program: the same ops, fewer of them, and an index for each choice.
//!
//! It knows an op only by its [`Effect`](crate::tree::Effect). Nothing that it does may change a response, a list of
//! rejections or the order in which users' code runs.

mod block;
mod flatten;
mod fold;
mod hosts;
mod program;
mod row;

pub(crate) use block::{Block, First};
pub(crate) use program::{Compiled, compile};
pub(crate) use row::{Entry, Probe, Row};
