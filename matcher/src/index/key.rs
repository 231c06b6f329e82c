//! Turns a piece of a path into two words that can be hashed and compared without a loop.

use super::scan::{MARGIN, WINDOW, Window};

/// Below this length a key stands for its piece exactly. A longer piece must be compared in full.
pub(super) const EXACT_BELOW: usize = 16;

/// A piece's first eight bytes, and those of its last eight that come after them.
///
/// The other bytes are 0xFF, which UTF-8 never holds, so a short piece's key shows its length too.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Key {
    head: u64,
    tail: u64,
}

/// For each length, the bytes of the head and of the tail that are filled with 0xFF.
static FILLS: [[u64; WINDOW]; 2] = {
    let mut fills = [[0; WINDOW]; 2];
    let mut len = 0;
    while len < EXACT_BELOW {
        fills[0][len] = if len < 8 { u64::MAX << (8 * len) } else { 0 };
        fills[1][len] = if len < 8 { u64::MAX } else { u64::MAX >> (8 * (len - 8)) };
        len += 1;
    }
    fills
};

#[inline(always)]
fn word(bytes: &[u8], at: usize) -> u64 {
    u64::from_le_bytes(bytes[at..].first_chunk().copied().unwrap_or_default())
}

impl Key {
    /// The key of the piece from `start` to `end` in a window. Both are below [`WINDOW`].
    #[inline(always)]
    pub(super) fn at(window: &Window, start: usize, end: usize) -> Self {
        let (start, end) = (start % WINDOW, end % WINDOW);
        let len = end.wrapping_sub(start) % WINDOW;
        Self { head: word(window, MARGIN + start) | FILLS[0][len], tail: word(window, end) | FILLS[1][len] }
    }

    pub(super) fn of(piece: &[u8]) -> Self {
        let len = piece.len().min(EXACT_BELOW);
        if len < 8 {
            let head = piece.iter().rfold(u64::MAX, |head, &byte| head << 8 | u64::from(byte));
            return Self { head, tail: u64::MAX };
        }
        Self { head: word(piece, 0), tail: word(piece, piece.len() - 8) | FILLS[1][len] }
    }

    /// A key that no piece has: it goes on after its first byte has said that it is empty.
    pub(super) const VACANT: Self = Self { head: 0xff, tail: 0 };

    /// The key as one word, to be multiplied by a state's own factor.
    #[inline(always)]
    pub(super) fn folded(self) -> u64 {
        self.head.wrapping_mul(8).wrapping_add(self.tail)
    }

    #[inline(always)]
    pub(super) fn is(self, other: Self) -> bool {
        (self.head ^ other.head) | (self.tail ^ other.tail) == 0
    }
}

#[inline]
pub(super) fn mix(a: u64, b: u64) -> u64 {
    let product = u128::from(a ^ 0x243f_6a88_85a3_08d3) * u128::from(b ^ 0x9e37_79b9_7f4a_7c15);
    product as u64 ^ (product >> 64) as u64
}

/// Hashes all of `text`, for pieces that their keys do not tell apart.
pub(super) fn full_hash(seed: u32, text: &[u8]) -> u64 {
    let ((words, _), Key { head, tail }) = (text.as_chunks(), Key::of(text));
    words.iter().fold(mix(head ^ u64::from(seed), tail), |hash, &word| mix(hash, u64::from_le_bytes(word)))
}
