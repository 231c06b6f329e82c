//! What a block's index leads to: rows and probes.

use crate::context::Template;
use crate::tree::{End, Op};
use pathrail_matcher::__private::Plan;

/// One way through nested choices, and what comes after it.
#[repr(C, align(64))]
pub(crate) struct Row {
    pub(crate) end: End,
    /// The wraps that stood along the way, and the ops after it.
    pub(crate) ops: Box<[Op]>,
    pub(crate) entry: Entry,
    pub(crate) template: Template,
    /// Whether the way has a method directive, which cancels the method rejections of all others.
    pub(crate) has_method: bool,
}

/// An op that the index may skip, though it would have left a trace among the rejections.
pub(crate) struct Probe {
    /// The number of the first row that comes after it.
    pub(crate) position: usize,
    pub(crate) entry: Entry,
    pub(crate) op: Op,
}

/// The conditions and values along a way. None of them has an effect if the way is not taken.
#[repr(C)]
pub(crate) struct Entry {
    /// Stands for all the path ops, once the index has compared their literals.
    pub(crate) plan: Option<Plan>,
    /// The ops for which neither the plan nor the index stands, if there are any.
    pub(crate) others: Option<Box<Others>>,
    /// What to run when the plan cannot be used.
    pub(crate) ops: Box<[Op]>,
}

pub(crate) struct Others {
    pub(crate) before_plan: Box<[Op]>,
    pub(crate) after_plan: Box<[Op]>,
}
