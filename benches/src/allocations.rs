//! An allocator that counts, cheaply enough to stay on while timing.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

thread_local! {
    // Constant and without a destructor: access is one plain increment, and never allocates.
    static COUNT: Cell<u64> = const { Cell::new(0) };
}

/// The system allocator, counting each thread's allocations and reallocations.
#[derive(Debug)]
pub struct Counting;

/// How often this thread has allocated. Stays 0 unless [`Counting`] is the global allocator.
pub fn count() -> u64 {
    COUNT.get()
}

#[inline]
fn note() {
    COUNT.set(COUNT.get().wrapping_add(1));
}

// SAFETY: each method hands its arguments to `System` unchanged, and `note` neither allocates nor
// unwinds.
#[allow(unsafe_code)]
unsafe impl GlobalAlloc for Counting {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        note();
        unsafe { System.alloc(layout) }
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        note();
        unsafe { System.alloc_zeroed(layout) }
    }

    #[inline]
    unsafe fn realloc(&self, pointer: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        note();
        unsafe { System.realloc(pointer, layout, size) }
    }

    #[inline]
    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}
