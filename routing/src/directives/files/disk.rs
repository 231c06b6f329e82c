//! A folder on the disk. All of it blocks.

use super::beneath;
use super::entry::{Content, Entries, Listed, Opened};
use super::name;
use crate::message::validators::EntityTag;
use std::borrow::Cow;
use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;
use std::time::UNIX_EPOCH;

/// A file of up to this many bytes is read as it is opened, which saves a second trip to another thread.
const SMALL: u64 = 64 << 10;

#[derive(Clone, Copy)]
pub(super) struct Disk<'root> {
    pub(super) root: &'root Path,
    pub(super) follows_links: bool,
}

impl Disk<'_> {
    pub(super) fn open(self, name: &str) -> io::Result<Option<Opened>> {
        let Some(name) = self.resolve(name) else { return Ok(None) };
        beneath::open(self.root, &name)?.map_or(Ok(None), describe)
    }

    /// Adds what could be asked for in the folder `name`. Gives false if there is no such folder.
    pub(super) fn list(self, name: &str, entries: &mut Entries) -> io::Result<bool> {
        let Some(folder) = self.resolve(name).filter(|folder| beneath::is_folder(self.root, folder)) else {
            return Ok(false);
        };
        let Some(children) = beneath::if_readable(fs::read_dir(self.root.join(folder)))? else { return Ok(false) };
        for child in children {
            let child = child?;
            let (Ok(own_name), Ok(mut about)) = (child.file_name().into_string(), child.metadata()) else { continue };
            if about.is_symlink() && self.follows_links && self.resolve(&name::join(name, &own_name)).is_some() {
                about = fs::metadata(child.path()).unwrap_or(about);
            }
            let entry = Listed { length: about.is_file().then_some(about.len()), modified: about.modified().ok() };
            if (about.is_file() || about.is_dir()) && name::is_plain(&own_name) && !entries.add(own_name, entry) {
                break;
            }
        }
        Ok(true)
    }

    /// Replaces the links in `name`, if they are to be followed and end under the root.
    fn resolve(self, name: &str) -> Option<Cow<'_, Path>> {
        if !self.follows_links {
            return Some(Path::new(name).into());
        }
        let root = self.root.canonicalize().ok()?;
        Some(root.join(name).canonicalize().ok()?.strip_prefix(&root).ok()?.to_owned().into())
    }
}

/// Opens the file at a path that a route names.
pub(super) fn open_file(path: &Path) -> io::Result<Option<Opened>> {
    beneath::open_anywhere(path)?.map_or(Ok(None), describe)
}

/// Asks the open file, because its name may lead elsewhere by now.
fn describe(file: File) -> io::Result<Option<Opened>> {
    let about = file.metadata()?;
    let (length, modified) = (about.len(), about.modified().ok());
    let age = modified.map(|time| time.duration_since(UNIX_EPOCH).unwrap_or_else(|before| before.duration()));
    let tag = age.map(|age| EntityTag::strong(format!("{:x}-{length:x}", age.as_nanos())));
    Ok(about.is_file().then_some(Opened { content: Content::Disk(file), length, modified, tag }))
}

/// Moves a small file into memory.
pub(super) fn read_if_small(opened: &mut Opened) -> io::Result<()> {
    if let Content::Disk(file) = &opened.content
        && opened.length <= SMALL
    {
        let mut content = Vec::with_capacity(opened.length as usize);
        opened.length = file.take(opened.length).read_to_end(&mut content)? as u64;
        opened.content = Content::Read(content.into());
    }
    Ok(())
}
