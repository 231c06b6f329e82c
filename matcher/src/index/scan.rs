//! Finds bytes in a path with vector instructions.
//!
//! Text of any length is read as two runs of a fixed length, one from each end, which may overlap.

use wide::u8x16;

/// The most bytes of a path that are scanned at once.
pub(super) const WINDOW: usize = 64;
/// The room on each side of a window's text, so that any piece can be read as whole words.
pub(super) const MARGIN: usize = 8;

/// A copy of part of a path. Its size is fixed, so reading it needs no bounds checks.
pub(super) type Window = [u8; MARGIN + WINDOW + MARGIN];

/// Where the slashes of a window are, one bit a byte, and whether it has a percent sign.
#[derive(Clone, Copy, Default)]
pub(super) struct Marks {
    pub(super) slashes: u64,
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

/// Copies `text`, which has at most [`WINDOW`] bytes, into `window`, and marks it.
#[inline(always)]
pub(super) fn load(text: &[u8], window: &mut Window) -> Marks {
    let len = text.len();
    if len >= 16 {
        if let Some(runs) = ends::<32>(text) {
            return load_runs(runs, len, window);
        }
        return ends::<16>(text).map_or_else(Marks::default, |runs| load_runs(runs, len, window));
    }
    if let Some(runs) = ends::<8>(text) {
        load_runs(runs, len, window)
    } else if let Some(runs) = ends::<4>(text) {
        load_runs(runs, len, window)
    } else if let Some(runs) = ends::<2>(text) {
        load_runs(runs, len, window)
    } else {
        ends::<1>(text).map_or_else(Marks::default, |runs| load_runs(runs, len, window))
    }
}

#[inline(always)]
fn load_runs<const N: usize>(runs: [&[u8; N]; 2], len: usize, window: &mut Window) -> Marks {
    let second = (len - N).min(N);
    window[MARGIN..][..N].copy_from_slice(runs[0]);
    window[MARGIN + second..][..N].copy_from_slice(runs[1]);
    let (mut slashes, mut percents) = ([0; 2], u8x16::splat(0));
    if N < 16 {
        let lanes = side_by_side(runs);
        let both = is(lanes, b'/').to_bitmask();
        (slashes, percents) = ([both & 0xff, both >> 8], is(lanes, b'%'));
    }
    for (run, slashes) in runs.into_iter().zip(&mut slashes) {
        for (number, &lanes) in run.as_chunks().0.iter().enumerate() {
            *slashes |= is(u8x16::from_array(lanes), b'/').to_bitmask() << (16 * number);
            percents |= is(u8x16::from_array(lanes), b'%');
        }
    }
    Marks { slashes: u64::from(slashes[0]) | u64::from(slashes[1]) << second, has_percent: percents.to_bitmask() != 0 }
}

/// Where the percent signs of a window are, one bit a byte. Bits past its text mean nothing.
#[inline(always)]
pub(super) fn percents(window: &Window) -> u64 {
    let vectors = window[MARGIN..MARGIN + WINDOW].as_chunks().0.iter();
    vectors.rfold(0, |bits, &lanes| bits << 16 | u64::from(is(u8x16::from_array(lanes), b'%').to_bitmask()))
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
