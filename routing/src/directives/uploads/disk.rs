//! Temporary files, which are written and read off the runtime's threads, and removed when they are dropped.

use crate::directives::blocking::unblock;
use crate::message::{Body, BoxFuture};
use bytes::Bytes;
use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::task::{Context, Poll};
use tempfile::{Builder, NamedTempFile, TempDir, TempPath};

/// How much is written or read in one trip to another thread.
const BATCH_BYTES: usize = 512 << 10;
const BATCH_PIECES: usize = 1024;

/// Starts `job` on a thread that may block. Without a runtime it runs here, so that no file outlives a test's request.
pub(super) fn blocking<T: Send + 'static>(
    job: impl FnOnce() -> io::Result<T> + Send + 'static,
) -> BoxFuture<'static, io::Result<T>> {
    if tokio::runtime::Handle::try_current().is_err() {
        return Box::pin(std::future::ready(job()));
    }
    let running = unblock(job);
    Box::pin(async { running.await? })
}

/// Has `make` make a file under a fresh, hidden name in `folder`.
pub(super) fn temporary_in<T>(folder: &Path, make: impl FnMut(&Path) -> io::Result<T>) -> io::Result<NamedTempFile<T>> {
    let made = Builder::new().prefix(".upload-").rand_bytes(16).make_in(folder, make);
    made.map_err(|error| io::Error::new(error.kind(), format!("{folder:?}: {error}")))
}

/// A temporary file with all of one part.
pub(super) struct Spool {
    path: TempPath,
    /// The file has ordinary permissions, since it may be stored. Among other users' files, this folder hides it.
    _private: Option<TempDir>,
}

impl Spool {
    /// Makes an empty file in `folder`, or else among the system's temporary files.
    fn create(folder: Option<PathBuf>) -> io::Result<(File, Self)> {
        let (folder, private) = match folder {
            Some(folder) => (folder, None),
            None => {
                let mut builder = Builder::new();
                #[cfg(unix)]
                builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o700));
                builder
                    .prefix("pathrail-upload-")
                    .tempdir()
                    .map(|private| (private.path().to_owned(), Some(private)))?
            }
        };
        let (file, path) = temporary_in(&folder, |path| File::create_new(path))?.into_parts();
        Ok((file, Self { path, _private: private }))
    }

    pub(super) fn path(&self) -> &Path {
        &self.path
    }

    /// The content. The file is opened at the first read.
    pub(super) fn into_body(self: Arc<Self>) -> Body {
        Body::from_stream(futures_util::stream::try_unfold((self, None), |(spool, file)| {
            blocking(move || {
                let file = file.map_or_else(|| File::open(spool.path()), Ok)?;
                let mut piece = Vec::with_capacity(file.metadata()?.len().min(BATCH_BYTES as u64) as usize);
                let length = (&file).take(BATCH_BYTES as u64).read_to_end(&mut piece)?;
                Ok((length > 0).then_some((piece, (spool, Some(file)))))
            })
        }))
    }
}

/// Fills a [`Spool`]. It gathers the next batch while one is written.
pub(super) struct Spooler {
    queue: Vec<Bytes>,
    queued: usize,
    /// Gives the file back once all that has left the queue is written.
    writing: BoxFuture<'static, io::Result<(File, Spool)>>,
}

impl Spooler {
    pub(super) fn new(folder: Option<PathBuf>) -> Self {
        Self { queue: Vec::new(), queued: 0, writing: blocking(|| Spool::create(folder)) }
    }

    pub(super) fn push(&mut self, piece: Bytes) {
        self.queued += piece.len();
        self.queue.push(piece);
    }

    /// Waits until there is room for another piece.
    pub(super) fn poll_room(&mut self, task: &mut Context<'_>) -> Poll<io::Result<()>> {
        if self.queued < BATCH_BYTES && self.queue.len() < BATCH_PIECES {
            return Poll::Ready(Ok(()));
        }
        self.poll_write(task)
    }

    /// Waits until all is written, and closes the file.
    pub(super) fn poll_finish(&mut self, task: &mut Context<'_>) -> Poll<io::Result<Spool>> {
        if !self.queue.is_empty() {
            std::task::ready!(self.poll_write(task))?;
        }
        self.writing.as_mut().poll(task).map_ok(|(_, spool)| spool)
    }

    /// Starts to write the queue, once the batch before it is written.
    fn poll_write(&mut self, task: &mut Context<'_>) -> Poll<io::Result<()>> {
        self.writing.as_mut().poll(task).map_ok(|open| {
            let batch = std::mem::take(&mut self.queue);
            self.queued = 0;
            self.writing = blocking(move || {
                let mut writer = BufWriter::new(&open.0);
                batch.iter().try_for_each(|piece| writer.write_all(piece))?;
                writer.into_inner()?;
                Ok(open)
            });
        })
    }
}
