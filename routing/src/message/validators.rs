//! Entity tags, dates of modification, and the preconditions on them (RFC 9110, sections 8.8 and 13).
//!
//! Each of the `headers` crate's types tests one field. The order among them, which is the work, would remain.

use super::{Body, Reply, Response, StatusError};
use http::header::{self, ETAG, HeaderName, IF_MATCH, IF_MODIFIED_SINCE, IF_NONE_MATCH, IF_RANGE};
use http::header::{IF_UNMODIFIED_SINCE, LAST_MODIFIED};
use http::{HeaderMap, HeaderValue, StatusCode};
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};
use std::time::{SystemTime, UNIX_EPOCH};

/// A backslash is allowed, but some clients take it for an escape.
const NOT_IN_TAG: &AsciiSet = &CONTROLS.add(b' ').add(b'"').add(b'\\').add(b'%');

/// The value of an `ETag` header, which names one version of a resource.
///
/// It is made of any text, which is percent-encoded where a tag cannot hold it.
///
/// ```
/// use pathrail::EntityTag;
/// use pathrail::http::HeaderValue;
///
/// assert_eq!(HeaderValue::from(EntityTag::strong("v7")), r#""v7""#);
/// assert_eq!(HeaderValue::from(EntityTag::weak("draft 2")), r#"W/"draft%202""#);
/// ```
#[doc(alias = "ETag")]
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct EntityTag(HeaderValue);

impl EntityTag {
    /// A tag that changes whenever a byte of the content does.
    pub fn strong(version: impl AsRef<str>) -> Self {
        Self::new("", version.as_ref())
    }

    /// A tag that changes only when the meaning does. It never satisfies `If-Match` or `If-Range`.
    pub fn weak(version: impl AsRef<str>) -> Self {
        Self::new("W/", version.as_ref())
    }

    /// The tag of another representation of this version.
    #[cfg(feature = "files")]
    pub(crate) fn with_suffix(&self, suffix: &'static str) -> Self {
        let open = &self.0.as_bytes()[..self.0.len() - 1];
        Self([open, b"-", suffix.as_bytes(), b"\""].concat().try_into().expect("the suffix is a word"))
    }

    fn new(mark: &str, version: &str) -> Self {
        let tag = format!("{mark}\"{}\"", utf8_percent_encode(version, NOT_IN_TAG));
        Self(tag.try_into().expect("escaped text is visible ASCII"))
    }
}

impl From<EntityTag> for HeaderValue {
    fn from(tag: EntityTag) -> Self {
        tag.0
    }
}

/// A time as `Last-Modified` states it: never in the future, and not at all if it is before 1970.
pub(crate) fn last_modified(time: SystemTime) -> Option<HeaderValue> {
    let time = Some(time.min(SystemTime::now())).filter(|&time| time >= UNIX_EPOCH)?;
    httpdate::fmt_http_date(time).try_into().ok()
}

