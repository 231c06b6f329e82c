//! Finds bytes in a path with vector instructions.
//!
//! Text of any length is read as two runs of a fixed length, one from each end, which may overlap.

use super::key::short_word;
use wide::u8x16;

/// The most bytes of a path that are scanned at once.
pub(super) const BLOCK: usize = 64;

/// Where a byte is in a block, one bit a position, and whether the block has a percent sign.
#[derive(Clone, Copy)]
pub(super) struct Marks {
    pub(super) positions: u64,
    pub(super) has_percent: bool,
}

#[inline(always)]
fn is(lanes: u8x16, byte: u8) -> u8x16 {
    lanes.simd_eq(u8x16::splat(byte))
}

/// The first and the last `N` bytes.
#[inline(always)]
fn ends<const N: usize>(text: &[u8]) -> Option<[&[u8; N]; 2]> {
    Some([text.first_chunk()?, text.last_chunk()?])
}

/// Two short runs side by side in one vector, the second from its ninth byte on.
#[inline(always)]
fn side_by_side<const N: usize>([first, last]: [&[u8; N]; 2]) -> u8x16 {
    let mut lanes = [0; 16];
    lanes[..N].copy_from_slice(first);
    lanes[8..8 + N].copy_from_slice(last);
    u8x16::from_array(lanes)
}

/// Looks for `byte` in `block`, which has at most [`BLOCK`] bytes.
#[inline(always)]
pub(super) fn marks(block: &[u8], byte: u8) -> Marks {
    if let Some(runs) = ends::<16>(block) {
        return ends::<32>(block)
            .map_or_else(|| mark_runs(runs, block.len(), byte), |runs| mark_runs(runs, block.len(), byte));
    }
    let (lanes, second) = match ends::<8>(block) {
        Some(runs) => (side_by_side(runs), block.len() - 8),
        None => (side_by_side([&short_word(block).to_le_bytes(), &[0; 8]]), 0),
    };
    let both = u64::from(is(lanes, byte).to_bitmask());
    Marks { positions: both & 0xff | both >> 8 << second, has_percent: is(lanes, b'%').to_bitmask() != 0 }
}

#[inline(always)]
fn mark_runs<const N: usize>(runs: [&[u8; N]; 2], len: usize, byte: u8) -> Marks {
    let (mut found, mut percents) = ([0; 2], u8x16::splat(0));
    for (run, found) in runs.into_iter().zip(&mut found) {
        for (number, &lanes) in run.as_chunks().0.iter().enumerate() {
            *found |= is(u8x16::from_array(lanes), byte).to_bitmask() << (16 * number);
            percents |= is(u8x16::from_array(lanes), b'%');
        }
    }
    Marks { positions: u64::from(found[0]) | u64::from(found[1]) << (len - N), has_percent: percents.to_bitmask() != 0 }
}

/// Whether `path` may hold an escape or a dot segment. If not, it has neither a `%` nor a `/.`.
#[inline]
pub fn may_need_normalizing(path: &str) -> bool {
    // Each byte but the first is looked at together with the one in front of it.
    let [first, after @ ..] = path.as_bytes() else { return false };
    let before = &path.as_bytes()[..after.len()];
    let suspects = |before, after| is(after, b'%') | is(before, b'/') & is(after, b'.');
    let vector = |lanes: &[u8; 16]| u8x16::from_array(*lanes);
    let found = if let (Some(last_before), Some(last_after)) = (before.last_chunk(), after.last_chunk()) {
        let whole = before.as_chunks().0.iter().zip(after.as_chunks().0);
        let last = suspects(vector(last_before), vector(last_after));
        whole.fold(last, |found, (before, after)| found | suspects(vector(before), vector(after)))
    } else if let (Some(before), Some(after)) = (ends::<8>(before), ends::<8>(after)) {
        suspects(side_by_side(before), side_by_side(after))
    } else if let (Some(before), Some(after)) = (ends::<4>(before), ends::<4>(after)) {
        suspects(side_by_side(before), side_by_side(after))
    } else {
        return path.bytes().any(|byte| byte == b'%' || byte == b'.');
    };
    found.to_bitmask() != 0 || *first == b'%'
}
