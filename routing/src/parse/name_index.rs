//! Finding the values of one name in a large form without reading it again.

use super::urlencoded::{Pairs, Piece};

/// Where each pair starts, filed under one byte that is made of its name.
///
/// Names that are chosen to collide make a search as slow as reading the form, and no slower.
pub(crate) struct NameIndex([Vec<u32>; 256]);

impl NameIndex {
    /// Files `pairs`, which must take less than 4 GiB.
    pub(crate) fn new(mut pairs: Pairs<'_>) -> Self {
        let mut index = Self([const { Vec::new() }; 256]);
        while let (Ok(start), Some((name, _))) = (u32::try_from(pairs.offset()), pairs.next()) {
            index.0[drawer(name)].push(start);
        }
        index
    }
}

fn drawer(name: Piece<'_>) -> usize {
    let hash = name.fold_ascii(0_u32, |hash, byte| (hash.rotate_left(5) ^ u32::from(byte)).wrapping_mul(0x9e37_79b9));
    (hash >> 24) as usize
}

/// The values of that name, in order. An `index` must be that of `pairs`.
#[inline(always)]
pub(crate) fn values<'data>(
    mut pairs: Pairs<'data>,
    index: Option<&NameIndex>,
    name: &str,
) -> impl Iterator<Item = Piece<'data>> {
    let mut starts = index.map(|index| index.0[drawer(Piece::Plain(name))].iter());
    std::iter::from_fn(move || {
        loop {
            match &mut starts {
                Some(starts) => pairs.seek(*starts.next()? as usize),
                None => pairs.skip_to(name),
            }
            let (found, value) = pairs.next()?;
            if found.is(name) {
                return Some(value);
            }
        }
    })
}
