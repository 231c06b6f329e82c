//! What a folder holds, on the disk or in the program.

use crate::message::validators::EntityTag;
use bytes::Bytes;
use std::collections::BTreeMap;
use std::fs::File;
use std::time::SystemTime;

/// A file that is ready to be sent.
pub(super) struct Opened {
    pub(super) content: Content,
    pub(super) length: u64,
    pub(super) modified: Option<SystemTime>,
    pub(super) tag: Option<EntityTag>,
}

pub(super) enum Content {
    Embedded(Bytes),
    /// From the disk. It is still sent as a stream, so that directives treat it as they do the unread file of HEAD.
    Read(Bytes),
    Disk(File),
}

/// An entry in the list of a folder.
#[derive(Clone, Copy)]
pub(super) struct Listed {
    /// A folder has none.
    pub(super) length: Option<u64>,
    pub(super) modified: Option<SystemTime>,
}

/// The entries of one or several folders, by name.
#[derive(Default)]
pub(super) struct Entries {
    pub(super) by_name: BTreeMap<String, Listed>,
    pub(super) is_cut_short: bool,
}

impl Entries {
    pub(super) const MOST: usize = 10_000;

    /// Adds an entry unless its name is taken. Gives false once there is no more room.
    pub(super) fn add(&mut self, name: String, entry: Listed) -> bool {
        self.is_cut_short |= self.by_name.len() == Self::MOST && !self.by_name.contains_key(&name);
        if !self.is_cut_short {
            self.by_name.entry(name).or_insert(entry);
        }
        !self.is_cut_short
    }
}
