//! Memory that a thread passes from one request on to the response of the next.

use http::header::CONTENT_TYPE;
use http::{HeaderMap, HeaderValue};
use std::cell::RefCell;

/// A larger map is not worth holding on to.
const MOST_HEADERS: usize = 96;

pub(super) const PLAIN_TEXT: &str = "text/plain; charset=utf-8";

thread_local! {
    /// It is filled a request ahead, since copying a map that has just been written stalls the processor.
    static HEADERS: RefCell<Option<HeaderMap>> = const { RefCell::new(None) };
}

/// Takes the map of a finished request, if none is waiting.
#[inline]
pub(crate) fn keep_room(headers: &mut HeaderMap) {
    // This fails only while the thread ends.
    let _ = HEADERS.try_with(|spare| {
        if let Ok(mut spare) = spare.try_borrow_mut()
            && spare.is_none()
            && (1..=MOST_HEADERS).contains(&headers.capacity())
        {
            let map = spare.insert(std::mem::take(headers));
            map.clear();
            map.insert(CONTENT_TYPE, const { HeaderValue::from_static(PLAIN_TEXT) });
        }
    });
}

/// A map whose only header is the content type [`PLAIN_TEXT`].
#[inline(always)]
pub(super) fn plain_text() -> HeaderMap {
    take(|_| {}).unwrap_or_else(|| new(const { HeaderValue::from_static(PLAIN_TEXT) }))
}

/// A map whose only header is the content type that `value` gives.
#[inline(always)]
pub(super) fn typed(value: impl Fn() -> HeaderValue) -> HeaderMap {
    take(|map| map.values_mut().take(1).for_each(|own| *own = value())).unwrap_or_else(|| new(value()))
}

#[inline(always)]
fn take(change: impl FnOnce(&mut HeaderMap)) -> Option<HeaderMap> {
    let taken = HEADERS.try_with(|spare| {
        let mut spare = spare.try_borrow_mut().ok()?;
        change(spare.as_mut()?);
        spare.take()
    });
    taken.ok().flatten()
}

#[inline(never)]
fn new(content_type: HeaderValue) -> HeaderMap {
    let mut map = HeaderMap::new();
    map.insert(CONTENT_TYPE, content_type);
    map
}
