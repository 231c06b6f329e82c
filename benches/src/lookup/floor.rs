//! The least that a lookup must do: find the slashes and hash the path.

use wide::u8x16;

use super::PathRouter;
use crate::cli::Result;
use crate::table::Row;

/// Reads the path once, 16 bytes at a time, and routes nothing. Its figure includes the cost of
/// the timing loop and of the choice by method, as every contender's does.
pub(super) struct Floor;

impl PathRouter for Floor {
    fn build(_: &[&Row]) -> Result<Self> {
        Ok(Self)
    }

    #[inline(always)]
    fn lookup(&self, path: &str, _: impl FnMut(&str)) -> Option<usize> {
        let bytes = path.as_bytes();
        let Some(last) = bytes.last_chunk::<16>() else {
            return Some(absorb(0, short_block(bytes)) as usize);
        };
        let blocks = bytes.as_chunks::<16>().0.iter();
        let state = blocks.fold(0, |state, block| absorb(state, *block));
        Some(absorb(state, *last) as usize)
    }
}

/// Every byte of a path of under 16, from two overlapping reads where it has 4 or more.
#[inline(always)]
fn short_block(bytes: &[u8]) -> [u8; 16] {
    let (low, high) = if let Some((first, last)) = bytes.first_chunk().zip(bytes.last_chunk()) {
        (u64::from_le_bytes(*first), u64::from_le_bytes(*last))
    } else if let Some((first, last)) = bytes.first_chunk().zip(bytes.last_chunk()) {
        (u32::from_le_bytes(*first).into(), u32::from_le_bytes(*last).into())
    } else {
        (bytes.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)), 0)
    };
    (u128::from(high) << 64 | u128::from(low)).to_le_bytes()
}

#[inline(always)]
fn absorb(state: u64, block: [u8; 16]) -> u64 {
    let slashes = u8x16::from(block).simd_eq(u8x16::splat(b'/')).to_bitmask();
    let words = u128::from_le_bytes(block);
    let (low, high) = (words as u64 ^ state, (words >> 64) as u64 ^ 0x9e37_79b9_7f4a_7c15);
    let product = u128::from(low) * u128::from(high);
    product as u64 ^ (product >> 64) as u64 ^ u64::from(slashes)
}
