//! A choice of branches, compiled into indexed rows.
//!
//! Skipping a row whose path cannot match is unobservable. Skipping one for its method is not: the
//! method directive would have rejected, or cancelled. So each method directive also becomes a
//! *probe*, and the probes are consulted only once the request has not been answered.

use super::flatten::{Flat, flatten};
use super::node::Concat;
use super::row::{Probe, Row, enter};
use crate::context::{MethodClass, MethodSet, RequestContext};
use crate::rejection::{Cancel, Rejections, UnsupportedMethod};
use pathrail_matcher::__private::{Bounds, Found, Index, Stack};
use std::ops::Range;

pub(crate) struct Block {
    pub(crate) rows: Box<[Row]>,
    /// For each row, the method classes that it lets pass, one bit each.
    classes: Box<[u16]>,
    probes: Box<[Probe]>,
    /// The index of the rows, and after them the probes.
    index: Index,
    /// For each label of the index, the first candidate row of each method class.
    firsts: Box<[[u32; MethodClass::COUNT]]>,
    /// Whether repeats of a probe were dropped. They would only have repeated a rejection.
    pub(crate) drops_repeats: bool,
}

impl Block {
    pub(super) fn new(concat: &Concat) -> Self {
        let Flat { rows, row_patterns, classes, probes, probe_patterns, drops_repeats } = flatten(concat);
        let patterns = row_patterns.iter().chain(&probe_patterns).map(Vec::as_slice);
        let mut firsts = Vec::new();
        let index = Index::new(patterns.enumerate(), |candidates| {
            let admits = |row: u32, class: usize| classes.get(row as usize).is_some_and(|bits| bits >> class & 1 != 0);
            let first = |class| candidates.iter().copied().find(|&row| admits(row, class)).unwrap_or(u32::MAX);
            firsts.push(std::array::from_fn(first));
            firsts.len() as u32 - 1
        });
        Self {
            rows: rows.into(),
            classes: classes.into(),
            probes: probes.into(),
            index,
            firsts: firsts.into(),
            drops_repeats,
        }
    }

    /// Looks up the unmatched path. If the index has compared the literals and filled in `bounds`,
    /// it gives the number of the first candidate too, and otherwise a number that no row has.
    #[inline]
    pub(crate) fn find(&self, cx: &RequestContext<'_>, bounds: &mut Bounds) -> (Found, usize) {
        let found = self.index.walk(cx.unmatched, bounds);
        (found, self.firsts.get(found.label()).map_or(usize::MAX, |firsts| firsts[cx.class.number()] as usize))
    }

    /// The candidate rows from number `from` on that let this class of method pass.
    pub(crate) fn candidates(&self, found: Found, from: usize, class: MethodClass) -> impl Iterator<Item = usize> {
        self.among(found, from..self.rows.len()).filter(move |&row| self.classes[row] >> class.number() & 1 != 0)
    }

    fn among(&self, found: Found, numbers: Range<usize>) -> impl Iterator<Item = usize> {
        let all = self.index.candidates(found);
        let later = &all[all.partition_point(|&number| (number as usize) < numbers.start)..];
        later.iter().map(|&number| number as usize).take_while(move |&number| number < numbers.end)
    }

    /// Adds what the method directives at these `positions` contribute to the rejections.
    pub(crate) fn probe<'r>(
        &'r self,
        found: Found,
        positions: Range<usize>,
        cx: &RequestContext<'r>,
        stack: &mut Stack<'r>,
        rejections: &mut Rejections,
    ) {
        let height = stack.height();
        for probe in self.among(found, self.rows.len()..usize::MAX).map(|number| &self.probes[number - self.rows.len()])
        {
            if positions.contains(&probe.position) && enter(&probe.entry, &mut { *cx }, stack).is_some() {
                probe.methods.judge(cx, rejections);
            }
            stack.truncate(height);
        }
    }
}

impl MethodSet {
    /// Acts as the method directive: cancels method rejections and passes, or rejects.
    #[inline]
    pub(crate) fn judge(&self, cx: &RequestContext<'_>, rejections: &mut Rejections) -> bool {
        let passes = self.admits(cx.class, cx.method());
        if passes {
            rejections.cancel(Cancel::Methods);
        } else {
            rejections.extend(self.methods.iter().cloned().map(UnsupportedMethod::new));
        }
        passes
    }
}
