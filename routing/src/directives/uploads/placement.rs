//! A file at its destination, which can still be taken back.

use super::disk::temporary_in;
use super::parts::Kept;
use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use tempfile::TempPath;

/// Unless it is [confirmed](Self::confirm), dropping it leaves the destination as it was found.
pub(super) struct Placement(u64);

struct Placed {
    number: u64,
    destination: PathBuf,
    /// Tells this file from one that another request has put there since.
    identity: u64,
    /// A second link to the file that it replaced, and the identity of that.
    replaced: Option<(TempPath, u64)>,
}

/// The open placements of all requests, oldest first. One may have replaced the file of another.
fn open() -> MutexGuard<'static, Vec<Placed>> {
    static OPEN: Mutex<Vec<Placed>> = Mutex::new(Vec::new());
    OPEN.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Placement {
    /// Puts `content` at `destination` in one step, so that nobody sees a part of it. This blocks.
    pub(super) fn new(content: &Kept, destination: PathBuf) -> io::Result<Self> {
        static COUNT: AtomicU64 = AtomicU64::new(0);
        let folder = folder_of(&destination);
        let staged = match content {
            Kept::Memory(bytes) => temporary_in(folder, |path| File::create_new(path)).and_then(|mut file| {
                file.write_all(bytes)?;
                Ok(file.into_temp_path())
            })?,
            Kept::Disk(spool) => duplicate(spool.path(), folder)?,
        };
        let replaced = match fs::symlink_metadata(&destination) {
            Ok(found) if found.is_file() => Some((duplicate(&destination, folder)?, identity(&found))),
            Ok(_) => return Err(io::Error::other(format!("{destination:?} exists, and is no ordinary file"))),
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        let identity = identity(&fs::metadata(&staged)?);
        // Renaming one link of a file to another leaves both, so `staged` must still remove itself.
        fs::rename(&staged, &destination)?;
        let number = COUNT.fetch_add(1, Ordering::Relaxed);
        open().push(Placed { number, destination, identity, replaced });
        Ok(Self(number))
    }

    /// Keeps the file. Earlier placements at its destination then have nothing left to take back.
    pub(super) fn confirm(self) {
        let mut open = open();
        let Some((place, placed)) = self.close(&mut open) else { return };
        let _covered: Vec<_> = open.extract_if(..place, |earlier| earlier.destination == placed.destination).collect();
        // The links to replaced files are removed without the lock.
        drop(open);
    }

    /// Takes it off the list, and gives the place that it had there.
    fn close(&self, open: &mut Vec<Placed>) -> Option<(usize, Placed)> {
        let place = open.iter().rposition(|placed| placed.number == self.0)?;
        Some((place, open.remove(place)))
    }
}

impl Drop for Placement {
    fn drop(&mut self) {
        let mut open = open();
        let Some((place, mut placed)) = self.close(&mut open) else { return };
        let heir = open[place..].iter_mut().find(|later| later.has_replaced(&placed));
        // If that one is taken back too, it must not bring this file back, but the one from before.
        let is_covered = heir.map(|heir| std::mem::swap(&mut heir.replaced, &mut placed.replaced)).is_some();
        drop(open);
        if !is_covered && let Err(error) = placed.take_back() {
            tracing::error!(path = ?placed.destination, %error, "an upload could not be removed");
        }
    }
}

impl Placed {
    fn has_replaced(&self, earlier: &Self) -> bool {
        self.destination == earlier.destination
            && self.replaced.as_ref().is_some_and(|&(_, identity)| identity == earlier.identity)
    }

    fn take_back(&self) -> io::Result<()> {
        let is_there = match fs::symlink_metadata(&self.destination) {
            Ok(found) if identity(&found) != self.identity => return Ok(()),
            found => found.is_ok(),
        };
        match &self.replaced {
            Some((replaced, _)) => fs::rename(replaced, &self.destination),
            None if is_there => fs::remove_file(&self.destination),
            None => Ok(()),
        }
    }
}

pub(super) fn folder_of(destination: &Path) -> &Path {
    destination.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A second link to `file` in `folder`, or a copy where there can be none.
fn duplicate(file: &Path, folder: &Path) -> io::Result<TempPath> {
    if let Ok(link) = temporary_in(folder, |path| fs::hard_link(file, path)) {
        return Ok(link.into_temp_path());
    }
    let copy = temporary_in(folder, |path| File::create_new(path))?.into_temp_path();
    fs::copy(file, &copy)?;
    Ok(copy)
}

#[cfg(unix)]
fn identity(file: &Metadata) -> u64 {
    std::os::unix::fs::MetadataExt::ino(file)
}

/// Elsewhere the standard library cannot tell files apart.
#[cfg(not(unix))]
fn identity(_: &Metadata) -> u64 {
    0
}
