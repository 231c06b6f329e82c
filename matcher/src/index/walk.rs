//! The walk of one path through the automaton.

use super::key::{self, Key, SHORT, Words};
use super::scan::{self, BLOCK, Marks};
use super::tables::{Found, Index, Slot, State, Stem, text_at};
use crate::text::escape;
use core::hint::cold_path;
use core::ops::Range;
use smallvec::SmallVec;

/// The most pieces whose boundaries a walk records.
pub(crate) const MAX_PIECES: usize = 30;
const ENTRIES: usize = MAX_PIECES + 2;

/// Room for a decoded piece.
type Buffer = SmallVec<[u8; 8 * BLOCK]>;

/// Where the pieces of a path start and end.
#[derive(Clone, Debug, Default)]
#[repr(align(16))]
pub struct Bounds {
    /// The start of each piece; one less is the end of the piece before it. The last entry says
    /// whether the path may hold an escape.
    pub(crate) starts: [u16; ENTRIES],
}

impl Bounds {
    #[inline]
    pub(crate) fn span(&self, piece: usize) -> Range<usize> {
        let start = |piece: usize| usize::from(self.starts[piece % ENTRIES]);
        start(piece)..start(piece + 1).wrapping_sub(1)
    }

    #[inline]
    pub(crate) fn is_escaped(&self) -> bool {
        self.starts[ENTRIES - 1] != 0
    }

    #[inline]
    pub(crate) fn set_escaped(&mut self) {
        self.starts[ENTRIES - 1] = 1;
    }
}

/// How far a walk has come.
#[derive(Clone, Copy)]
struct Cursor {
    state: State,
    /// Where in the path the next piece starts.
    start: usize,
    pieces: usize,
}

impl Cursor {
    #[inline(always)]
    fn advance(&mut self, state: State, start: usize, bounds: &mut Bounds) {
        *self = Self { state, start, pieces: self.pieces + 1 };
        bounds.starts[self.pieces % ENTRIES] = start as u16;
    }
}

impl Index {
    /// Walks `path`, and records where its pieces are in fresh `bounds`.
    #[inline]
    pub fn walk(&self, path: &str, bounds: &mut Bounds) -> Found {
        let path = path.as_bytes();
        bounds.starts[1] = 1;
        if !path.starts_with(b"/") {
            return self.walk_blocks::<false>(Cursor { state: self.start, start: 0, pieces: 0 }, path, bounds);
        }
        if path.len() < BLOCK { self.walk_short(path, bounds) } else { self.walk_long(path, bounds) }
    }

    /// The place after the leading slash, or after the stem.
    #[inline(always)]
    fn after_root(&self, path: &[u8], bounds: &mut Bounds) -> Cursor {
        match &self.stem {
            Some(Stem { run, starts }) if starts_with(path, &run.text) => {
                bounds.starts[..starts.len()].copy_from_slice(starts);
                Cursor { state: run.to, start: run.text.len(), pieces: run.ends.len() }
            }
            _ => Cursor { state: self.rooted, start: 1, pieces: 1 },
        }
    }

    #[inline(never)]
    fn walk_long(&self, path: &[u8], bounds: &mut Bounds) -> Found {
        self.walk_blocks::<false>(self.after_root(path, bounds), path, bounds)
    }

    /// Most paths fit one block. That case is here alone, so that its variables stay in registers.
    #[inline(never)]
    fn walk_short(&self, path: &[u8], bounds: &mut Bounds) -> Found {
        let mut cursor = self.after_root(path, bounds);
        let Marks { positions, has_percent: false } = scan::marks(path, b'/') else {
            return self.walk_blocks::<true>(cursor, path, bounds);
        };
        let (words, mut ends) = (Words::of(path), positions >> cursor.start << cursor.start | 1 << path.len());
        while ends != 0 {
            let end = ends.trailing_zeros() as usize;
            ends &= ends - 1;
            let mut next = follow(&self.slots, cursor.state, words, cursor.start, end);
            if next.has(State::IN_DOUBT) {
                next = self.step_in_doubt(cursor.state, &path[cursor.start..end]);
            }
            cursor.advance(next, end + 1, bounds);
        }
        cursor.state.found(cursor.pieces <= MAX_PIECES)
    }

