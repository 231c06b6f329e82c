//! Turns a piece of a path into two words that can be hashed and compared without a loop.

use super::scan::LANES;
use core::hint::select_unpredictable;

/// Up to this length a key stands for its piece exactly. A longer piece needs its middle compared.
pub(super) const EXACT: usize = 16;

/// A piece's first and last eight bytes, and its length.
#[derive(Clone, Copy)]
pub(super) struct Key {
    pub(super) head: u64,
    pub(super) tail: u64,
    pub(super) len: usize,
}

const MASKS: [u64; 9] = {
    let mut masks = [u64::MAX; 9];
    let mut len = 0;
    while len < 8 {
        masks[len] = (1 << (8 * len)) - 1;
        len += 1;
    }
    masks
};

#[inline(always)]
fn word(bytes: &[u8], at: usize) -> u64 {
    u64::from_le_bytes(bytes[at..].first_chunk().copied().unwrap_or_default())
}

#[inline(always)]
fn mix(a: u64, b: u64) -> u64 {
    let product = u128::from(a ^ 0x243f_6a88_85a3_08d3) * u128::from(b ^ 0x9e37_79b9_7f4a_7c15);
    product as u64 ^ (product >> 64) as u64
}

impl Key {
    /// The key of `bytes[start..end]`. `bytes` has at least eight bytes.
    #[inline(always)]
    pub(super) fn at(bytes: &[u8], start: usize, end: usize) -> Self {
        let (len, last) = (end - start, bytes.len() - 8);
        let from = start.min(last);
        let head = word(bytes, from).wrapping_shr(8 * (start - from) as u32) & MASKS[len.min(8)];
        let tail = select_unpredictable(len > 8, word(bytes, end.wrapping_sub(8).min(last)), 0);
        Self { head, tail, len }
    }

    pub(super) fn of(text: &[u8]) -> Self {
        if text.len() < LANES {
            Self::at(&super::scan::pad(text), 0, text.len())
        } else {
            Self::at(text, 0, text.len())
        }
    }

    #[inline(always)]
    pub(super) fn hash(self) -> u64 {
        mix(self.head, self.tail.wrapping_add(self.len as u64))
    }
}

/// Hashes all of `text`, for pieces that their keys do not tell apart.
pub(super) fn full_hash(seed: u32, text: &[u8]) -> u64 {
    let (words, _) = text.as_chunks();
    words.iter().fold(mix(Key::of(text).hash(), seed.into()), |hash, &word| mix(hash, u64::from_le_bytes(word)))
}
