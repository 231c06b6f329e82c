//! A route as untyped data. The typed API builds it, the engine runs it, and inspection reads it.
//!
//! A [`Node`] is a list of [`Op`]s that ends in a leaf or in a choice of further nodes.

mod block;
mod flatten;
mod need;
mod node;
mod op;
mod path;
mod row;
mod template;

pub(crate) use block::Block;
pub(crate) use need::{Need, Note, Place};
pub(crate) use node::{Concat, End, Ending, Leaf, Node, Run, Step, Verdict};
pub(crate) use op::{Action, After, Around, Next, Op, Origin, Push, WaitingFilter};
pub(crate) use path::{Direction, PathOp};
pub(crate) use row::Row;
