//! A file at its destination, which can still be taken back.

use super::disk::temporary_in;
use super::parts::Kept;
use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use tempfile::TempPath;

/// Unless it is [confirmed](Self::confirm), dropping it leaves the destination as it was found.
pub(super) struct Placement {
    destination: PathBuf,
    /// Tells this file from one that another request has put there since.
    identity: u64,
    replaced: Option<TempPath>,
    is_confirmed: bool,
}

impl Placement {
    /// Puts `content` at `destination` in one step, so that nobody sees a part of it. This blocks.
    pub(super) fn new(content: &Kept, destination: PathBuf) -> io::Result<Self> {
        let folder = folder_of(&destination);
        let replaced = match fs::symlink_metadata(&destination) {
            Ok(found) if found.is_file() => Some(duplicate(&destination, folder)?),
            Ok(_) => return Err(io::Error::other(format!("{destination:?} exists, and is no ordinary file"))),
            Err(error) if error.kind() == ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        let staged = match content {
            Kept::Memory(bytes) => temporary_in(folder, |path| File::create_new(path)).and_then(|mut file| {
                file.write_all(bytes)?;
                Ok(file.into_temp_path())
            })?,
            Kept::Disk(spool) => duplicate(spool.path(), folder)?,
        };
        let identity = identity(&fs::metadata(&staged)?);
        // Renaming one link of a file to another leaves both, so `staged` must still remove itself.
        fs::rename(&staged, &destination)?;
        Ok(Self { destination, identity, replaced, is_confirmed: false })
    }

    pub(super) fn confirm(mut self) {
        self.is_confirmed = true;
    }

    fn take_back(&self) -> io::Result<()> {
        let is_there = match fs::symlink_metadata(&self.destination) {
            Ok(found) if identity(&found) != self.identity => return Ok(()),
            found => found.is_ok(),
        };
        match &self.replaced {
            Some(replaced) => fs::rename(replaced, &self.destination),
            None if is_there => fs::remove_file(&self.destination),
            None => Ok(()),
        }
    }
}

impl Drop for Placement {
    fn drop(&mut self) {
        if !self.is_confirmed
            && let Err(error) = self.take_back()
        {
            tracing::error!(path = ?self.destination, %error, "an upload could not be removed");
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
