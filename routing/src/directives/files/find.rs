//! Decides what answers a request: a file, its sibling, an index, a list or the fallback. On a disk, it blocks.

use super::disk::{self, Disk};
use super::embedded;
use super::entry::{Entries, Opened};
use super::listing;
use super::name::{self, Format};
use super::options::{Files, Origin};
use crate::context::RequestContext;
use crate::message::preference;
use http::Method;
use http::header::{IF_MODIFIED_SINCE, IF_NONE_MATCH};
use std::cmp::Reverse;
use std::io;

/// The codings of precompressed siblings, with their extensions.
const SIBLINGS: [(&str, &str); 3] = [("br", "br"), ("zstd", "zst"), ("gzip", "gz")];

/// All that the search needs of a request, so that it can go to another thread.
pub(super) struct Wanted {
    name: String,
    may_be_file: bool,
    /// The last segment of the whole path, which relative links replace. It is empty behind a trailing slash.
    last_segment: String,
    /// The siblings to try, best first.
    siblings: Vec<(&'static str, &'static str)>,
    wants_page: bool,
    wants_content: bool,
}

pub(super) enum Found {
    File(Chosen),
    List(String),
    /// A folder with an index, asked for without its slash.
    Folder,
}

pub(super) struct Chosen {
    pub(super) file: Opened,
    pub(super) format: Format,
    pub(super) varies_by_coding: bool,
    pub(super) varies_by_type: bool,
}

impl Chosen {
    pub(super) fn new(file: Opened, format: Format) -> Self {
        Self { file, format, varies_by_coding: false, varies_by_type: false }
    }
}

/// Whether the content will be sent, as far as can be told before the file is open.
pub(super) fn wants_content(cx: RequestContext<'_>) -> bool {
    let headers = cx.headers();
    cx.method() != Method::HEAD && !headers.contains_key(IF_NONE_MATCH) && !headers.contains_key(IF_MODIFIED_SINCE)
}

impl Wanted {
    /// Gives `None` if `rest` spells no name.
    pub(super) fn new(files: &Files, cx: RequestContext<'_>, rest: &str) -> Option<Self> {
        // A prefix may have taken the first of two slashes.
        let whole = Some(cx.uri().path()).filter(|whole| !whole.contains("//"))?;
        let liking = |coding| preference::coding(cx.headers(), coding);
        let mut siblings = Vec::new();
        if files.has_siblings {
            let plain = liking("identity");
            siblings.extend(SIBLINGS.into_iter().filter(|(coding, _)| liking(coding) > plain));
            siblings.sort_by_cached_key(|(coding, _)| Reverse(liking(coding)));
        }
        let last_segment = if files.answers_folders() { whole.rsplit('/').next()? } else { "" };
        Some(Self {
            name: name::of_path(rest)?,
            may_be_file: !rest.is_empty() && !rest.ends_with('/'),
            last_segment: last_segment.to_owned(),
            siblings,
            wants_page: files.fallback.is_some() && preference::names_media_type(cx.headers(), "text/html"),
            wants_content: wants_content(cx),
        })
    }
}

impl Files {
    pub(super) fn find(&self, wanted: &Wanted) -> io::Result<Option<Found>> {
        if self.sends_files
            && wanted.may_be_file
            && let Some(chosen) = self.file(&wanted.name, wanted)?
        {
            return Ok(Some(Found::File(chosen)));
        }
        if let Some(index) = &self.index
            && let Some(chosen) = self.file(&name::join(&wanted.name, index), wanted)?
        {
            return Ok(Some(if wanted.last_segment.is_empty() { Found::File(chosen) } else { Found::Folder }));
        }
        if self.has_listings
            && let Some(entries) = self.list(&wanted.name)?
        {
            return Ok(Some(Found::List(listing::page(&wanted.name, &wanted.last_segment, &entries))));
        }
        let is_like_file = wanted.may_be_file && wanted.name.rsplit('/').next().is_some_and(|last| last.contains('.'));
        let Some(fallback) = self.fallback.as_ref().filter(|_| wanted.wants_page || !is_like_file) else {
            return Ok(None);
        };
        Ok(self.file(fallback, wanted)?.map(|chosen| Found::File(Chosen { varies_by_type: is_like_file, ..chosen })))
    }

    fn file(&self, name: &str, wanted: &Wanted) -> io::Result<Option<Chosen>> {
        match &self.origin {
            Origin::Embedded(resources) => {
                self.choose(name, wanted, |name| Ok(resources.get(name).map(embedded::Resource::open)))
            }
            Origin::Disk(roots) => {
                let disks = roots.iter().map(|root| Disk { root, follows_links: self.follows_links });
                let mut chosen = disks.map(|disk| self.choose(name, wanted, |name| disk.open(name)));
                chosen.find_map(Result::transpose).transpose()
            }
        }
    }

    /// The file `name` of one root, or the best of its siblings there.
    fn choose(
        &self,
        name: &str,
        wanted: &Wanted,
        open: impl Fn(&str) -> io::Result<Option<Opened>>,
    ) -> io::Result<Option<Chosen>> {
        let Some(file) = open(name)? else { return Ok(None) };
        let mut chosen = Chosen::new(file, Format::of(name));
        if self.has_siblings && chosen.format.coding.is_none() {
            chosen.varies_by_coding = true;
            for &(coding, extension) in &wanted.siblings {
                if let Some(mut sibling) = open(&format!("{name}.{extension}"))? {
                    // Two siblings may well have one time and one length.
                    sibling.tag = sibling.tag.map(|tag| tag.with_suffix(extension));
                    (chosen.file, chosen.format.coding) = (sibling, Some(coding));
                    break;
                }
            }
        }
        if wanted.wants_content {
            disk::read_if_small(&mut chosen.file)?;
        }
        Ok(Some(chosen))
    }

    fn list(&self, name: &str) -> io::Result<Option<Entries>> {
        let (mut entries, mut exists) = (Entries::default(), false);
        match &self.origin {
            Origin::Embedded(resources) => exists = embedded::list(resources, name, &mut entries),
            Origin::Disk(roots) => {
                for root in roots {
                    exists |= Disk { root, follows_links: self.follows_links }.list(name, &mut entries)?;
                }
            }
        }
        Ok(exists.then_some(entries))
    }
}
