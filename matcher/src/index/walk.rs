//! The automaton's tables, and the walk of one path through them.
//!
//! Each state owns a run of slots, which is a hash table of its literal edges. Every slot names
//! both the next state for a hit and the one for a miss, so a step is one load and no branch.

use super::key::{self, Key};
use super::scan::{self, BLOCK, LANES};
use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::hint::select_unpredictable;
use core::ops::Range;
use hashbrown::HashTable;
use smallvec::SmallVec;

/// The most pieces whose boundaries a walk records.
pub(crate) const MAX_PIECES: usize = 31;

/// A state: where its slots start, how many there are, and which bits of a hash pick one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct State(u32);

impl State {
    pub(super) const MAX_SLOTS: usize = 1 << 22;
    pub(super) const MAX_BITS: u32 = 15;

    pub(super) fn new(base: usize, bits: u32, rotation: u32) -> Self {
        Self((base as u32) << 10 | bits << 6 | rotation)
    }

    #[inline(always)]
    pub(super) fn base(self) -> usize {
        (self.0 >> 10) as usize
    }

    #[inline(always)]
    pub(super) fn slot(self, hash: u64) -> usize {
        self.base() + (hash.rotate_right(self.0) as usize & ((1 << (self.0 >> 6 & 15)) - 1))
    }
}

#[derive(Clone, Copy, Debug, Default)]
#[repr(align(32))]
pub(super) struct Slot {
    pub(super) head: u64,
    pub(super) tail: u64,
    pub(super) hit: State,
    pub(super) miss: State,
    /// Where the literal starts in the index's text.
    pub(super) text: u32,
    pub(super) len: u16,
    /// Whether a hit must be confirmed by the middle of the literal.
    pub(super) check_hit: bool,
    /// Whether a miss must go on to the spilled literals and the prefixes.
    pub(super) check_miss: bool,
}

/// An edge that has no slot: a prefix, or a literal whose slot was taken.
#[derive(Clone, Debug)]
pub(super) struct Spill {
    pub(super) from: State,
    pub(super) to: State,
    pub(super) text: Range<u32>,
    pub(super) is_prefix: bool,
}

/// What a walk that ends in a state has found.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Accept {
    /// The first candidate, or [`Found::UNKNOWN`] or [`Found::NONE`].
    pub(super) first: u32,
    pub(super) details: u32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Details {
    pub(super) candidates: Range<u32>,
    /// The lengths of the state's prefix edges, longest first.
    pub(super) prefix_lengths: Box<[usize]>,
    pub(super) has_text_edges: bool,
}

/// An automaton over the pieces of a path.
#[derive(Clone, Debug, Default)]
pub struct Index {
    pub(super) slots: Vec<Slot>,
    /// Indexed like the slots; only the entry at a state's base counts.
    pub(super) accepts: Vec<Accept>,
    pub(super) details: Vec<Details>,
    pub(super) candidates: Vec<u32>,
    pub(super) spills: HashTable<Spill>,
    pub(super) text: String,
    pub(super) start: State,
    /// The state after the empty piece in front of a leading slash.
    pub(super) rooted: State,
}

/// Where the pieces of a path start and end.
#[derive(Clone, Debug)]
pub struct Bounds {
    /// The start of each piece. One less is the end of the piece before it.
    pub(crate) starts: [u16; MAX_PIECES + 1],
    /// Whether the path may hold an escape.
    pub(crate) escaped: bool,
}

impl Default for Bounds {
    #[inline]
    fn default() -> Self {
        Self { starts: [0; MAX_PIECES + 1], escaped: false }
    }
}

impl Bounds {
    #[inline]
    pub(crate) fn span(&self, piece: usize) -> Range<usize> {
        let start = |piece: usize| usize::from(self.starts[piece % (MAX_PIECES + 1)]);
        start(piece)..start(piece + 1).wrapping_sub(1)
    }
}

/// The end of a walk.
#[derive(Clone, Copy, Debug)]
pub struct Found {
    first: u32,
    details: u32,
}

impl Found {
    /// There is no candidate.
    pub(super) const NONE: u32 = u32::MAX;
    /// There may be candidates, but their literals or bounds have not been established.
    pub(super) const UNKNOWN: u32 = u32::MAX - 1;

    /// The first candidate if the result is exact; otherwise a number that no row has.
    #[inline]
    pub fn first_exact(self) -> usize {
        self.first as usize
    }

    /// Whether each candidate's pattern fits the path, and the bounds are complete.
    #[inline]
    pub fn is_exact(self) -> bool {
        self.first != Self::UNKNOWN
    }

