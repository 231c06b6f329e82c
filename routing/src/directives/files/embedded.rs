//! Files that are part of the program.

use super::entry::{Content, Entries, Listed, Opened};
use crate::message::validators::EntityTag;
use bytes::Bytes;
use std::borrow::Cow;
use std::collections::BTreeMap;
use std::hash::{DefaultHasher, Hasher};
use std::ops::Bound;

#[derive(Clone)]
pub(super) struct Resource {
    content: Bytes,
    tag: EntityTag,
}

impl Resource {
    pub(super) fn new(content: Cow<'static, [u8]>) -> Self {
        // Its keys are fixed, so all copies of a program agree on the tag.
        let mut hasher = DefaultHasher::new();
        hasher.write(&content);
        let tag = EntityTag::strong(format!("{:x}-{:x}", hasher.finish(), content.len()));
        let content = match content {
            Cow::Borrowed(content) => content.into(),
            Cow::Owned(content) => content.into(),
        };
        Self { content, tag }
    }

    pub(super) fn open(&self) -> Opened {
        let Self { content, tag } = self.clone();
        Opened { length: content.len() as u64, content: Content::Embedded(content), modified: None, tag: Some(tag) }
    }
}

/// Adds what the folder `name` holds. Gives false if no file lies under it.
pub(super) fn list(resources: &BTreeMap<String, Resource>, name: &str, entries: &mut Entries) -> bool {
    let prefix = super::name::join(name, "");
    let from_there = resources.range::<str, _>((Bound::Included(prefix.as_str()), Bound::Unbounded));
    let mut exists = name.is_empty();
    for (rest, resource) in from_there.map_while(|(name, resource)| Some((name.strip_prefix(&prefix)?, resource))) {
        exists = true;
        let (own_name, length) = match rest.split_once('/') {
            Some((folder, _)) => (folder, None),
            None => (rest, Some(resource.content.len() as u64)),
        };
        if !entries.add(own_name.to_owned(), Listed { length, modified: None }) {
            break;
        }
    }
    exists
}
