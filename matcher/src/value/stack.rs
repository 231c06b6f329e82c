//! The untyped stack that carries values from the directives that extract them to a handler.
//!
//! A value takes one slot or several, and is read from its last slot backwards.

use super::parcel::Parcel;
use crate::text::Encoded;
use core::any::Any;
use smallvec::SmallVec;

#[derive(Debug)]
pub(crate) enum Slot<'r> {
    Text(bool, &'r str),
    Bits(u64),
    Ref(&'r (dyn Any + Send + Sync)),
    Owned(Parcel),
}

impl<'r> Slot<'r> {
    #[inline]
    pub(crate) fn text(&self) -> Option<Encoded<'r>> {
        match *self {
            Self::Text(may_escape, raw) => Some(Encoded::from_parts(raw, may_escape)),
            _ => None,
        }
    }
}

/// The values in scope, outermost first.
#[derive(Debug, Default)]
pub struct Stack<'r>(SmallVec<[Slot<'r>; 8]>);

impl<'r> Stack<'r> {
    /// The number of slots in use.
    #[inline]
    pub fn height(&self) -> usize {
        self.0.len()
    }

    /// Drops the slots above `height`.
    #[inline]
    pub fn truncate(&mut self, height: usize) {
        self.0.truncate(height);
    }

    /// What `pick` gives for the topmost borrowed value that it takes.
    #[inline]
    pub fn find_borrowed<T>(&self, pick: impl Fn(&'r (dyn Any + Send + Sync)) -> Option<T>) -> Option<T> {
        self.0.iter().rev().find_map(|slot| if let Slot::Ref(value) = *slot { pick(value) } else { None })
    }

    /// Reads from the top.
    #[inline]
    pub fn reader(&mut self) -> Reader<'_, 'r> {
        Reader(&mut self.0)
    }

    #[inline]
    pub(crate) fn push(&mut self, slot: Slot<'r>) {
        self.0.push(slot);
    }

    #[inline]
    pub(crate) fn push_text(&mut self, text: Encoded<'r>) {
        self.push(Slot::Text(text.may_escape(), text.raw()));
    }

    #[inline]
    pub(crate) fn push_count(&mut self, count: usize) {
        self.push(Slot::Bits(count as u64));
    }
}

/// The slots that have not been read yet.
#[derive(Debug)]
pub struct Reader<'stack, 'r>(&'stack mut [Slot<'r>]);

impl<'stack, 'r> Reader<'stack, 'r> {
    /// The number of slots left.
    #[inline]
    pub fn height(&self) -> usize {
        self.0.len()
    }

    #[inline]
    pub(crate) fn slot(&mut self) -> Option<&'stack mut Slot<'r>> {
        self.0.split_off_last_mut()
    }

    #[inline]
    pub(crate) fn text(&mut self) -> Option<Encoded<'r>> {
        self.slot()?.text()
    }

    /// The next `count` slots, in the order in which they were pushed.
    #[inline]
    pub(crate) fn slots(&mut self, count: usize) -> Option<&'stack [Slot<'r>]> {
        let start = self.0.len().checked_sub(count)?;
        self.0.split_off_mut(start..).map(|slots| &*slots)
    }

    #[inline]
    pub(crate) fn bits(&mut self) -> Option<u64> {
        match *self.slot()? {
            Slot::Bits(bits) => Some(bits),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn count(&mut self) -> Option<usize> {
        self.bits().map(|bits| bits as usize)
    }
}
