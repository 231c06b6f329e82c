//! From a request's path to a file's name, and from that to its media type.

use crate::message::packed::is_packed;
use percent_encoding::percent_decode_str;

/// The name that the rest of a path spells: decoded segments joined by slashes, with none at either end.
///
/// Directives outside have compared segments, so a name must have no other spelling than segment by segment.
pub(super) fn of_path(rest: &str) -> Option<String> {
    let mut name = String::with_capacity(rest.len());
    for segment in rest.split_terminator('/') {
        let segment = percent_decode_str(segment).decode_utf8().ok().filter(|segment| is_plain(segment))?;
        name.extend([if name.is_empty() { "" } else { "/" }, &segment]);
    }
    Some(name)
}

/// Checks a name that a route gives. It may start with a slash.
#[track_caller]
pub(super) fn expect(name: &str) -> String {
    let relative = name.strip_prefix('/').unwrap_or(name);
    assert!(relative.split('/').all(is_plain), "{name:?} is not the name of a file, such as \"app/index.html\"");
    relative.to_owned()
}

/// Whether a system takes `segment` for the name of one entry of a folder, and for nothing else.
pub(super) fn is_plain(segment: &str) -> bool {
    // Windows has drives and streams, and drops dots and spaces at the end.
    let is_special = cfg!(windows) && (segment.contains(':') || segment.ends_with(['.', ' ']));
    !matches!(segment, "" | "." | "..") && !segment.contains(['/', '\\', '\0']) && !is_special
}

pub(super) fn join(folder: &str, name: &str) -> String {
    if folder.is_empty() { name.to_owned() } else { format!("{folder}/{name}") }
}

/// What a file's name says of its content.
#[derive(Clone, Copy)]
pub(super) struct Format {
    pub(super) media_type: &'static str,
    pub(super) coding: Option<&'static str>,
}

impl Format {
    pub(super) fn of(name: &str) -> Self {
        let (stem, extension) = split_extension(name);
        let inner = if extension.eq_ignore_ascii_case("svgz") {
            Some("image/svg+xml")
        } else {
            extension.eq_ignore_ascii_case("gz").then(|| media_type(split_extension(stem).1))
        };
        // An archive is to be saved as it is.
        match inner.filter(|inner| !is_packed(inner.as_bytes()) && *inner != "application/x-tar") {
            Some(media_type) => Self { media_type, coding: Some("gzip") },
            None => Self { media_type: media_type(extension), coding: None },
        }
    }
}

fn split_extension(name: &str) -> (&str, &str) {
    name.rsplit_once('.').unwrap_or((name, ""))
}

fn media_type(extension: &str) -> &'static str {
    mime_guess::from_ext(extension).first_raw().unwrap_or("application/octet-stream")
}
