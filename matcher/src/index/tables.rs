//! The automaton's tables.
//!
//! Each state owns a run of slots, which is a hash table of its literal edges. A slot fills one
//! cache line, and holds the whole of both next states: that for a hit and that for a miss. So a
//! step reads one line.

use super::key::Key;
use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;
use hashbrown::HashTable;

/// A state, as each edge that leads to it holds it. It fits two registers.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct State {
    /// A key times this, shifted right, picks one of the state's slots.
    factor: u64,
    /// From the lowest bit: six bits of shift, three flags, 23 bits for the number of the first slot,
    /// and the label of a walk that ends here.
    packed: u64,
}

impl State {
    /// The edge here is in doubt: a hit on a very long literal, or a miss where there are spills.
    pub(super) const IN_DOUBT: u64 = 1 << 6;
    /// A [`Run`] starts here.
    pub(super) const HAS_RUN: u64 = 1 << 7;
    /// The text of the next piece matters, beyond being empty or not.
    pub(super) const READS_TEXT: u64 = 1 << 8;
    pub(super) const MAX_SLOTS: usize = 1 << 23;

    /// A state at slot 0 with `1 << bits` slots. With one slot, the factor must be 0.
    pub(super) fn new(factor: u64, bits: u32) -> Self {
        Self { factor, packed: u64::from((64 - bits) % 64) }
    }

    pub(super) fn placed(self, base: usize, label: u32) -> Self {
        Self { packed: self.packed | (base as u64) << 9 | u64::from(label) << 32, ..self }
    }

    pub(super) fn with(self, flag: u64, on: bool) -> Self {
        Self { packed: if on { self.packed | flag } else { self.packed }, ..self }
    }

    #[inline(always)]
    pub(super) fn has(self, flags: u64) -> bool {
        self.packed & flags != 0
    }

    /// The number of the state's first slot, which also identifies it.
    #[inline(always)]
    pub(super) fn base(self) -> u32 {
        self.packed as u32 >> 9
    }

    /// What a walk that ends here has found, given whether its bounds are complete.
    #[inline(always)]
    pub(super) fn found(self, has_bounds: bool) -> Found {
        Found { label: if has_bounds { (self.packed >> 32) as u32 } else { Found::UNKNOWN }, state: self.base() }
    }

    #[inline(always)]
    pub(super) fn slot(self, key: Key) -> usize {
        self.base() as usize + key.folded().wrapping_mul(self.factor).wrapping_shr(self.packed as u32) as usize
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
    /// The base of the state that it leaves.
    pub(super) from: u32,
    pub(super) to: State,
    pub(super) text: Range<u32>,
    pub(super) is_prefix: bool,
}

/// A shortcut over several literal pieces in a row, where nothing else could match.
#[derive(Clone, Debug)]
pub(super) struct Run {
    /// The pieces, each with the slash after it.
    pub(super) text: Box<[u8]>,
    /// Where in the text each piece ends, after its slash.
    pub(super) ends: Box<[usize]>,
    pub(super) to: State,
}

impl Run {
    pub(super) fn new(pieces: &[&str], to: State) -> Self {
        let text: Box<[u8]> = pieces.iter().flat_map(|piece| piece.bytes().chain([b'/'])).collect();
        Self { ends: (1..=text.len()).filter(|&end| text[end - 1] == b'/').collect(), text, to }
    }
}

/// A run at the start of the path.
#[derive(Clone, Debug)]
pub(super) struct Stem {
    pub(super) run: Run,
    /// The bounds of its pieces, to be copied at once.
    pub(super) starts: [u16; Stem::MOST_PIECES + 1],
}

impl Stem {
    pub(super) const MOST_PIECES: usize = 7;

    /// Gives `None` if its bounds do not fit their type.
    pub(super) fn new(run: Run) -> Option<Self> {
        let mut starts = [0; Self::MOST_PIECES + 1];
        for (start, &end) in starts[1..].iter_mut().zip(&run.ends) {
            *start = end.try_into().ok()?;
        }
        Some(Self { run, starts })
    }
}

/// What is seldom needed of a state.
#[derive(Clone, Debug, Default)]
pub(super) struct Details {
    pub(super) candidates: Range<u32>,
    /// The lengths of the state's prefix edges, longest first.
    pub(super) prefix_lengths: Box<[usize]>,
    pub(super) run: Option<Run>,
}

/// An automaton over the pieces of a path.
#[derive(Clone, Debug, Default)]
pub struct Index {
    pub(super) slots: Vec<Slot>,
    /// The literal of each slot.
    pub(super) literals: Vec<Range<u32>>,
    /// For each slot, the position in `details` of the state that owns it.
    pub(super) owners: Vec<u32>,
    pub(super) details: Vec<Details>,
    pub(super) candidates: Vec<u32>,
    pub(super) spills: HashTable<Spill>,
    pub(super) text: String,
    /// The length of the longest literal or prefix.
    pub(super) longest: usize,
    pub(super) start: State,
    /// The state after the empty piece in front of a leading slash.
    pub(super) rooted: State,
    /// The literals with which every path that matches starts, such as `/api/v1/`, if there are at least two.
    pub(super) stem: Option<Stem>,
}

impl Index {
    /// The rows that may match, in order.
    #[inline]
    pub fn candidates(&self, found: Found) -> &[u32] {
        let Range { start, end } = self.details_of(found.state).candidates;
        &self.candidates[start as usize..end as usize]
    }

    #[inline]
    pub(super) fn details_of(&self, base: u32) -> &Details {
        &self.details[self.owners[base as usize] as usize]
    }
}

pub(super) fn text_at<'t>(text: &'t str, span: &Range<u32>) -> &'t [u8] {
    &text.as_bytes()[span.start as usize..span.end as usize]
}

/// The end of a walk.
#[derive(Clone, Copy, Debug, Default)]
pub struct Found {
    /// The label, or [`Found::UNKNOWN`] or [`Found::NONE`].
    pub(super) label: u32,
    /// The base of the last state.
    pub(super) state: u32,
}

impl Found {
    /// There is no candidate.
    pub(super) const NONE: u32 = u32::MAX;
    /// There may be candidates, but their literals or bounds have not been established.
    pub(super) const UNKNOWN: u32 = u32::MAX - 1;

    /// The label of the candidates, if each candidate's pattern fits the path and the bounds are complete.
    /// Otherwise it is larger than any label.
    #[inline]
    pub fn label(self) -> usize {
        self.label as usize
    }

    /// Whether it is certain that there is no candidate.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.label == Self::NONE
    }
}
