//! From what was found to the response.

use super::entry::{Content, Opened};
use super::find::{Chosen, Found};
use super::reader::Reader;
use crate::context::RequestContext;
use crate::directives::response::ranges::offer_ranges;
use crate::message::partial::{self, Skipping};
use crate::message::{Html, Offer, Redirect, Reply, Response, Responses, validators, vary};
use crate::rejection::Rejection;
use crate::result::Failure;
use crate::tree::Verdict;
use http::header::{CONTENT_ENCODING, CONTENT_TYPE, ETAG, LAST_MODIFIED};
use http::{HeaderValue, StatusCode};
use std::io;

pub(super) fn verdict(cx: RequestContext<'_>, found: io::Result<Option<Found>>) -> Verdict {
    match found {
        Err(error) => Verdict::Stop(Failure::new(error).into()),
        Ok(None) => Verdict::Decline,
        Ok(Some(Found::File(chosen))) => {
            send(cx, chosen).map_or_else(|rejection| Verdict::Stop(rejection.into()), Verdict::Complete)
        }
        Ok(Some(Found::List(page))) => Verdict::Complete(Html(page).into_response()),
        Ok(Some(Found::Folder)) => {
            // It is relative, so it holds behind a proxy or a mount, and cannot name another origin.
            let (uri, status) = (cx.uri(), StatusCode::MOVED_PERMANENTLY);
            let mut location = format!("./{}/", uri.path().rsplit('/').next().unwrap_or_default());
            location.extend(uri.query().into_iter().flat_map(|query| ["?", query]));
            Verdict::Complete(Redirect::new(location, status).into_response())
        }
    }
}

/// What [`verdict`] may answer: a file, parts of it, or the answer to a condition.
pub(super) fn offer(media_type: &'static str, has_index: bool) -> Offer {
    fn of_file() -> Responses {
        Responses::file("*/*")
    }
    fn with_redirect() -> Responses {
        of_file().or(Responses::of::<Redirect>().with_status(StatusCode::MOVED_PERMANENTLY))
    }
    Offer::lazy(if has_index { with_redirect } else { of_file }).narrowed(media_type)
}

fn send(cx: RequestContext<'_>, chosen: Chosen) -> Result<Response, Rejection> {
    let Chosen { file: Opened { content, length, modified, tag }, format, varies_by_coding, varies_by_type } = chosen;
    let mut response = Response::default();
    let headers = response.headers_mut();
    headers.insert(CONTENT_TYPE, content_type(format.media_type));
    headers.extend(format.coding.map(|coding| (CONTENT_ENCODING, HeaderValue::from_static(coding))));
    headers.extend(tag.map(|tag| (ETAG, tag.into())));
    headers.extend(modified.and_then(validators::last_modified).map(|time| (LAST_MODIFIED, time)));
    for (_, name) in [(varies_by_type, "accept"), (varies_by_coding, "accept-encoding")].iter().filter(|one| one.0) {
        vary::add(headers, HeaderValue::from_static(name));
    }
    validators::apply_preconditions(cx.headers(), &mut response, Some(length));
    if response.status() != StatusCode::OK {
        return Ok(response);
    }
    match (offer_ranges(cx, &mut response, length)?, content) {
        (None, Content::Embedded(bytes)) => *response.body_mut() = bytes.into(),
        (None, Content::Read(bytes)) => *response.body_mut() = partial::whole(Skipping::new(bytes.into()), length),
        (None, Content::Disk(file)) => *response.body_mut() = partial::whole(Reader::new(file), length),
        (Some(ranges), Content::Embedded(bytes) | Content::Read(bytes)) => {
            partial::answer(&mut response, Skipping::new(bytes.into()), &ranges, length);
        }
        (Some(ranges), Content::Disk(file)) => partial::answer(&mut response, Reader::new(file), &ranges, length),
    }
    Ok(response)
}

fn content_type(media_type: &'static str) -> HeaderValue {
    match media_type.starts_with("text/") {
        true => [media_type, "; charset=utf-8"].concat().try_into().expect("a media type is visible ASCII"),
        false => HeaderValue::from_static(media_type),
    }
}
