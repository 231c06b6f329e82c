//! Directives that add a header to the response.

use crate::dsl::Directive;
use http::header::Entry;
use http::{HeaderMap, HeaderName, HeaderValue};
use std::fmt::Display;

/// Adds a header to the inner route's response, in front of any others of that name.
///
/// A response that an outer rejection handler makes does not get it. For several headers, join with `&`.
///
/// # Panics
/// If the name or the value is malformed. Make a [`HeaderValue`] of text from a request first.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = respond_with_header("Cache-Control", "no-store").complete("fresh");
/// assert_eq!(testkit::get("/").run(&route).header("cache-control"), Some("no-store"));
/// ```
#[doc(alias = "respondWithHeader", alias = "respondWithHeaders")]
#[track_caller]
pub fn respond_with_header(
    name: impl TryInto<HeaderName, Error: Display>,
    value: impl TryInto<HeaderValue, Error: Display>,
) -> Directive {
    let (name, value) = checked(name, value);
    prepending("respond_with_header", name, value)
}

/// Like [`respond_with_header`], but only if the response has no header of that name.
///
/// ```
/// use pathrail::prelude::*;
///
/// let inner = respond_with_header("cache-control", "max-age=60").complete("page");
/// let route = respond_with_default_header("cache-control", "no-store").to(inner);
/// assert_eq!(testkit::get("/").run(&route).header("cache-control"), Some("max-age=60"));
/// ```
#[doc(alias = "respondWithDefaultHeader", alias = "respondWithDefaultHeaders")]
#[track_caller]
pub fn respond_with_default_header(
    name: impl TryInto<HeaderName, Error: Display>,
    value: impl TryInto<HeaderValue, Error: Display>,
) -> Directive {
    let (name, value) = checked(name, value);
    Directive::from_response_map("respond_with_default_header", move |mut response| {
        response.headers_mut().entry(&name).or_insert_with(|| value.clone());
        response
    })
}

#[track_caller]
pub(super) fn prepending(directive: &'static str, name: HeaderName, value: HeaderValue) -> Directive {
    Directive::from_response_map(directive, move |mut response| {
        prepend(response.headers_mut(), &name, value.clone());
        response
    })
}

fn prepend(headers: &mut HeaderMap, name: &HeaderName, value: HeaderValue) {
    match headers.entry(name) {
        Entry::Vacant(entry) => drop(entry.insert(value)),
        Entry::Occupied(mut entry) => {
            let last = entry.iter_mut().fold(value, |earlier, slot| std::mem::replace(slot, earlier));
            entry.append(last);
        }
    }
}

#[track_caller]
fn checked(
    name: impl TryInto<HeaderName, Error: Display>,
    value: impl TryInto<HeaderValue, Error: Display>,
) -> (HeaderName, HeaderValue) {
    match (name.try_into(), value.try_into()) {
        (Ok(name), Ok(value)) => (name, value),
        (Ok(name), Err(reason)) => panic!("the value of the response header `{name}` is malformed: {reason}"),
        (Err(reason), _) => panic!("the name of a response header is malformed: {reason}"),
    }
}
