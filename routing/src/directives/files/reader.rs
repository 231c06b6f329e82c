//! Waiting for the disk on a thread that may block.

use crate::message::BoxError;
use crate::message::partial::Source;
use bytes::Bytes;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;
use std::pin::Pin;
use std::sync::LazyLock;
use std::task::{Context, Poll, ready};
use tokio::runtime::{Builder, Handle, Runtime};
use tokio::task::JoinHandle;
use tokio::task::coop::{Unconstrained, unconstrained};

/// The most that is read at a time, and so about what a download holds in memory.
const CHUNK: u64 = 256 << 10;

type Work<T> = Unconstrained<JoinHandle<T>>;

/// Starts `work` on the blocking threads of the present tokio runtime, or on threads of our own if there is none.
///
/// It is outside the task's budget, which the test kit's `run` would never get back from a runtime around it.
pub(super) fn unblock<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Work<T> {
    static OWN: LazyLock<Runtime> =
        LazyLock::new(|| Builder::new_current_thread().build().expect("a runtime without drivers needs no resources"));
    unconstrained(match Handle::try_current() {
        Ok(runtime) => runtime.spawn_blocking(work),
        Err(_) => OWN.spawn_blocking(work),
    })
}

/// Reads a file only as far as it is asked to.
pub(super) enum Reader {
    Idle(File),
    Reading(Work<io::Result<(File, Vec<u8>)>>),
    Broken,
}

impl Source for Reader {
    fn poll_start(&mut self, range: Range<u64>, task: &mut Context<'_>) -> Poll<Result<Bytes, BoxError>> {
        let mut reading = match std::mem::replace(self, Self::Broken) {
            Self::Idle(file) => {
                // It is freed on this thread. Made on the others, it would leave memory behind on each of them.
                let chunk = Vec::with_capacity((range.end - range.start).min(CHUNK) as usize);
                unblock(move || read(file, range, chunk))
            }
            Self::Reading(reading) => reading,
            Self::Broken => return Poll::Ready(Err("the file could not be read".into())),
        };
        let polled = Pin::new(&mut reading).poll(task);
        if polled.is_pending() {
            *self = Self::Reading(reading);
        }
        let (file, chunk) = ready!(polled)??;
        *self = Self::Idle(file);
        Poll::Ready(Ok(chunk.into()))
    }
}

fn read(mut file: File, range: Range<u64>, mut chunk: Vec<u8>) -> io::Result<(File, Vec<u8>)> {
    file.seek(SeekFrom::Start(range.start))?;
    match (&file).take((range.end - range.start).min(CHUNK)).read_to_end(&mut chunk)? {
        0 => Err(io::Error::new(io::ErrorKind::UnexpectedEof, "the file has shrunk while it was being sent")),
        _ => Ok((file, chunk)),
    }
}
