//! The routes that serve files.

use super::disk;
use super::embedded::Resource;
use super::find::{self, Chosen, Found, Wanted};
use super::name::Format;
use super::options::{Files, Origin};
use super::respond::{offer, verdict};
use crate::context::RequestContext;
use crate::directives::blocking::unblock;
use crate::directives::head::get;
use crate::directives::paths::{path, path_end};
use crate::dsl::{Directive, Route};
use crate::tree::{Ending, Run, Step, Verdict};
use pathrail_matcher::__private::Stack;
use pathrail_matcher::value::{Rest, Values};
use pathrail_matcher::{UriPath, remaining_path};
use std::borrow::Cow;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Answers GET with one file, whatever is left of the path. If it is missing or no regular file, it is not found.
///
/// The extension gives the media type, and text is taken to be UTF-8. `app.css.gz` is sent as `text/css` in gzip,
/// whatever the client accepts. The time and length give a strong `ETag`; conditions and ranges work as under
/// [`with_conditional_support`](crate::with_conditional_support) and [`with_range_support`](crate::with_range_support).
///
/// `file` is trusted, links and all. For a name that comes from the request, use [`get_from_directory`].
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = path("manifest").to(get_from_file("Cargo.toml"));
/// assert!(testkit::get("/manifest").run(&route).text().contains("[package]"));
/// assert_eq!(testkit::post("/manifest").run(&route).status(), 405);
/// ```
#[doc(alias = "getFromFile", alias = "withPrecompressedMediaTypeSupport", alias = "ServeFile")]
#[track_caller]
pub fn get_from_file<Outer>(file: impl Into<PathBuf>) -> Route<Outer> {
    let file = Arc::<Path>::from(file.into());
    let format = Format::of(&file.file_name().unwrap_or_default().to_string_lossy());
    Route::from_node(leaf("get_from_file", no_rest(), format.media_type, Served::File(file, format)).node)
}

/// Like [`get_from_file`], for content that is part of the program. `name` only gives the media type.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = path("robots.txt").to(get_from_resource("robots.txt", b"User-agent: *"));
/// assert_eq!(testkit::get("/robots.txt").run(&route).header("content-type"), Some("text/plain; charset=utf-8"));
/// ```
#[doc(alias = "getFromResource")]
#[track_caller]
pub fn get_from_resource<Outer>(name: impl AsRef<str>, content: impl Into<Cow<'static, [u8]>>) -> Route<Outer> {
    let format = Format::of(name.as_ref());
    let served = Served::Resource(Resource::new(content.into()), format);
    Route::from_node(leaf("get_from_resource", no_rest(), format.media_type, served).node)
}

/// Answers GET with the file under `root` that the rest of the path names, as [`get_from_file`] would.
///
/// The rest must start with a slash, so leave that to this route. These are not found: a folder, a special file, all
/// that lies behind a symbolic link, a path with two slashes in a row, and a segment that decodes to a dot segment or
/// holds a slash, a backslash or a NUL. Dot files are served. For options, see [`get_from`].
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = path_prefix("source").to(get_from_directory("src"));
/// assert_eq!(testkit::get("/source/lib.rs").run(&route).status(), 200);
/// assert_eq!(testkit::get("/source/..%2FCargo.toml").run(&route).rejections(), []);
/// ```
#[doc(alias = "getFromDirectory")]
#[track_caller]
pub fn get_from_directory<Outer>(root: impl Into<PathBuf>) -> Route<Outer> {
    folder("get_from_directory", Files::directory(root))
}