    /// Walks any path. At the first block with a percent sign, it starts looking for escapes.
    #[inline(never)]
    fn walk_blocks<const ESCAPED: bool>(&self, mut cursor: Cursor, path: &[u8], bounds: &mut Bounds) -> Found {
        if ESCAPED {
            bounds.set_escaped();
        }
        let (words, mut offset) = (Words::of(path), cursor.start);
        // Just past the last percent sign in the blocks before this one.
        let mut escapes_end = 0;
        'blocks: while let Some(rest) = path.get(offset..) {
            if cursor.state.has(State::HAS_RUN) && self.take_run(&mut cursor, path, bounds) {
                offset = cursor.start;
                continue;
            }
            let block = &rest[..rest.len().min(BLOCK)];
            let Marks { positions, has_percent } = scan::marks(block, b'/');
            if has_percent && !ESCAPED {
                return self.walk_blocks::<true>(cursor, path, bounds);
            }
            let percents = if ESCAPED { scan::marks(block, b'%').positions } else { 0 };
            let percents_end = |bits: u64| if bits == 0 { 0 } else { offset + BLOCK - bits.leading_zeros() as usize };
            let mut ends = positions | u64::from(block.len() < BLOCK) << (block.len() % BLOCK);
            while ends != 0 {
                let (start, end) = (cursor.start, offset + ends.trailing_zeros() as usize);
                let mut next = follow(&self.slots, cursor.state, words, start, end);
                if ESCAPED
                    && escapes_end.max(percents_end(percents & (ends - 1) & !ends)) > start
                    && cursor.state.has(State::READS_TEXT)
                {
                    next = self.step_escaped(cursor.state, &path[start..end]);
                } else if next.has(State::IN_DOUBT | State::HAS_RUN) {
                    cold_path();
                    if next.has(State::IN_DOUBT) {
                        next = self.step_in_doubt(cursor.state, &path[start..end]);
                    } else {
                        cursor.advance(next, end + 1, bounds);
                        offset = end + 1;
                        continue 'blocks;
                    }
                }
                ends &= ends - 1;
                cursor.advance(next, end + 1, bounds);
            }
            escapes_end = escapes_end.max(percents_end(percents));
            offset += BLOCK;
        }
        cursor.state.found(cursor.pieces <= MAX_PIECES && path.len() < usize::from(u16::MAX))
    }

    /// Takes the state's run if the path goes on with its very bytes.
    #[inline]
    fn take_run(&self, cursor: &mut Cursor, path: &[u8], bounds: &mut Bounds) -> bool {
        let rest = path.get(cursor.start..).unwrap_or_default();
        let run = self.details_of(cursor.state.base()).run.as_ref().filter(|run| rest.starts_with(&run.text));
        let start = cursor.start;
        run.inspect(|run| run.ends.iter().for_each(|end| cursor.advance(run.to, start + end, bounds))).is_some()
    }

    #[cold]
    #[inline(never)]
    fn step_in_doubt(&self, state: State, piece: &[u8]) -> State {
        self.step(state, piece)
    }

    /// The state after `piece`, which is decoded already.
    #[inline]
    pub(super) fn step(&self, state: State, piece: &[u8]) -> State {
        let key = Key::of(piece);
        let position = state.slot(key);
        let slot = &self.slots[position];
        let (hit, miss) = (slot.hit, slot.miss);
        if slot.key == key && (!hit.has(State::IN_DOUBT) || text_at(&self.text, &self.literals[position]) == piece) {
            return hit;
        }
        if miss.has(State::IN_DOUBT) { self.step_by_spills(state.base(), piece).unwrap_or(miss) } else { miss }
    }

    fn step_by_spills(&self, from: u32, piece: &[u8]) -> Option<State> {
        let spilled = |text: &[u8], is_prefix: bool| {
            let spill = self.spills.find(key::full_hash(from, text), |spill| {
                (spill.from, spill.is_prefix) == (from, is_prefix) && text_at(&self.text, &spill.text) == text
            });
            spill.map(|spill| spill.to)
        };
        let lengths = || self.details_of(from).prefix_lengths.iter();
        spilled(piece, false).or_else(|| lengths().find_map(|&len| spilled(piece.get(..len)?, true)))
    }

    #[inline(never)]
    fn step_escaped(&self, state: State, piece: &[u8]) -> State {
        // What lies a whole character beyond the longest literal changes nothing. A byte takes three to escape.
        let piece = &piece[..piece.len().min(3 * (self.longest + 5))];
        let mut decoded = Buffer::from_slice(piece);
        let len = escape::decode_in_place(&mut decoded);
        if decoded[..len].is_ascii() || core::str::from_utf8(&decoded[..len]).is_ok() {
            return self.step(state, &decoded[..len]);
        }
        let mut lossy = Buffer::new();
        for chunk in decoded[..len].utf8_chunks() {
            lossy.extend_from_slice(chunk.valid().as_bytes());
            lossy.extend_from_slice(if chunk.invalid().is_empty() { b"" } else { "\u{fffd}".as_bytes() });
        }
        self.step(state, &lossy)
    }
}

/// Compares a short `start` as two words, which may overlap.
#[inline(always)]
fn starts_with(path: &[u8], start: &[u8]) -> bool {
    let Some(path) = path.get(..start.len()) else { return false };
    match start.len() {
        8..=16 => (path.first_chunk::<8>(), path.last_chunk::<8>()) == (start.first_chunk(), start.last_chunk()),
        _ => path == start,
    }
}

/// The state after the piece from `start` to `end`, unless the edge is in doubt.
#[inline(always)]
fn follow(slots: &[Slot], state: State, words: Words<'_>, start: usize, end: usize) -> State {
    #[inline(always)]
    fn by_key<const LONG: bool>(slots: &[Slot], state: State, key: Key) -> State {
        let slot = &slots[state.slot(key)];
        if slot.key.is::<LONG>(key) {
            return slot.hit;
        }
        // A branch beats a conditional move here: when it is predicted, the next step need not wait
        // for the comparison.
        cold_path();
        slot.miss
    }
    // The state alone decides this branch, so a wrong guess comes to light a step earlier.
    if !state.has(State::READS_TEXT) && end != start {
        slots[state.base() as usize].miss
    } else if end - start < SHORT {
        by_key::<false>(slots, state, words.key::<false>(start, end))
    } else {
        by_key::<true>(slots, state, words.key::<true>(start, end))
    }
}
