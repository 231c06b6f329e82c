//! A route as untyped data. The typed API builds it, the compiler and inspection read it, and the engine runs it.
//!
//! A [`Node`] is a list of [`Op`]s that ends in a leaf or in a choice of further nodes. Each op has an [`Effect`].

mod disguise;
mod effect;
mod need;
mod node;
mod op;
mod path;
mod shapes;
mod wrap;

pub(crate) use disguise::Disguise;
pub(crate) use effect::Effect;
pub(crate) use need::{Catch, Caught, Need, Note, Place};
pub(crate) use node::{Concat, End, Ending, Leaf, Node, Run, Step, Verdict};
pub(crate) use op::{Action, Around, Filter, Inner, Op, Optional, Origin, Polling, Push, Stage, WaitingFilter, stages};
pub(crate) use path::{Direction, PathOp};
pub(crate) use shapes::Shapes;
pub(crate) use wrap::{After, Change, LateAnswer, Next, Settings, Sight, Watch, Watcher, Wrap};
