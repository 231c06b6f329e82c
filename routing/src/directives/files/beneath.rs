//! Opens a file under a root without following a link. All of it blocks.
//!
//! What is opened may be a folder or a special file. `None` stands for whatever is not there to be read.
//!
//! `cap-std` follows the links that stay under the root, which would give a guarded file a second path.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::Path;

/// Opens `name` under `root`, which itself may be a link.
pub(super) fn open(root: &Path, name: &Path) -> io::Result<Option<File>> {
    #[cfg(target_os = "linux")]
    {
        use rustix::fs::{Mode, OFlags, ResolveFlags};
        use rustix::io::Errno;
        let folder = rustix::fs::open(root, OFlags::PATH | OFlags::DIRECTORY | OFlags::CLOEXEC, Mode::empty());
        let rules = ResolveFlags::BENEATH | ResolveFlags::NO_SYMLINKS;
        match folder.and_then(|folder| rustix::fs::openat2(folder, name, linux::READING, Mode::empty(), rules)) {
            // The call is newer than the kernel, or than a sandbox's list of calls.
            Err(Errno::NOSYS | Errno::PERM) => {}
            opened => return linux::found(opened),
        }
    }
    open_by_real_path(root, name)
}

/// The real path also has each name as it is stored, so another case or a short name does not pass.
fn open_by_real_path(root: &Path, name: &Path) -> io::Result<Option<File>> {
    let Ok(path) = root.canonicalize().map(|root| root.join(name)) else { return Ok(None) };
    if path.canonicalize().is_ok_and(|real| real == path) { open_anywhere(&path) } else { Ok(None) }
}

/// Opens a path that is trusted, links and all.
pub(super) fn open_anywhere(path: &Path) -> io::Result<Option<File>> {
    #[cfg(target_os = "linux")]
    return linux::found(rustix::fs::open(path, linux::READING, rustix::fs::Mode::empty()));
    #[cfg(not(target_os = "linux"))]
    if path.is_file() { if_readable(File::open(path)) } else { Ok(None) }
}

/// Whether `name` leads to a folder under `root` without a link.
pub(super) fn is_folder(root: &Path, name: &Path) -> bool {
    let path = root.canonicalize().map(|root| root.join(name));
    path.is_ok_and(|path| path.canonicalize().is_ok_and(|real| real == path) && path.is_dir())
}

/// Keeps only the errors that are the server's trouble.
pub(super) fn if_readable<T>(result: io::Result<T>) -> io::Result<Option<T>> {
    use ErrorKind::{InvalidFilename, NotADirectory, NotFound, PermissionDenied};
    match result {
        Err(error) if matches!(error.kind(), NotFound | PermissionDenied | NotADirectory | InvalidFilename) => Ok(None),
        other => other.map(Some),
    }
}

#[cfg(target_os = "linux")]
mod linux {
    use rustix::fs::OFlags;
    use rustix::io::Errno;
    use std::fs::File;
    use std::os::fd::OwnedFd;

    /// Without `NONBLOCK`, opening a FIFO would wait for a writer. A regular file ignores it.
    pub(super) const READING: OFlags =
        OFlags::RDONLY.union(OFlags::NONBLOCK).union(OFlags::NOCTTY).union(OFlags::CLOEXEC);

    pub(super) fn found(opened: Result<OwnedFd, Errno>) -> std::io::Result<Option<File>> {
        match opened {
            // A link, a way out of the root, a socket, a device without a driver, a name that cannot be stored.
            Err(Errno::LOOP | Errno::XDEV | Errno::NXIO | Errno::NODEV | Errno::INVAL | Errno::ILSEQ) => Ok(None),
            other => super::if_readable(other.map(File::from).map_err(Into::into)),
        }
    }
}

#[cfg(all(test, unix))]
mod tests {
    use std::fs;
    use std::os::unix::fs::symlink;

    #[test]
    fn the_way_for_other_systems_opens_the_same_names() {
        let outer = tempfile::tempdir().unwrap();
        let root = outer.path().join("root");
        fs::create_dir_all(root.join("a")).unwrap();
        fs::write(root.join("a/x"), "x").unwrap();
        fs::write(outer.path().join("y"), "y").unwrap();
        for (target, link) in [("a", "to-a"), ("a/x", "to-x"), ("..", "up"), ("loop", "loop")] {
            symlink(target, root.join(link)).unwrap();
        }
        for name in ["a/x", "a/none", "a/x/z", "to-a/x", "to-x", "up/y", "up/root/a/x", "loop", "../y"] {
            for open in [super::open, super::open_by_real_path] {
                assert_eq!(open(&root, name.as_ref()).unwrap().is_some(), name == "a/x", "{name}");
            }
        }
    }
}
