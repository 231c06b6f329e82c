//! Memory that a thread passes from one request on to the response of the next.

use http::HeaderMap;
use std::cell::RefCell;

/// A larger map is not worth holding on to.
const MOST_HEADERS: usize = 96;

thread_local! {
    static HEADERS: RefCell<HeaderMap> = RefCell::new(HeaderMap::new());
}

/// Empties a finished request's map, and keeps its room if none is waiting.
#[inline]
pub(crate) fn keep_room(headers: &mut HeaderMap) {
    if headers.capacity() <= MOST_HEADERS {
        headers.clear();
        swap_if(headers, |spare| spare.capacity() == 0);
    }
}

/// Gives an empty map the room that is waiting, if any.
#[inline]
pub(super) fn take_room(headers: &mut HeaderMap) {
    swap_if(headers, |_| true);
}

#[inline(always)]
fn swap_if(headers: &mut HeaderMap, wanted: impl FnOnce(&HeaderMap) -> bool) {
    // This fails only while the thread ends.
    let _ = HEADERS.try_with(|spare| {
        let mut spare = spare.borrow_mut();
        if wanted(&spare) {
            std::mem::swap(headers, &mut spare);
        }
    });
}
