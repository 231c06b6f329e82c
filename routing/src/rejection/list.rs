use super::custom::Reject;
use super::kinds::Rejection;
use smallvec::SmallVec;
use std::collections::HashMap;
use std::fmt;
use std::hash::{DefaultHasher, Hasher};
use std::ops::Deref;
use std::sync::Arc;

/// Up to this many rejections, comparing each with each is quicker than hashing.
const FEW: usize = 64;

/// A directive's request to drop some rejections, earlier and later ones alike.
#[derive(Clone)]
pub(crate) enum Cancel {
    /// Drops nothing, but keeps the list from meaning "not found" until it is resolved.
    Nothing,
    /// Those of the kinds that a predefined directive names.
    Kinds(fn(&Rejection) -> bool),
    Matching(Arc<dyn Fn(&Rejection) -> bool + Send + Sync>),
}

/// The rejections of all the branches that were tried, in their order. None means "not found".
///
/// It reads as a slice. It also carries pending cancellations, such as that of a `post()` which
/// passed, out of sight until the nearest rejection handler [resolves](Self::resolve) them.
///
/// ```
/// use pathrail::rejection::{MissingCookie, Rejections};
///
/// let twice: Rejections = [MissingCookie::new("a"), MissingCookie::new("a")].into_iter().collect();
/// assert_eq!(twice.len(), 2);
/// assert_eq!(twice.resolve().len(), 1);
/// ```
#[derive(Clone, Default)]
pub struct Rejections {
    list: SmallVec<[Rejection; 2]>,
    cancels: SmallVec<[Cancel; 3]>,
    /// How many method directives have passed. Any one of them cancels the rejections of the others.
    methods: u32,
}

/// A length of [`Rejections`] to come back to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Mark {
    list: u32,
    cancels: u32,
    methods: u32,
}

impl Rejections {
    /// The empty list, which means "not found".
    #[inline]
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a rejection at the end.
    #[inline]
    pub fn push(&mut self, rejection: impl Into<Rejection>) {
        self.list.push(rejection.into());
    }

    /// Keeps only the rejections for which `keep` holds.
    pub fn retain(&mut self, mut keep: impl FnMut(&Rejection) -> bool) {
        self.list.retain(|rejection| keep(rejection));
    }

    /// Applies and uses up the pending cancellations, and reduces equal rejections to the first.
    #[must_use]
    pub fn resolve(mut self) -> Self {
        self.resolve_in_place();
        self
    }

    #[inline]
    pub(crate) fn resolve_in_place(&mut self) {
        if self.is_not_found() {
            return;
        }
        let is_method = |rejection: &Rejection| matches!(rejection, Rejection::UnsupportedMethod(_));
        if std::mem::take(&mut self.methods) > 0 && self.list.iter().any(is_method) {
            self.list.retain(|rejection| !is_method(rejection));
        }
        for cancel in &self.cancels {
            match cancel {
                Cancel::Nothing => {}
                Cancel::Kinds(cancels) => self.list.retain(|rejection| !cancels(rejection)),
                Cancel::Matching(cancels) => self.list.retain(|rejection| !cancels(rejection)),
            }
        }
        self.cancels.clear();
        self.remove_duplicates();
    }

    #[inline]
    pub(crate) fn remove_duplicates(&mut self) {
        if self.list.len() > FEW {
            return self.remove_duplicates_of_many();
        }
        let mut kept = 1;
        for next in 1..self.list.len() {
            if !self.list[..kept].contains(&self.list[next]) {
                self.list.swap(kept, next);
                kept += 1;
            }
        }
        self.list.truncate(kept);
    }

    /// Compares each rejection only with those that hash like it.
    #[cold]
    fn remove_duplicates_of_many(&mut self) {
        let mut places = HashMap::<u64, SmallVec<[usize; 2]>>::new();
        for rejection in std::mem::take(&mut self.list) {
            let mut hasher = DefaultHasher::new();
            rejection.hash_roughly(&mut hasher);
            let alike = places.entry(hasher.finish()).or_default();
            if alike.iter().all(|&at| self.list[at] != rejection) {
                alike.push(self.list.len());
                self.list.push(rejection);
            }
        }
    }

    /// Whether there is neither a rejection nor a pending cancellation.
    #[inline]
    pub(crate) fn is_not_found(&self) -> bool {
        self.list.is_empty() && self.cancels.is_empty() && self.methods == 0
    }

    #[inline]
    pub(crate) fn cancel(&mut self, cancel: Cancel) {
        self.cancels.push(cancel);
    }

    /// Records that a method directive has passed.
    #[inline]
    pub(crate) fn cancel_methods(&mut self) {
        self.methods += 1;
    }

    #[inline]
    pub(crate) fn mark(&self) -> Mark {
        Mark { list: self.list.len() as u32, cancels: self.cancels.len() as u32, methods: self.methods }
    }

    /// The rejections added since `mark`.
    pub(crate) fn since(&self, mark: Mark) -> &[Rejection] {
        &self.list[mark.list as usize..]
    }

    /// Takes out all that was added since `mark`.
    pub(crate) fn split_off(&mut self, mark: Mark) -> Self {
        if mark == Mark::default() {
            return std::mem::take(self);
        }
        Self {
            list: self.list.drain(mark.list as usize..).collect(),
            cancels: self.cancels.drain(mark.cancels as usize..).collect(),
            methods: std::mem::replace(&mut self.methods, mark.methods) - mark.methods,
        }
    }

    /// Moves the rejections that were added since `end` in front of those between `start` and `end`.
    #[inline]
    pub(crate) fn move_before(&mut self, start: Mark, end: Mark) {
        if self.list.len() > end.list as usize {
            self.list[start.list as usize..].rotate_left((end.list - start.list) as usize);
        }
    }

    pub(crate) fn append(&mut self, other: Self) {
        self.list.extend(other.list);
        self.cancels.extend(other.cancels);
        self.methods += other.methods;
    }

    /// Whether it has neither members nor memory.
    #[inline(always)]
    pub(crate) fn is_bare(&self) -> bool {
        !self.list.spilled() && !self.cancels.spilled() && self.list.is_empty() && self.cancels.is_empty()
    }
}

impl Deref for Rejections {
    type Target = [Rejection];

    fn deref(&self) -> &[Rejection] {
        &self.list
    }
}

impl fmt::Debug for Rejections {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.list.fmt(f)
    }
}

impl<'list> IntoIterator for &'list Rejections {
    type Item = &'list Rejection;
    type IntoIter = std::slice::Iter<'list, Rejection>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<R: Into<Rejection>> Extend<R> for Rejections {
    fn extend<I: IntoIterator<Item = R>>(&mut self, rejections: I) {
        self.list.extend(rejections.into_iter().map(Into::into));
    }
}

impl<R: Into<Rejection>> FromIterator<R> for Rejections {
    fn from_iter<I: IntoIterator<Item = R>>(rejections: I) -> Self {
        Self { list: rejections.into_iter().map(Into::into).collect(), ..Self::default() }
    }
}

impl From<Rejection> for Rejections {
    fn from(rejection: Rejection) -> Self {
        Self::from_iter([rejection])
    }
}

impl<R: Reject> From<R> for Rejections {
    fn from(rejection: R) -> Self {
        Self::from_iter([rejection])
    }
}
