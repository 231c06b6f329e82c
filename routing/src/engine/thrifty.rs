//! A collection whose destructor is called only if it has work to do, which for a hit it has not.

use crate::rejection::Rejections;
use smallvec::{Array, SmallVec};
use std::mem::ManuallyDrop;
use std::ops::{Deref, DerefMut};

pub(super) trait Holding: Default {
    /// Whether forgetting it would leak nothing.
    fn holds_nothing(&self) -> bool;
}

impl<A: Array<Item: Copy>> Holding for SmallVec<A> {
    #[inline(always)]
    fn holds_nothing(&self) -> bool {
        !self.spilled()
    }
}

impl Holding for Rejections {
    #[inline(always)]
    fn holds_nothing(&self) -> bool {
        self.is_bare()
    }
}

#[derive(Default)]
pub(super) struct Thrifty<T: Holding>(ManuallyDrop<T>);

impl<T: Holding> Drop for Thrifty<T> {
    #[inline(always)]
    fn drop(&mut self) {
        #[inline(never)]
        fn empty<T: Default>(held: &mut T) {
            std::mem::take(held);
        }
        if !self.0.holds_nothing() {
            empty(&mut *self.0);
        }
    }
}

impl<T: Holding> Deref for Thrifty<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T: Holding> DerefMut for Thrifty<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut T {
        &mut self.0
    }
}
