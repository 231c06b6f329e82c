//! A choice of branches, compiled into indexed rows.
//!
//! Skipping a row whose path cannot match is unobservable. Skipping a method directive or a test in front of that
//! path is not: it would have rejected, or cancelled. So each of those also becomes a *probe*, and the probes are
//! consulted only once the request has not been answered.

use super::flatten::{Flat, flatten};
use super::row::{Probe, Row};
use crate::context::{MethodClass, RequestContext};
use crate::tree::{Action, Concat};
use pathrail_matcher::__private::{Bounds, Found, Index};
use smallvec::SmallVec;
use std::collections::HashMap;
use std::ops::Range;

pub(crate) struct Block {
    pub(crate) rows: Box<[Row]>,
    /// For each row, the method classes that it lets pass, one bit each.
    classes: Box<[u16]>,
    probes: Box<[Probe]>,
    /// The numbers of the probes that have the same patterns. A test in front of each of many branches is one group.
    groups: Box<[SmallVec<[u32; 4]>]>,
    /// The index of the rows, and after them the groups.
    index: Index,
    /// For each label of the index, the first candidate row of each method class.
    firsts: Box<[[u32; MethodClass::COUNT]]>,
    /// Whether repeats of a probe were dropped. They would only have repeated a rejection.
    pub(crate) drops_repeats: bool,
    pub(crate) probes_only_methods: bool,
}

impl Block {
    pub(super) fn new(concat: &Concat) -> Self {
        let Flat { rows, row_patterns, classes, probes, probe_patterns, drops_repeats } = flatten(concat);
        let (mut groups, mut known) = (Vec::<SmallVec<_>>::new(), HashMap::new());
        for (number, patterns) in probe_patterns.iter().enumerate() {
            let group = *known.entry(patterns).or_insert(groups.len());
            groups.resize_with(groups.len().max(group + 1), SmallVec::new);
            groups[group].push(number as u32);
        }
        let group_patterns = groups.iter().map(|group| &probe_patterns[group[0] as usize]);
        let patterns = row_patterns.iter().chain(group_patterns).map(Vec::as_slice);
        let mut firsts = Vec::new();
        let index = Index::new(patterns.enumerate(), |candidates| {
            let admits = |row: u32, class: usize| classes.get(row as usize).is_some_and(|bits| bits >> class & 1 != 0);
            let first = |class| candidates.iter().copied().find(|&row| admits(row, class)).unwrap_or(u32::MAX);
            firsts.push(std::array::from_fn(first));
            firsts.len() as u32 - 1
        });
        Self {
            probes_only_methods: probes.iter().all(|probe| matches!(probe.op.action, Action::Method(_))),
            rows: rows.into(),
            classes: classes.into(),
            probes: probes.into(),
            groups: groups.into(),
            index,
            firsts: firsts.into(),
            drops_repeats,
        }
    }

    /// Looks up the unmatched path. If the index has compared the literals and filled in `bounds`,
    /// it gives the number of the first candidate too, which may be one that no row has.
    #[inline]
    pub(crate) fn find(&self, cx: &RequestContext<'_>, bounds: &mut Bounds) -> (Found, Option<usize>) {
        let found = self.index.walk(cx.unmatched, bounds);
        (found, self.firsts.get(found.label()).map(|firsts| firsts[cx.class.number()] as usize))
    }

    /// The candidate rows from number `from` on that let this class of method pass.
    #[inline]
    pub(crate) fn candidates(&self, found: Found, from: usize, class: MethodClass) -> impl Iterator<Item = usize> {
        self.among(found, from..self.rows.len()).filter(move |&row| self.classes[row] >> class.number() & 1 != 0)
    }

    /// The candidate probes at these positions.
    #[inline]
    pub(crate) fn probes(&self, found: Found, positions: Range<usize>) -> impl Iterator<Item = &Probe> {
        let mut numbers = SmallVec::<[u32; 8]>::new();
        for group in self.among(found, self.rows.len()..usize::MAX) {
            numbers.extend_from_slice(&self.groups[group - self.rows.len()]);
        }
        if !numbers.is_sorted() {
            numbers.sort_unstable();
        }
        let probes = numbers.into_iter().map(|number| &self.probes[number as usize]);
        probes.filter(move |probe| positions.contains(&probe.position))
    }

    #[inline]
    fn among(&self, found: Found, numbers: Range<usize>) -> impl Iterator<Item = usize> {
        let all = self.index.candidates(found);
        let later = &all[all.partition_point(|&number| (number as usize) < numbers.start)..];
        later.iter().map(|&number| number as usize).take_while(move |&number| number < numbers.end)
    }
}
