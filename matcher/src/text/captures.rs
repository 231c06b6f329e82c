use super::Encoded;
use alloc::vec::Vec;
use core::fmt;

const INLINE: usize = 6;

/// What a [`template`](crate::template) captured, in the template's order.
///
/// Up to six captures are held without allocating. Their names are those of
/// [`Matcher::capture_names`](crate::Matcher::capture_names).
///
/// ```
/// use pathrail_matcher::template;
///
/// let (captures,) = template("/repos/{owner}/{repo}")?.match_whole("/repos/a%20b/c").unwrap();
/// assert_eq!(captures.len(), 2);
/// assert_eq!(captures.get(0).unwrap(), "a b");
/// assert_eq!(captures.iter().map(|text| text.raw()).collect::<Vec<_>>(), ["a%20b", "c"]);
/// # Ok::<(), pathrail_matcher::InvalidTemplate>(())
/// ```
#[derive(Clone)]
pub struct Captures<'path> {
    first: [&'path str; INLINE],
    others: Vec<&'path str>,
    len: usize,
    may_escape: bool,
}

impl<'path> Captures<'path> {
    /// Takes `len` captures from `previous`, which gives the last one first.
    #[inline]
    pub(crate) fn from_last(len: usize, mut previous: impl FnMut() -> Option<Encoded<'path>>) -> Option<Self> {
        let mut captures = Self { first: [""; INLINE], others: Vec::new(), len, may_escape: false };
        if len > INLINE {
            captures.others.resize(len - INLINE, "");
        }
        for position in (0..len).rev() {
            let text = previous()?;
            captures.may_escape |= text.may_escape();
            match captures.first.get_mut(position) {
                Some(raw) => *raw = text.raw(),
                None => captures.others[position - INLINE] = text.raw(),
            }
        }
        Some(captures)
    }

    /// The number of captures.
    #[inline]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether the template has no captures.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The capture at `position`, counted from 0.
    #[inline]
    pub fn get(&self, position: usize) -> Option<Encoded<'path>> {
        (position < self.len).then(|| self.at(position))
    }

    /// The captures in order.
    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Encoded<'path>> + DoubleEndedIterator + Clone {
        (0..self.len).map(|position| self.at(position))
    }

    #[inline]
    fn at(&self, position: usize) -> Encoded<'path> {
        let raw = self.first.get(position).unwrap_or_else(|| &self.others[position - INLINE]);
        Encoded::from_parts(raw, self.may_escape)
    }
}

impl fmt::Debug for Captures<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

impl PartialEq for Captures<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl Eq for Captures<'_> {}
