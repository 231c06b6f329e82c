//! Reading a file while it is sent.

use crate::directives::blocking::{Work, unblock};
use crate::message::BoxError;
use crate::message::partial::Source;
use bytes::Bytes;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::pin::Pin;
use std::task::{Context, Poll, ready};

/// The most that is read at a time, and so about what a download holds in memory.
const CHUNK: u64 = 256 << 10;

/// Reads a file only as far as it is asked to.
pub(super) struct Reader {
    state: State,
    /// The last two chunks. One that has been sent is filled again, which saves zeroing a new one.
    given: [Bytes; 2],
}

enum State {
    Idle(File),
    /// It has read on this thread, and lets other requests have it before it does so again.
    Resting(File),
    Reading(Work<io::Result<(File, Vec<u8>)>>),
    Broken,
}

impl Reader {
    pub(super) fn new(file: File) -> Self {
        Self { state: State::Idle(file), given: Default::default() }
    }

    /// It is freed on this thread. Made on the others, it would leave memory behind on each of them.
    fn room(&mut self, length: usize) -> Vec<u8> {
        let sent = self.given.iter_mut().find(|chunk| chunk.len() == length && chunk.is_unique());
        sent.map_or_else(|| vec![0; length], |chunk| std::mem::take(chunk).into())
    }

    fn give(&mut self, chunk: Vec<u8>, state: State) -> Poll<Result<Bytes, BoxError>> {
        let chunk = Bytes::from(chunk);
        if chunk.len() as u64 == CHUNK {
            let [older, newer] = std::mem::take(&mut self.given);
            self.given = [if newer.is_empty() { older } else { newer }, chunk.clone()];
        }
        self.state = state;
        Poll::Ready(Ok(chunk))
    }
}

impl Source for Reader {
    fn poll_start(&mut self, range: Range<u64>, task: &mut Context<'_>) -> Poll<Result<Bytes, BoxError>> {
        let mut reading = match std::mem::replace(&mut self.state, State::Broken) {
            State::Idle(file) => {
                let mut chunk = self.room((range.end - range.start).min(CHUNK) as usize);
                if let Some(length) = read_cached(&file, range.start, &mut chunk) {
                    chunk.truncate(length);
                    return self.give(chunk, State::Resting(file));
                }
                unblock(move || read(file, range.start, chunk))
            }
            State::Resting(file) => {
                self.state = State::Idle(file);
                task.waker().wake_by_ref();
                return Poll::Pending;
            }
            State::Reading(reading) => reading,
            State::Broken => return Poll::Ready(Err("the file could not be read".into())),
        };
        let polled = Pin::new(&mut reading).poll(task);
        if polled.is_pending() {
            self.state = State::Reading(reading);
        }
        let (file, chunk) = ready!(polled)??;
        self.give(chunk, State::Idle(file))
    }
}

/// Reads what the system has in memory, if that is anything. It never waits for the disk.
#[cfg(target_os = "linux")]
fn read_cached(file: &File, start: u64, chunk: &mut [u8]) -> Option<usize> {
    let read = rustix::io::preadv2(file, &mut [io::IoSliceMut::new(chunk)], start, rustix::io::ReadWriteFlags::NOWAIT);
    read.ok().filter(|&length| length > 0)
}

#[cfg(not(target_os = "linux"))]
fn read_cached(_: &File, _: u64, _: &mut [u8]) -> Option<usize> {
    None
}

fn read(mut file: File, start: u64, mut chunk: Vec<u8>) -> io::Result<(File, Vec<u8>)> {
    file.seek(SeekFrom::Start(start))?;
    file.read_exact(&mut chunk).map_err(|error| match error.kind() {
        io::ErrorKind::UnexpectedEof => io::Error::new(error.kind(), "the file has shrunk while it was being sent"),
        _ => error,
    })?;
    Ok((file, chunk))
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    /// A test's files are in the system's memory, so that no route takes this way.
    #[test]
    fn a_read_that_may_block_starts_where_it_is_told_to() {
        let mut file = tempfile::tempfile().unwrap();
        file.write_all(b"0123456789").unwrap();
        let (file, chunk) = super::read(file, 3, vec![0; 4]).unwrap();
        assert_eq!(chunk, b"3456");
        assert_eq!(super::read(file, 8, chunk).unwrap_err().kind(), std::io::ErrorKind::UnexpectedEof);
    }
}
