//! The walk of one path through the automaton.

use super::key::{self, Key};
use super::scan::{self, MARGIN, Marks, WINDOW, Window};
use super::tables::{Found, Index, State, text_at};
use crate::text::escape;
use alloc::string::String;
use core::hint::select_unpredictable;
use core::ops::Range;
use smallvec::SmallVec;

/// The most pieces whose boundaries a walk records.
pub(crate) const MAX_PIECES: usize = 31;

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

/// How far a walk has come.
struct Cursor<'index> {
    state: &'index State,
    /// Where in the path the next piece starts.
    offset: usize,
    pieces: usize,
}

impl Index {
    /// Walks `path`, and records where its pieces are.
    ///
    /// Nearly every path starts with a slash, fits one window and has no escape. That case is here
    /// with nothing else, so that it keeps all its variables in registers.
    #[inline(never)]
    pub fn walk(&self, path: &str, bounds: &mut Bounds) -> Found {
        let [b'/', text @ ..] = path.as_bytes() else { return self.walk_any(path.as_bytes(), bounds) };
        if text.len() >= WINDOW {
            return self.walk_any(path.as_bytes(), bounds);
        }
        let mut window = [0; _];
        let Marks { slashes, has_percent: false } = scan::load(text, &mut window) else {
            return self.walk_any(path.as_bytes(), bounds);
        };
        bounds.starts[1] = 1;
        let cursor = Cursor { state: &self.rooted, offset: 1, pieces: 1 };
        self.walk_window::<false>(cursor, &window, slashes | 1 << text.len(), bounds).found()
    }

    #[inline(never)]
    fn walk_any(&self, path: &[u8], bounds: &mut Bounds) -> Found {
        bounds.starts[1] = 1;
        let mut cursor = match path {
            [b'/', ..] => Cursor { state: &self.rooted, offset: 1, pieces: 1 },
            _ => Cursor { state: &self.start, offset: 0, pieces: 0 },
        };
        let mut window = [0; _];
        while let Some(rest) = path.get(cursor.offset..) {
            let Marks { slashes, has_percent } = scan::load(&rest[..rest.len().min(WINDOW)], &mut window);
            let ends = if rest.len() < WINDOW { slashes | 1 << rest.len() } else { slashes };
            bounds.escaped |= has_percent;
            cursor = match (ends, has_percent) {
                (0, _) => self.walk_long_piece(cursor, rest, bounds),
                (_, false) => self.walk_window::<false>(cursor, &window, ends, bounds),
                (_, true) => self.walk_window::<true>(cursor, &window, ends, bounds),
            };
        }
        if path.len() < usize::from(u16::MAX) {
            cursor.found()
        } else {
            Found { first: Found::UNKNOWN, ..cursor.found() }
        }
    }

    /// Steps over the pieces of a window that end at the bits of `ends`, of which there is at least one.
    #[inline(always)]
    fn walk_window<'index, const ESCAPED: bool>(
        &'index self,
        Cursor { mut state, offset, mut pieces }: Cursor<'index>,
        window: &Window,
        mut ends: u64,
        bounds: &mut Bounds,
    ) -> Cursor<'index> {
        let (slots, mut start) = (&self.slots[..], 0);
        let percents = if ESCAPED { scan::percents(window) } else { 0 };
        while ends != 0 {
            let end = ends.trailing_zeros() as usize;
            ends &= ends - 1;
            let key = Key::at(window, start, end);
            let slot = &slots[state.slot(key)];
            let next = select_unpredictable(slot.key.is(key), &slot.hit, &slot.miss);
            state = if ESCAPED && state.reads_text & (percents & ((1 << end) - (1 << start)) != 0) {
                self.step_escaped(state, &window[MARGIN + start..MARGIN + end])
            } else if next.in_doubt {
                self.step_in_window(state, window, start, end)
            } else {
                next
            };
            start = end + 1;
            pieces += 1;
            bounds.starts[pieces % (MAX_PIECES + 1)] = (offset + start) as u16;
        }
        Cursor { state, offset: offset + start, pieces }
    }

    #[cold]
    fn walk_long_piece<'index>(
        &'index self,
        cursor: Cursor<'index>,
        rest: &[u8],
        bounds: &mut Bounds,
    ) -> Cursor<'index> {
        let piece = rest.split(|&byte| byte == b'/').next().unwrap_or_default();
        let (offset, pieces) = (cursor.offset + piece.len() + 1, cursor.pieces + 1);
        bounds.starts[pieces % (MAX_PIECES + 1)] = offset as u16;
        let escaped = piece.contains(&b'%');
        bounds.escaped |= escaped;
        let decodes = escaped && cursor.state.reads_text;
        let state = if decodes { self.step_escaped(cursor.state, piece) } else { self.step(cursor.state, piece) };
        Cursor { state, offset, pieces }
    }

    #[cold]
    #[inline(never)]
    fn step_in_window(&self, state: &State, window: &Window, start: usize, end: usize) -> &State {
        self.step(state, &window[MARGIN + start..MARGIN + end])
    }

    /// The state after `piece`, which is decoded already.
    #[inline]
    pub(super) fn step(&self, state: &State, piece: &[u8]) -> &State {
        let key = Key::of(piece);
        let position = state.slot(key);
        let slot = &self.slots[position];
        if slot.key.is(key) && (!slot.hit.in_doubt || text_at(&self.text, &self.literals[position]) == piece) {
            return &slot.hit;
        }
        if slot.miss.in_doubt {
            self.step_by_spills(state.found.state, piece).unwrap_or(&slot.miss)
        } else {
            &slot.miss
        }
    }

    fn step_by_spills(&self, from: u32, piece: &[u8]) -> Option<&State> {
        let spilled = |text: &[u8], is_prefix: bool| {
            let spill = self.spills.find(key::full_hash(from, text), |spill| {
                (spill.from, spill.is_prefix) == (from, is_prefix) && text_at(&self.text, &spill.text) == text
            });
            spill.map(|spill| &spill.to)
        };
        let lengths = || self.details[from as usize].prefix_lengths.iter();
        spilled(piece, false).or_else(|| lengths().find_map(|&len| spilled(piece.get(..len)?, true)))
    }

    #[inline(never)]
    fn step_escaped(&self, state: &State, piece: &[u8]) -> &State {
        let mut decoded = SmallVec::<[u8; 2 * WINDOW]>::from_slice(piece);
        let len = escape::decode_in_place(&mut decoded);
        match &decoded[..len] {
            ascii if ascii.is_ascii() => self.step(state, ascii),
            other => self.step(state, String::from_utf8_lossy(other).as_bytes()),
        }
    }
}

impl Cursor<'_> {
    #[inline]
    fn found(&self) -> Found {
        if self.pieces <= MAX_PIECES { self.state.found } else { Found { first: Found::UNKNOWN, ..self.state.found } }
    }
}
