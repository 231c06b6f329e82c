//! Makes a route's response one that may be sent for its request: what its head says of its body must be true.

use std::mem::take;

use http::header::{CONNECTION, CONTENT_LENGTH, TRANSFER_ENCODING};
use http::{HeaderMap, HeaderValue, StatusCode, Version};
use http_body::Body as _;
use pathrail::__private::tokens;
use pathrail::{Body, Reply, Response, StatusError};

use super::refusal::internal_error;
use super::source::Source;

/// What a response depends on in its request.
#[derive(Clone, Copy)]
pub(super) struct Asked {
    pub version: Version,
    pub is_head: bool,
}

/// Corrects or replaces `response`. A body that is not yet whole is taken out of it and returned.
#[inline]
pub(super) fn conform(response: &mut Response, asked: Asked) -> Option<Box<Source>> {
    // hyper lowers this for an HTTP/1.0 client.
    *response.version_mut() = Version::HTTP_11;
    let is_ordinary = !asked.is_head
        && !matches!(response.status().as_u16(), 100..200 | 204 | 205 | 304)
        && response.body().as_bytes().is_some()
        && !response.headers().keys().any(|name| matches!(*name, CONTENT_LENGTH | TRANSFER_ENCODING | CONNECTION));
    if is_ordinary { None } else { conform_carefully(response, asked) }
}

/// Makes `response` the last of its HTTP/1 connection.
pub(super) fn mark_last(response: &mut Response, asked: Asked) {
    response.headers_mut().insert(CONNECTION, HeaderValue::from_static("close"));
    // To an HTTP/1.1 response for an HTTP/1.0 client, hyper would add `keep-alive` even so.
    *response.version_mut() = asked.version;
}

fn conform_carefully(response: &mut Response, asked: Asked) -> Option<Box<Source>> {
    frame(response, asked).unwrap_or_else(|replacement| {
        *response = *replacement;
        conform(response, asked)
    })
}

fn frame(response: &mut Response, asked: Asked) -> Result<Option<Box<Source>>, Box<Response>> {
    let status = response.status();
    if status.is_informational() && (status != StatusCode::SWITCHING_PROTOCOLS || asked.version != Version::HTTP_11) {
        tracing::error!(%status, "a route answered with a status that cannot end this request");
        return Err(internal_error().into());
    }
    if status != StatusCode::SWITCHING_PROTOCOLS && tokens(response.headers(), CONNECTION).any(is("close")) {
        mark_last(response, asked);
    }
    let body = take(response.body_mut());
    let headers = response.headers_mut();
    // hyper's HTTP/2 sends whatever body it is given.
    if matches!(status.as_u16(), 101 | 204 | 205) {
        headers.remove(CONTENT_LENGTH);
        headers.remove(TRANSFER_ENCODING);
        return Ok(None);
    }
    // Only hyper knows whether the connection will be kept, and it says so where that is needed.
    if tokens(headers, CONNECTION).all(is("keep-alive")) {
        headers.remove(CONNECTION);
    }
    let is_coded = keep_transfer_coding(headers, asked.version)?;
    let stated = stated_length(headers);
    let known = if body.is_end_stream() { Some(0) } else { body.size_hint().exact() };

    if asked.is_head || status == StatusCode::NOT_MODIFIED {
        if let Some(length @ 1..) = known.filter(|_| status != StatusCode::NOT_MODIFIED && !is_coded) {
            headers.insert(CONTENT_LENGTH, length.into());
        }
        return Ok(None);
    }
    if let Some((stated, known)) = stated.zip(known).filter(|(stated, known)| stated != known) {
        tracing::warn!(stated, known, "corrected a response's Content-Length");
        headers.insert(CONTENT_LENGTH, known.into());
    }
    if body.as_bytes().is_some() || body.is_end_stream() {
        *response.body_mut() = if known == Some(0) { Body::empty() } else { body };
        return Ok(None);
    }
    match Source::open(body, known.or(stated), asked.version) {
        Ok(source) => Ok(Some(source)),
        Err(error) => {
            Err(error.downcast::<StatusError>().map_or_else(|_| internal_error(), |it| it.into_response()).into())
        }
    }
}

fn is(word: &str) -> impl Fn(&[u8]) -> bool {
    move |member| member.eq_ignore_ascii_case(word.as_bytes())
}

/// Tells whether the response still has a `Transfer-Encoding`, which only HTTP/1.1 can carry.
fn keep_transfer_coding(headers: &mut HeaderMap, version: Version) -> Result<bool, Box<Response>> {
    if !headers.contains_key(TRANSFER_ENCODING) {
        return Ok(false);
    }
    // A length beside a coding is not to be trusted (RFC 9112, section 6.3).
    headers.remove(CONTENT_LENGTH);
    let is_chunked = is("chunked");
    let codings = tokens(headers, TRANSFER_ENCODING).filter(|coding| !is("identity")(coding));
    let codings: Vec<&[u8]> = codings.collect();
    if codings.iter().all(|coding| is_chunked(coding)) {
        headers.remove(TRANSFER_ENCODING);
        if version == Version::HTTP_11 {
            headers.insert(TRANSFER_ENCODING, HeaderValue::from_static("chunked"));
        }
    } else if version != Version::HTTP_11 || codings.iter().rev().skip(1).any(|coding| is_chunked(coding)) {
        tracing::error!(?version, "a route answered with a transfer coding that cannot be sent");
        return Err(internal_error().into());
    }
    Ok(version == Version::HTTP_11)
}

/// The response's `Content-Length`. Afterwards the field is one plain number, or is gone.
fn stated_length(headers: &mut HeaderMap) -> Option<u64> {
    let number = |text: &[u8]| str::from_utf8(text).ok().filter(|_| text.iter().all(u8::is_ascii_digit))?.parse().ok();
    let mut lines = headers.get_all(CONTENT_LENGTH).iter();
    if let (Some(length), None) = (number(lines.next()?.as_bytes()), lines.next()) {
        return Some(length);
    }
    tracing::warn!("dropped a response's Content-Length, which is not one number");
    headers.remove(CONTENT_LENGTH);
    None
}