/// Like [`get_from_directory`], for [files that are part of the program](Files::embedded).
///
/// # Panics
/// If a name has an empty or dot segment, a backslash or a NUL.
///
/// # Examples
/// ```
/// use pathrail::prelude::*;
///
/// let route = get_from_resource_directory([("js/app.js", &b"run()"[..]), ("app.css", b"p {}")]);
/// assert_eq!(testkit::get("/js/app.js").run(&route).text(), "run()");
/// assert_eq!(testkit::get("/js").run(&route).status(), 404);
/// ```
#[doc(alias = "getFromResourceDirectory")]
#[track_caller]
pub fn get_from_resource_directory<Outer>(
    files: impl IntoIterator<Item = (impl AsRef<str>, impl Into<Cow<'static, [u8]>>)>,
) -> Route<Outer> {
    folder("get_from_resource_directory", Files::embedded(files))
}

/// Answers GET with one HTML list of the folders under `roots` that the rest of the path names. It sends no file.
///
/// Folders come first, then files, each by name and with its time and size. It shows only what
/// [`get_from_directory`] would serve, and at most 10,000 entries.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = list_directory_contents(["src"]);
/// assert!(testkit::get("/").run(&route).text().contains(r#"<a href="./lib.rs">"#));
/// assert_eq!(testkit::get("/lib.rs").run(&route).status(), 404);
/// ```
#[doc(alias = "listDirectoryContents")]
#[track_caller]
pub fn list_directory_contents<Outer>(roots: impl IntoIterator<Item = impl Into<PathBuf>>) -> Route<Outer> {
    folder("list_directory_contents", Files { sends_files: false, ..Files::directories(roots).listings() })
}

/// [`get_from_directory`] for a file, and [`list_directory_contents`] for a folder.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = get_from_browseable_directory("src");
/// assert!(testkit::get("/").run(&route).text().contains("lib.rs"));
/// assert_eq!(testkit::get("/lib.rs").run(&route).status(), 200);
/// ```
#[doc(alias = "getFromBrowseableDirectory")]
#[track_caller]
pub fn get_from_browseable_directory<Outer>(root: impl Into<PathBuf>) -> Route<Outer> {
    folder("get_from_browseable_directory", Files::directory(root).listings())
}

/// [`get_from_browseable_directory`] for several folders as one. The first that has a name wins.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = get_from_browseable_directories(["theme", "src"]);
/// assert_eq!(testkit::get("/lib.rs").run(&route).status(), 200);
/// ```
#[doc(alias = "getFromBrowseableDirectories")]
#[track_caller]
pub fn get_from_browseable_directories<Outer>(roots: impl IntoIterator<Item = impl Into<PathBuf>>) -> Route<Outer> {
    folder("get_from_browseable_directories", Files::directories(roots).listings())
}

/// [`get_from_directory`] for any [`Files`], with their options: an index, a fallback, lists and precompressed siblings.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = path_prefix("docs").to(get_from(Files::embedded([("index.html", b"<h1>Docs")]).index("index.html")));
/// assert_eq!(testkit::get("/docs/").run(&route).text(), "<h1>Docs");
/// assert_eq!(testkit::get("/docs").run(&route).header("location"), Some("./docs/"));
/// ```
#[track_caller]
pub fn get_from<Outer>(files: Files) -> Route<Outer> {
    folder("get_from", files)
}

#[track_caller]
fn folder<Outer>(name: &'static str, files: Files) -> Route<Outer> {
    let files = Arc::new(files);
    let media_type = if files.sends_files { "*/*" } else { "text/html" };
    let mut route = leaf(name, path(remaining_path().named("path")), media_type, Served::Folder(Arc::clone(&files)));
    if files.answers_folders() {
        route = route.or(leaf(name, path_end() & no_rest(), "text/html", Served::Folder(files)));
    }
    Route::from_node(route.node)
}

#[track_caller]
fn no_rest() -> Directive<(Rest,)> {
    Directive::from_value("remaining_path", |_| (UriPath::new(""),))
}

#[track_caller]
fn leaf(name: &'static str, rest: Directive<(Rest,)>, media_type: &'static str, served: Served) -> Route {
    let has_index = matches!(&served, Served::Folder(files) if files.index.is_some());
    (rest & get()).to(Route::from_run(name, Ending::MayReject, offer(media_type, has_index), served))
}

enum Served {
    File(Arc<Path>, Format),
    Resource(Resource, Format),
    Folder(Arc<Files>),
}

impl Run for Served {
    fn run<'r>(&'r self, &cx: &RequestContext<'r>, stack: &mut Stack<'r>) -> Step<'r, Verdict> {
        let Some((rest,)) = <(Rest,)>::load(&mut stack.reader()) else {
            return Step::Ready(Verdict::Decline);
        };
        match self {
            Self::Resource(resource, format) => {
                Step::Ready(verdict(cx, Ok(Some(Found::File(Chosen::new(resource.open(), *format))))))
            }
            Self::File(path, format) => {
                let (path, format, wants_content) = (Arc::clone(path), *format, find::wants_content(cx));
                on_disk(cx, move || {
                    let Some(mut file) = disk::open_file(&path)? else { return Ok(None) };
                    if wants_content {
                        disk::read_if_small(&mut file)?;
                    }
                    Ok(Some(Found::File(Chosen::new(file, format))))
                })
            }
            Self::Folder(files) => match (Wanted::new(files, cx, rest.raw()), &files.origin) {
                (None, _) => Step::Ready(Verdict::Decline),
                (Some(wanted), Origin::Embedded(_)) => Step::Ready(verdict(cx, files.find(&wanted))),
                (Some(wanted), Origin::Disk(_)) => {
                    let files = Arc::clone(files);
                    on_disk(cx, move || files.find(&wanted))
                }
            },
        }
    }
}

fn on_disk(
    cx: RequestContext<'_>,
    find: impl FnOnce() -> io::Result<Option<Found>> + Send + 'static,
) -> Step<'_, Verdict> {
    Step::Pending(Box::pin(async move { verdict(cx, unblock(find).await.unwrap_or_else(|lost| Err(lost.into()))) }))
}
