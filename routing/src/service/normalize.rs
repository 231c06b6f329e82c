//! What happens to a request's path before routing.

use crate::message::StatusError;
use http::{StatusCode, Uri};
use pathrail_matcher::__private::{escaped_byte, may_need_normalizing};

/// Refuses a malformed escape, and removes dot segments.
#[inline]
pub(crate) fn normalize(uri: &mut Uri) -> Result<(), StatusError> {
    if may_need_normalizing(uri.path()) { normalize_carefully(uri) } else { Ok(()) }
}

fn normalize_carefully(uri: &mut Uri) -> Result<(), StatusError> {
    let path = uri.path();
    let (mut rest, mut may_have_dots) = (path.as_bytes(), false);
    while let Some(found) = rest.iter().position(|&byte| byte == b'%' || byte == b'.') {
        let at = path.len() - rest.len() + found;
        let Some(byte) = escaped_byte(&rest[found..]).or((rest[found] == b'.').then_some(b'.')) else {
            let message =
                format!("The path has a malformed escape at byte {at}: '%' must be followed by two hex digits.");
            return Err(StatusError::new(StatusCode::BAD_REQUEST, message));
        };
        may_have_dots |= byte == b'.' && path.as_bytes()[..at].ends_with(b"/");
        rest = &rest[found + 1..];
    }
    if may_have_dots && path.starts_with('/') && path.split('/').any(|segment| dots(segment) > 0) {
        let mut target = without_dot_segments(path);
        target.extend(uri.query().into_iter().flat_map(|query| ["?", query]));
        let mut parts = uri.clone().into_parts();
        let rebuilt = target.try_into().ok().and_then(|target| {
            parts.path_and_query = Some(target);
            Uri::from_parts(parts).ok()
        });
        *uri =
            rebuilt.ok_or_else(|| StatusError::new(StatusCode::BAD_REQUEST, "The request's target is malformed."))?;
    }
    Ok(())
}

/// 1 for `.` and 2 for `..`, however they are spelt, and 0 for any other segment.
fn dots(segment: &str) -> usize {
    match segment.as_bytes() {
        b"." | [b'%', b'2', b'e' | b'E'] => 1,
        b".." | [b'.', b'%', b'2', b'e' | b'E'] | [b'%', b'2', b'e' | b'E', b'.'] => 2,
        [b'%', b'2', b'e' | b'E', b'%', b'2', b'e' | b'E'] => 2,
        _ => 0,
    }
}

/// As RFC 3986, except that `..` never removes an empty segment.
fn without_dot_segments(path: &str) -> String {
    let mut clean = String::with_capacity(path.len());
    let mut ends_in_dots = false;
    for segment in path.split('/').skip(1) {
        ends_in_dots = dots(segment) > 0;
        match dots(segment) {
            0 => clean.extend(["/", segment]),
            2 if !clean.ends_with('/') => clean.truncate(clean.rfind('/').unwrap_or(0)),
            _ => {}
        }
    }
    if ends_in_dots {
        clean.push('/');
    }
    clean
}
