use super::Encoded;
use alloc::boxed::Box;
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
#[repr(C, align(16))]
pub struct Captures<'path> {
    first: [&'path str; INLINE],
    #[allow(clippy::box_collection, reason = "it is nearly always absent, and the whole is copied often")]
    others: Option<Box<Vec<&'path str>>>,
    len: u32,
    may_escape: bool,
}

impl<'path> Captures<'path> {
    /// The text of each of `items`.
    #[inline(always)]
    pub(crate) fn of<T>(items: &[T], text: impl Fn(&T) -> Option<Encoded<'path>>) -> Self {
        let mut may_escape = false;
        let mut raw = |item: Option<&T>| {
            let text = item.and_then(&text).unwrap_or(Encoded::plain(""));
            may_escape |= text.may_escape();
            text.raw()
        };
        let others = (items.len() > INLINE).then(|| Box::new(items[INLINE..].iter().map(Some).map(&mut raw).collect()));
        let first = core::array::from_fn(|position| raw(items.get(position)));
        Self { first, others, len: items.len() as u32, may_escape }
    }

    /// The number of captures.
    #[inline]
    pub fn len(&self) -> usize {
        self.len as usize
    }

    /// Whether the template has no captures.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The capture at `position`, counted from 0.
    #[inline]
    pub fn get(&self, position: usize) -> Option<Encoded<'path>> {
        (position < self.len()).then(|| self.at(position))
    }

    /// The captures in order.
    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Encoded<'path>> + DoubleEndedIterator + Clone {
        (0..self.len()).map(|position| self.at(position))
    }

    #[inline]
    fn at(&self, position: usize) -> Encoded<'path> {
        let raw = self
            .first
            .get(position)
            .unwrap_or_else(|| &self.others.as_deref().map_or(&[][..], Vec::as_slice)[position - INLINE]);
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