    /// Whether it is certain that there is no candidate.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.first == Self::NONE
    }
}

impl Index {
    /// Walks `path`, and records where its pieces are.
    #[inline]
    pub fn walk(&self, path: &str, bounds: &mut Bounds) -> Found {
        let (mut bytes, len) = (path.as_bytes(), path.len());
        let padded;
        if len < LANES {
            padded = scan::pad(bytes);
            bytes = &padded;
        }
        let scan::Block { mut slashes, mut escaped } = scan::block(bytes, 0);
        let rooted = slashes & 1;
        slashes ^= rooted;
        let mut state = select_unpredictable(rooted != 0, self.rooted, self.start);
        let (mut start, mut pieces, mut block) = (rooted as usize, rooted as usize, 0);
        bounds.starts[1] = 1;
        loop {
            let is_last = len - block < BLOCK;
            slashes |= u64::from(is_last) << ((len - block) % BLOCK);
            while slashes != 0 {
                let end = block + slashes.trailing_zeros() as usize;
                slashes &= slashes - 1;
                state = if escaped {
                    self.step_escaped(state, bytes, start, end)
                } else {
                    self.step(state, bytes, start, end)
                };
                start = end + 1;
                pieces += 1;
                bounds.starts[pieces % (MAX_PIECES + 1)] = start as u16;
            }
            if is_last {
                break;
            }
            block += BLOCK;
            let next = scan::block(bytes, block);
            slashes = next.slashes;
            escaped |= next.escaped;
        }
        bounds.escaped = escaped;
        let Accept { first, details } = self.accepts[state.base()];
        let recorded = (pieces <= MAX_PIECES) & (len < usize::from(u16::MAX));
        Found { first: if recorded { first } else { Found::UNKNOWN }, details }
    }

    /// The rows that may match, in order.
    #[inline]
    pub fn candidates(&self, found: Found) -> &[u32] {
        let Range { start, end } = self.details[found.details as usize].candidates;
        &self.candidates[start as usize..end as usize]
    }

    #[inline(always)]
    fn step(&self, state: State, bytes: &[u8], start: usize, end: usize) -> State {
        let key = Key::at(bytes, start, end);
        let slot = &self.slots[state.slot(key.hash())];
        let is_hit = (slot.head ^ key.head) | (slot.tail ^ key.tail) | (usize::from(slot.len) ^ key.len) as u64 == 0;
        if select_unpredictable(is_hit, slot.check_hit, slot.check_miss) {
            return self.step_carefully(state, slot, is_hit, &bytes[start..end]);
        }
        select_unpredictable(is_hit, slot.hit, slot.miss)
    }

    #[inline(never)]
    fn step_carefully(&self, state: State, slot: &Slot, is_hit: bool, piece: &[u8]) -> State {
        if is_hit && self.text.as_bytes()[slot.text as usize..].starts_with(piece) {
            return slot.hit;
        }
        if !slot.check_miss {
            return slot.miss;
        }
        let spilled = |text: &[u8], is_prefix: bool| {
            let spill = self.spills.find(key::full_hash(state.base() as u32, text), |spill| {
                let Range { start, end } = spill.text;
                (spill.from, spill.is_prefix) == (state, is_prefix)
                    && &self.text.as_bytes()[start as usize..end as usize] == text
            });
            spill.map(|spill| spill.to)
        };
        spilled(piece, false)
            .or_else(|| self.details_of(state).prefix_lengths.iter().find_map(|&len| spilled(piece.get(..len)?, true)))
            .unwrap_or(slot.miss)
    }

    #[inline(never)]
    fn step_escaped(&self, state: State, bytes: &[u8], start: usize, end: usize) -> State {
        let piece = &bytes[start..end];
        if !self.details_of(state).has_text_edges || !piece.contains(&b'%') {
            return self.step(state, bytes, start, end);
        }
        let mut decoded: SmallVec<[u8; 128]> = percent_encoding::percent_decode(piece).collect();
        if let alloc::borrow::Cow::Owned(repaired) = String::from_utf8_lossy(&decoded) {
            decoded = repaired.into_bytes().into();
        }
        let len = decoded.len();
        decoded.extend_from_slice(&[0; 8]);
        self.step(state, &decoded, 0, len)
    }

    fn details_of(&self, state: State) -> &Details {
        &self.details[self.accepts[state.base()].details as usize]
    }

    /// The state after `piece`, which holds no escape.
    pub(super) fn after(&self, state: State, piece: &str) -> State {
        self.step(state, &[piece.as_bytes(), &[0; 8]].concat(), 0, piece.len())
    }
}
