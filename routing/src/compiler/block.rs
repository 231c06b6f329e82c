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
    firsts: Box<[[Packed; MethodClass::COUNT]]>,
    /// Whether repeats of a probe were dropped. They would only have repeated a rejection.
    pub(crate) drops_repeats: bool,
    pub(crate) probes_only_methods: bool,
}

/// The first candidate for a path and a class of method.
#[derive(Clone, Copy)]
pub(crate) enum First {
    None,
    /// If this row is entered, no other row and no probe can change the resolved rejections.
    Only(u32),
    Leading(u32),
}

/// A [`First`] in half the room: the row's number, and then two bits.
#[derive(Clone, Copy)]
struct Packed(u32);

impl Packed {
    fn new(first: First) -> Self {
        Self(match first {
            First::Only(row) => row << 2,
            First::Leading(row) => row << 2 | 1,
            First::None => 2,
        })
    }

    #[inline(always)]
    fn get(self) -> First {
        match self.0 & 3 {
            0 => First::Only(self.0 >> 2),
            1 => First::Leading(self.0 >> 2),
            _ => First::None,
        }
    }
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
        let is_test = |&number: &u32| !matches!(probes[number as usize].op.action, Action::Method(_));
        let tests: Vec<bool> = groups.iter().map(|group| group.iter().any(is_test)).collect();
        let mut firsts = Vec::new();
        let index = Index::new(patterns.enumerate(), |candidates| {
            let (own, later) =
                candidates.split_at(candidates.partition_point(|&number| (number as usize) < rows.len()));
            let (is_probed, probes_tests) =
                (!later.is_empty(), later.iter().any(|&group| tests[group as usize - rows.len()]));
            let first = |class: usize| {
                let mut admitted = own.iter().copied().filter(|&row| classes[row as usize] >> class & 1 != 0);
                match (admitted.next(), admitted.next()) {
                    (None, _) => First::None,
                    (Some(row), None) if !probes_tests && (!is_probed || rows[row as usize].has_method) => {
                        First::Only(row)
                    }
                    (Some(row), _) => First::Leading(row),
                }
            };
            firsts.push(std::array::from_fn(|class| Packed::new(first(class))));
            firsts.len() as u32 - 1
        });
        Self {
            probes_only_methods: !tests.contains(&true),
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
    /// it gives the first candidate too.
    #[inline]
    pub(crate) fn find(&self, cx: &RequestContext<'_>, bounds: &mut Bounds) -> (Found, Option<First>) {
        let found = self.index.walk(cx.unmatched, bounds);
        (found, self.firsts.get(found.label()).map(|firsts| firsts[cx.class.number()].get()))
    }

    /// The candidate rows from number `from` on that let this class of method pass.
    #[inline]
    pub(crate) fn candidates(&self, found: Found, from: usize, class: MethodClass) -> impl Iterator<Item = usize> {
        let all = self.index.candidates(found);
        let later =
            all[all.partition_point(|&number| (number as usize) < from)..].iter().map(|&number| number as usize);
        later.take_while(|&row| row < self.rows.len()).filter(move |&row| self.classes[row] >> class.number() & 1 != 0)
    }

    /// Visits the candidate probes at these positions, in order.
    #[inline(always)]
    pub(crate) fn each_probe<'b>(&'b self, found: Found, positions: Range<usize>, visit: impl FnMut(&'b Probe)) {
        let all = self.index.candidates(found);
        let groups =
            &all[all.len() - all.iter().rev().take_while(|&&number| number as usize >= self.rows.len()).count()..];
        let members = |&group: &u32| &self.groups[group as usize - self.rows.len()][..];
        let mut merged;
        let numbers = match groups {
            [] => return,
            [group] => members(group),
            _ => {
                merged = groups.iter().flat_map(members).copied().collect::<SmallVec<[u32; 16]>>();
                merged.sort_unstable();
                &merged
            }
        };
        let probes = numbers.iter().map(|&number| &self.probes[number as usize]);
        probes.filter(|probe| positions.contains(&probe.position)).for_each(visit);
    }
}
