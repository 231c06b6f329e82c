//! A set of files, and how it is served.

use super::embedded::Resource;
use super::name;
use std::borrow::Cow;
use std::collections::BTreeMap;
use std::fmt;
use std::path::PathBuf;

/// Where [`get_from`](crate::get_from) finds files, and what it does beyond sending them. All options start off.
///
/// ```
/// use pathrail::prelude::*;
///
/// let site = Files::embedded([("index.html", b"<p>app")]).index("index.html").fallback("index.html");
/// let route = get_from(site);
/// assert_eq!(testkit::get("/").run(&route).text(), "<p>app");
/// assert_eq!(testkit::get("/users/7").run(&route).text(), "<p>app");
/// assert_eq!(testkit::get("/lost.js").run(&route).status(), 404);
/// ```
#[doc(alias = "ServeDir")]
#[derive(Clone, Debug)]
#[must_use = "give it to `get_from`"]
pub struct Files {
    pub(super) origin: Origin,
    /// False if there are only lists.
    pub(super) sends_files: bool,
    pub(super) index: Option<String>,
    pub(super) fallback: Option<String>,
    pub(super) has_listings: bool,
    pub(super) has_siblings: bool,
    pub(super) follows_links: bool,
}

#[derive(Clone)]
pub(super) enum Origin {
    Disk(Vec<PathBuf>),
    Embedded(BTreeMap<String, Resource>),
}

impl Files {
    /// The files under a folder. It is looked up for each request, and may itself be a link.
    pub fn directory(root: impl Into<PathBuf>) -> Self {
        Self::directories([root])
    }

    /// The files under several folders, as if they were one. The first that has a name wins.
    pub fn directories(roots: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        let here_if_empty = |root: PathBuf| if root.as_os_str().is_empty() { ".".into() } else { root };
        Self::new(Origin::Disk(roots.into_iter().map(Into::into).map(here_if_empty).collect()))
    }

    /// Files in memory, each with a name such as `css/app.css`. Their tags come from their content.
    ///
    /// The pairs may come from `include_bytes!`, or from a crate that embeds a folder.
    ///
    /// # Panics
    /// If a name has an empty or dot segment, a backslash or a NUL.
    #[track_caller]
    pub fn embedded(files: impl IntoIterator<Item = (impl AsRef<str>, impl Into<Cow<'static, [u8]>>)>) -> Self {
        let mut resources = BTreeMap::new();
        for (name, content) in files {
            resources.insert(name::expect(name.as_ref()), Resource::new(content.into()));
        }
        Self::new(Origin::Embedded(resources))
    }

    fn new(origin: Origin) -> Self {
        let (has_listings, has_siblings, follows_links) = (false, false, false);
        Self { origin, sends_files: true, index: None, fallback: None, has_listings, has_siblings, follows_links }
    }

    /// Answers for a folder with its file of this name, usually `index.html`.
    ///
    /// A request without the trailing slash gets a 301 that adds it, so that the page's relative links work.
    ///
    /// # Panics
    /// If the name is not one that [`embedded`](Self::embedded) takes.
    #[track_caller]
    pub fn index(self, name: impl AsRef<str>) -> Self {
        Self { index: Some(name::expect(name.as_ref())), ..self }
    }

    /// Answers with this file, and a 200, where there is no other: the page of a single-page application.
    ///
    /// A path whose last segment has a dot gets it only if `Accept` names `text/html`, as it does when a browser
    /// navigates. So a missing script or image is still not found.
    ///
    /// # Panics
    /// If the name is not one that [`embedded`](Self::embedded) takes.
    #[track_caller]
    pub fn fallback(self, name: impl AsRef<str>) -> Self {
        Self { fallback: Some(name::expect(name.as_ref())), ..self }
    }

    /// Answers for a folder without an [`index`](Self::index) as [`list_directory_contents`](crate::list_directory_contents) does.
    pub fn listings(self) -> Self {
        Self { has_listings: true, ..self }
    }

    /// Sends `app.js.br`, `app.js.zst` or `app.js.gz` for `app.js`, if `Accept-Encoding` prefers that to no coding.
    ///
    /// Among equals they are tried in that order. The plain file must be there too. Every file gets
    /// `Vary: accept-encoding`.
    pub fn precompressed(self) -> Self {
        Self { has_siblings: true, ..self }
    }

    /// Follows the symbolic links that end under the same root. Others are still not found.
    ///
    /// A link gives a file a second path, which a guard on the first does not see.
    pub fn follow_links(self) -> Self {
        Self { follows_links: true, ..self }
    }

    /// Whether a path that names a folder may be answered.
    pub(super) fn answers_folders(&self) -> bool {
        self.index.is_some() || self.fallback.is_some() || self.has_listings
    }
}

impl fmt::Debug for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Disk(roots) => f.debug_tuple("Disk").field(roots).finish(),
            Self::Embedded(resources) => f.debug_tuple("Embedded").field(&resources.keys()).finish(),
        }
    }
}
