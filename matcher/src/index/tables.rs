//! The automaton's tables.
//!
//! Each state owns a run of slots, which is a hash table of its literal edges. A slot fills one
//! cache line, and holds the whole of both next states: that for a hit and that for a miss. So a
//! step reads one line, and takes no branch that depends on the path.

use super::key::Key;
use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;
use hashbrown::HashTable;

/// A state, as each edge that leads to it holds it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct State {
    /// A key times this, shifted right, picks one of the slots from `base` on.
    pub(super) factor: u64,
    pub(super) base: u32,
    /// What a walk that ends here has found.
    pub(super) found: Found,
    pub(super) shift: u8,
    /// Whether the edge is in doubt: a hit on a long literal, or a miss where there are spills.
    pub(super) in_doubt: bool,
    /// Whether the text of the next piece matters, beyond being empty or not.
    pub(super) reads_text: bool,
}

impl State {
    #[inline(always)]
    pub(super) fn slot(&self, key: Key) -> usize {
        self.base as usize + key.folded().wrapping_mul(self.factor).wrapping_shr(self.shift.into()) as usize
    }
}

#[derive(Clone, Copy, Debug)]
#[repr(C, align(64))]
pub(super) struct Slot {
    pub(super) key: Key,
    pub(super) hit: State,
    pub(super) miss: State,
}

/// An edge that has no slot: a prefix, or a literal whose slot was taken.
#[derive(Clone, Debug)]
pub(super) struct Spill {
    /// The number of the state that it leaves.
    pub(super) from: u32,
    pub(super) to: State,
    pub(super) text: Range<u32>,
    pub(super) is_prefix: bool,
}

/// What is seldom needed of a state.
#[derive(Clone, Debug, Default)]
pub(super) struct Details {
    pub(super) candidates: Range<u32>,
    /// The lengths of the state's prefix edges, longest first.
    pub(super) prefix_lengths: Box<[usize]>,
}

/// An automaton over the pieces of a path.
#[derive(Clone, Debug, Default)]
pub struct Index {
    pub(super) slots: Vec<Slot>,
    /// The literal of each slot.
    pub(super) literals: Vec<Range<u32>>,
    pub(super) details: Vec<Details>,
    pub(super) candidates: Vec<u32>,
    pub(super) spills: HashTable<Spill>,
    pub(super) text: String,
    pub(super) start: State,
    /// The state after the empty piece in front of a leading slash.
    pub(super) rooted: State,
}

impl Index {
    /// The rows that may match, in order.
    #[inline]
    pub fn candidates(&self, found: Found) -> &[u32] {
        let Range { start, end } = self.details[found.state as usize].candidates;
        &self.candidates[start as usize..end as usize]
    }
}

pub(super) fn text_at<'t>(text: &'t str, span: &Range<u32>) -> &'t [u8] {
    &text.as_bytes()[span.start as usize..span.end as usize]
}

/// The end of a walk.
#[derive(Clone, Copy, Debug, Default)]
pub struct Found {
    /// The first candidate, or [`Found::UNKNOWN`] or [`Found::NONE`].
    pub(super) first: u32,
    pub(super) state: u32,
}

impl Found {
    /// There is no candidate.
    pub(super) const NONE: u32 = u32::MAX;
    /// There may be candidates, but their literals or bounds have not been established.
    pub(super) const UNKNOWN: u32 = u32::MAX - 1;

    /// The first candidate, if each candidate's pattern fits the path and the bounds are complete.
    /// Otherwise it is a number that no row has.
    #[inline]
    pub fn first_exact(self) -> usize {
        self.first as usize
    }

    /// Whether it is certain that there is no candidate.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.first == Self::NONE
    }
}
