//! Turns a piece of a path into a few words that can be hashed and compared without a loop.

/// Below this length a piece has no middle.
pub(super) const SHORT: usize = 16;
/// Below this length a key stands for its piece exactly. A longer piece must be compared in full.
pub(super) const EXACT_BELOW: usize = 32;

/// A piece's last eight bytes, those of its first eight that come before them, and 16 of those between.
///
/// Bytes that the piece is too short for are 0xFF, which UTF-8 never holds, so a key shows its
/// length too. The middle of a short piece is zero, and need not be compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Key {
    head: u64,
    tail: u64,
    middle: [u64; 2],
}

/// For each length, the bytes of the head, the tail and the middle that are filled with 0xFF.
const FILLS: &[[u64; EXACT_BELOW + 1]; 4] = &{
    const fn from_byte(count: usize) -> u64 {
        if count < 8 { u64::MAX << (8 * count) } else { 0 }
    }
    let mut fills = [[0; EXACT_BELOW + 1]; 4];
    let mut len = 0;
    while len < EXACT_BELOW {
        fills[0][len] = from_byte(len.saturating_sub(8));
        fills[1][len] = !from_byte(8usize.saturating_sub(len));
        fills[2][len] = from_byte(len.saturating_sub(16));
        fills[3][len] = from_byte(len.saturating_sub(24));
        len += 1;
    }
    fills
};

/// Text from which keys can be read with whole-word loads, right up to its edges.
#[derive(Clone, Copy)]
pub(super) struct Words<'text> {
    /// The text, or any eight bytes if it is shorter than that.
    bytes: &'text [u8],
    first: u64,
}

impl<'text> Words<'text> {
    #[inline(always)]
    pub(super) fn of(text: &'text [u8]) -> Self {
        let (bytes, first) = match text.first_chunk() {
            Some(&first) => (text, u64::from_le_bytes(first)),
            None => (&[0; 8][..], short_word(text)),
        };
        // Stated once here, it spares the loads their bounds checks.
        assert!(bytes.len() >= 8);
        Self { bytes, first }
    }

    /// The eight bytes from `start` on, or any eight if the text ends before them.
    #[inline(always)]
    fn starting(self, start: usize) -> u64 {
        self.ending((start as u32 as usize + 8).min(self.bytes.len()))
    }

    /// The eight bytes in front of `end`. Any that would lie before the text are arbitrary.
    #[inline(always)]
    fn ending(self, end: usize) -> u64 {
        match self.bytes[..end].last_chunk() {
            Some(&word) => u64::from_le_bytes(word),
            None => self.first.rotate_right(8 * end as u32),
        }
    }

    /// The key of the piece from `start` to `end`. `LONG` says whether it has a middle.
    #[inline(always)]
    pub(super) fn key<const LONG: bool>(self, start: usize, end: usize) -> Key {
        let (len, head, tail) = ((end - start).min(EXACT_BELOW), self.starting(start), self.ending(end));
        if LONG {
            let middle = [self.starting(start + 8) | FILLS[2][len], self.starting(start + 16) | FILLS[3][len]];
            Key { head, tail, middle }
        } else {
            Key { head: head | FILLS[0][len], tail: tail | FILLS[1][len], middle: [0; 2] }
        }
    }
}

/// Text of fewer than eight bytes as one word, filled with zeros.
#[inline(always)]
pub(super) fn short_word(text: &[u8]) -> u64 {
    match (text.first_chunk(), text.last_chunk()) {
        (Some(&first), Some(&last)) => {
            u64::from(u32::from_le_bytes(first)) | u64::from(u32::from_le_bytes(last)) << (8 * (text.len() - 4))
        }
        _ => text.iter().rfold(0, |word, &byte| word << 8 | u64::from(byte)),
    }
}

impl Key {
    /// A key that no piece has: it has a head, though its tail says that it is short of eight bytes.
    pub(super) const VACANT: Self = Self { head: 0, tail: 0xff, middle: [0; 2] };

    #[inline]
    pub(super) fn of(piece: &[u8]) -> Self {
        let (words, len) = (Words::of(piece), piece.len());
        if len < SHORT { words.key::<false>(0, len) } else { words.key::<true>(0, len) }
    }

    /// The key as one word, to be multiplied by a state's own factor.
    #[inline(always)]
    pub(super) fn folded(self) -> u64 {
        let middle = self.middle[0].rotate_left(21) ^ self.middle[1].rotate_left(43);
        self.head.wrapping_mul(8).wrapping_add(self.tail.rotate_left(32)) ^ middle
    }

    /// Compares with the key of a piece that is `LONG` or not.
    #[inline(always)]
    pub(super) fn is<const LONG: bool>(&self, other: Self) -> bool {
        let middle = if LONG { (self.middle[0] ^ other.middle[0]) | (self.middle[1] ^ other.middle[1]) } else { 0 };
        (self.head ^ other.head) | (self.tail ^ other.tail) | middle == 0
    }
}

#[inline]
pub(super) fn mix(a: u64, b: u64) -> u64 {
    let product = u128::from(a ^ 0x243f_6a88_85a3_08d3) * u128::from(b ^ 0x9e37_79b9_7f4a_7c15);
    product as u64 ^ (product >> 64) as u64
}

/// Hashes all of `text`, for pieces that their keys do not tell apart.
pub(super) fn full_hash(seed: u32, text: &[u8]) -> u64 {
    let ((words, _), Key { head, tail, .. }) = (text.as_chunks(), Key::of(text));
    words.iter().fold(mix(head ^ u64::from(seed), tail), |hash, &word| mix(hash, u64::from_le_bytes(word)))
}
