//! The ways to run the machine.

use crate::compiler::{Block, Entry};
use crate::context::RequestContext;
use crate::result::RouteResult;
use crate::tree::{Concat, Leaf, Op, Origin, Verdict};
use std::ops::Range;
use std::sync::Arc;

/// Chooses between the index and trying every branch, and may watch each step.
///
/// Trying every branch in order defines the results that the index must reproduce.
pub(crate) trait Observer: Send {
    const USES_INDEX: bool;
    /// Whether it must hear of every row that the index passes over.
    const SEES_SKIPS: bool = false;

    /// An op is about to run.
    #[inline(always)]
    fn op(&mut self, _op: &Op, _cx: &RequestContext<'_>) {}

    /// The entry of a row or a probe is about to be tried.
    #[inline(always)]
    fn entry(&mut self, _entry: &Entry) {}

    /// Where the last op came from, if the observer cares.
    #[inline(always)]
    fn last_origin(&self) -> Option<Origin> {
        None
    }

    /// A leaf is about to run. A verdict given here takes its place.
    #[inline(always)]
    fn leaf(&mut self, _leaf: &Leaf, _cx: &RequestContext<'_>) -> Option<Verdict> {
        None
    }

    /// The machine has done something other than go on to the next op.
    #[inline(always)]
    fn event(&mut self, _event: Event<'_>, _cx: &RequestContext<'_>) {}
}

#[derive(Clone)]
pub(crate) enum Event<'e> {
    /// It has come to a choice between branches.
    Choice(&'e Arc<Concat>),
    /// It has passed over these rows of that choice, or of an outer one, for their paths or methods.
    Skipped(&'e Block, Range<usize>),
    /// The last op or leaf, or the one that it has come back to, has ended the way down.
    Verdict(&'e Verdict),
    /// It has come to a choice between hosts, of which none is the request's.
    NoHost(Origin),
    /// It has come back to a directive whose inner route has ended, perhaps with this result.
    BackAt(Origin, Option<&'e RouteResult>),
    /// A forgiving choice has forgotten the last rejection.
    Forgiven,
    /// It tries again with the trailing slash flipped.
    Flipped,
}

/// The way in which requests are served.
pub(crate) struct Indexed;

impl Observer for Indexed {
    const USES_INDEX: bool = true;
}
