//! Lets a check see what a handler saw, although every handler gives the same reply.

use std::cell::{Cell, RefCell};
use std::hint::black_box;

use super::REPLY;

/// A handler's line in the table, and its decoded captures.
type Seen = (usize, Vec<String>);

thread_local! {
    static RECORDING: Cell<bool> = const { Cell::new(false) };
    static SEEN: RefCell<Option<Seen>> = const { RefCell::new(None) };
}

/// The body of every handler: reads the captures and gives the reply.
#[inline]
pub fn witness(line: usize, captures: impl IntoIterator<Item: AsRef<str>>) -> &'static str {
    if RECORDING.get() {
        note(line, captures);
    } else {
        for capture in captures {
            black_box(capture.as_ref());
        }
    }
    REPLY
}

#[cold]
fn note(line: usize, captures: impl IntoIterator<Item: AsRef<str>>) {
    let captures = captures.into_iter().map(|text| text.as_ref().to_owned());
    SEEN.set(Some((line, captures.collect())));
}

/// Does `work`, and also gives what the handler that ran in it saw.
pub(super) fn record<T>(work: impl FnOnce() -> T) -> (T, Option<Seen>) {
    /// Ends the recording even if a contender panics, since the others are timed afterwards.
    struct Recording;

    impl Drop for Recording {
        fn drop(&mut self) {
            RECORDING.set(false);
        }
    }

    let _recording = Recording;
    RECORDING.set(true);
    SEEN.set(None);
    (work(), SEEN.take())
}