/// Why a request is not to be carried out.
pub(crate) enum Unmet {
    /// The client has the content already.
    Unchanged,
    /// The condition in this header is false.
    Failed(&'static str),
}

/// The preconditions of `request`, in the standard's order, against the validators among `own`.
///
/// `is_read` is for GET and HEAD. `*` stands for any version of a resource that `exists`.
pub(crate) fn unmet(request: &HeaderMap, own: &HeaderMap, is_read: bool, exists: bool) -> Option<Unmet> {
    let lists = |name, is_same: fn(&[u8], &[u8]) -> bool| {
        let mut fields = request.get_all(name).into_iter().peekable();
        fields.peek()?;
        Some(fields.flat_map(|field| tags(field.as_bytes())).any(|tag| match tag {
            b"*" => exists,
            _ => own.get(ETAG).is_some_and(|own| is_same(tag, own.as_bytes())),
        }))
    };
    let has_changed_since = |name| Some(date(request, name)? < date(own, LAST_MODIFIED)?);
    match lists(IF_MATCH, are_strongly_same) {
        Some(false) => return Some(Unmet::Failed("If-Match")),
        None if has_changed_since(IF_UNMODIFIED_SINCE) == Some(true) => {
            return Some(Unmet::Failed("If-Unmodified-Since"));
        }
        _ => {}
    }
    match lists(IF_NONE_MATCH, are_weakly_same) {
        Some(true) if is_read => Some(Unmet::Unchanged),
        Some(true) => Some(Unmet::Failed("If-None-Match")),
        None if is_read && has_changed_since(IF_MODIFIED_SINCE) == Some(false) => Some(Unmet::Unchanged),
        _ => None,
    }
}

/// Turns a successful answer to GET or HEAD into a 304 or a 412, if its validators call for one.
///
/// `length` is that of its content, which need not be in the body yet.
#[cfg_attr(not(feature = "compression"), expect(unused_variables))]
pub(crate) fn apply_preconditions(request: &HeaderMap, response: &mut Response, length: Option<u64>) {
    if !response.status().is_success() {
        return;
    }
    match unmet(request, response.headers(), true, true) {
        None => {}
        Some(Unmet::Failed(name)) => *response = precondition_failed(name),
        Some(Unmet::Unchanged) => {
            #[cfg(feature = "compression")]
            if request.get(IF_NONE_MATCH).is_none_or(|held| held == "*") {
                let withheld = super::compress::Withheld { headers: response.headers().clone(), length };
                response.extensions_mut().insert(withheld);
            }
            *response.status_mut() = StatusCode::NOT_MODIFIED;
            *response.body_mut() = Body::empty();
            let of_content = [
                header::CONTENT_TYPE,
                header::CONTENT_LENGTH,
                header::CONTENT_ENCODING,
                header::CONTENT_LANGUAGE,
                header::CONTENT_RANGE,
                header::ACCEPT_RANGES,
                header::TRANSFER_ENCODING,
            ];
            for name in of_content {
                response.headers_mut().remove(name);
            }
        }
    }
}

pub(crate) fn precondition_failed(name: &str) -> Response {
    let message = format!("The resource does not meet the request's {name} condition.");
    StatusError::new(StatusCode::PRECONDITION_FAILED, message).into_response()
}

/// Whether the request has no `If-Range`, or one that names the version that `own` does.
pub(crate) fn is_range_current(request: &HeaderMap, own: &HeaderMap) -> bool {
    if !request.contains_key(IF_RANGE) {
        return true;
    }
    let tags = only(request, IF_RANGE).zip(own.get(ETAG));
    tags.is_some_and(|(held, own)| are_strongly_same(held, own.as_bytes()))
        || date(request, IF_RANGE).is_some_and(|held| Some(held) == date(own, LAST_MODIFIED))
}

/// The value of a header that must not be repeated, unless it is.
pub(super) fn only(headers: &HeaderMap, name: HeaderName) -> Option<&[u8]> {
    let mut fields = headers.get_all(name).into_iter();
    fields.next().filter(|_| fields.next().is_none()).map(|field| field.as_bytes().trim_ascii())
}

fn date(headers: &HeaderMap, name: HeaderName) -> Option<SystemTime> {
    httpdate::parse_http_date(str::from_utf8(only(headers, name)?).ok()?).ok()
}

/// The members of a list of tags. Unlike a quoted string, a tag has no escapes.
fn tags(field: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut quoted = false;
    let members = field.split(move |&byte| {
        quoted ^= byte == b'"';
        !quoted && byte == b','
    });
    members.map(<[u8]>::trim_ascii)
}

fn are_strongly_same(a: &[u8], b: &[u8]) -> bool {
    a == b && !a.starts_with(b"W/")
}

fn are_weakly_same(a: &[u8], b: &[u8]) -> bool {
    a.strip_prefix(b"W/").unwrap_or(a) == b.strip_prefix(b"W/").unwrap_or(b)
}
