//! The ways to run the machine.

use crate::context::RequestContext;
use crate::tree::{Leaf, Op, Verdict};

/// Chooses between the index and trying every branch, and may watch each step.
pub(crate) trait Observer: Send {
    const USES_INDEX: bool;

    /// An op is about to run.
    #[inline]
    fn op(&mut self, _op: &Op, _cx: &RequestContext<'_>) {}

    /// A leaf is about to run. A verdict given here takes its place.
    #[inline]
    fn leaf(&mut self, _leaf: &Leaf, _cx: &RequestContext<'_>) -> Option<Verdict> {
        None
    }
}

/// The way in which requests are served.
pub(crate) struct Indexed;

impl Observer for Indexed {
    const USES_INDEX: bool = true;
}

/// Tries every branch in order. It defines the results that the index must reproduce.
pub(crate) struct Plain;

impl Observer for Plain {
    const USES_INDEX: bool = false;
}
