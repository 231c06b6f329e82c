//! An automaton over path segments that finds, in order, the rows whose path may match.
//!
//! The invariant: a row that matches a path is always among the candidates for that path. If the
//! result is exact and the row has a [`Plan`], the plan alone decides, and cuts out the values.

mod build;
mod key;
mod layout;
mod pattern;
mod plan;
mod scan;
mod tables;
mod walk;

pub use pattern::{Outline, Pattern, Step};
pub use plan::Plan;
pub use scan::may_need_normalizing;
pub use tables::{Found, Index};
pub use walk::Bounds;
pub(crate) use walk::MAX_PIECES;
