//! Finds bytes in a path with vector instructions.

use wide::u8x16;

/// The bytes that one [`Block`] covers.
pub(super) const BLOCK: usize = 64;
/// The least length of a path that can be scanned where it is.
pub(super) const LANES: usize = 16;

/// Where a block's slashes are, one bit a byte, and whether it may hold an escape.
pub(super) struct Block {
    pub(super) slashes: u64,
    pub(super) escaped: bool,
}

#[inline(always)]
fn lanes(bytes: &[u8], at: usize) -> u8x16 {
    u8x16::from_array(bytes[at..].first_chunk().copied().unwrap_or_default())
}

#[inline(always)]
fn is(lanes: u8x16, byte: u8) -> u8x16 {
    lanes.simd_eq(u8x16::splat(byte))
}

/// Copies a path that is shorter than [`LANES`] in front of zeros.
#[inline(always)]
pub(super) fn pad(path: &[u8]) -> [u8; LANES] {
    let len = path.len();
    let word = if let (Some(&first), Some(&last)) = (path.first_chunk(), path.last_chunk()) {
        u128::from(u64::from_le_bytes(first)) | u128::from(u64::from_le_bytes(last)) << (8 * (len - 8))
    } else if let (Some(&first), Some(&last)) = (path.first_chunk(), path.last_chunk()) {
        u128::from(u64::from(u32::from_le_bytes(first)) | u64::from(u32::from_le_bytes(last)) << (8 * (len - 4)))
    } else {
        path.iter().rfold(0, |word, &byte| word << 8 | u128::from(byte))
    };
    word.to_le_bytes()
}

/// Scans the block at `start`. `bytes` has at least [`LANES`] bytes.
///
/// A load that would pass the end moves back to overlap the one before it, so nothing branches on
/// the length.
#[inline(always)]
pub(super) fn block(bytes: &[u8], start: usize) -> Block {
    let last = bytes.len() - LANES;
    let origin = start.min(last);
    let (mut slashes, mut percents) = (0, u8x16::splat(0));
    for lane in 0..BLOCK / LANES {
        let at = (start + lane * LANES).min(last);
        let lanes = lanes(bytes, at);
        slashes |= u64::from(is(lanes, b'/').to_bitmask()) << (at - origin);
        percents |= is(lanes, b'%');
    }
    Block { slashes: slashes >> (start - origin), escaped: percents.to_bitmask() != 0 }
}

/// Whether `path` holds a `%` or a `/.`. If not, it has neither escapes nor dot segments.
#[inline]
pub fn may_need_normalizing(path: &str) -> bool {
    let bytes = path.as_bytes();
    let Some(last) = bytes.len().checked_sub(LANES + 1) else {
        let lanes = u8x16::from_array(bytes.first_chunk().copied().unwrap_or_else(|| pad(bytes)));
        let [slashes, dots, percents] = [b'/', b'.', b'%'].map(|byte| is(lanes, byte).to_bitmask());
        return percents | slashes << 1 & dots != 0;
    };
    let (mut found, mut start) = (u8x16::splat(0), 0);
    while start < last + LANES {
        for lane in 0..BLOCK / LANES {
            let at = (start + lane * LANES).min(last);
            let (here, next) = (lanes(bytes, at), lanes(bytes, at + 1));
            found |= is(next, b'%') | is(here, b'/') & is(next, b'.');
        }
        start += BLOCK;
    }
    found.to_bitmask() != 0 || bytes[0] == b'%'
}
