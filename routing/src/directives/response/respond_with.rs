//! Directives that add a header to the response.

use crate::dsl::Directive;
use crate::result::Error;
use http::header::Entry;
use http::{HeaderMap, HeaderName, HeaderValue};
use std::fmt::Display;

/// Adds a header to the inner route's response, in front of any others of that name.
///
/// A response that an outer rejection handler makes does not get it. For several headers, join with `&`.
/// With a malformed value, such as one with a line break, the route fails, which is a logged 500.
///
/// # Panics
/// If no header can have that name.
///
/// # Examples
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
    match checked(name, value) {
        Ok((name, value)) => prepending("respond_with_header", name, value),
        Err(message) => failing("respond_with_header", message),
    }
}

/// Like [`respond_with_header`], but only if the response has no header of that name.
///
/// # Panics
/// If no header can have that name.
///
/// # Examples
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
    match checked(name, value) {
        Ok((name, value)) => Directive::from_response_change("respond_with_default_header", move |_, response| {
            response.headers_mut().entry(&name).or_insert_with(|| value.clone());
        }),
        Err(message) => failing("respond_with_default_header", message),
    }
}

/// Stands for a header that cannot be sent. A panic would not do, because the value may come from a request.
#[track_caller]
pub(super) fn failing(directive: &'static str, message: String) -> Directive {
    Directive::from_filter(directive, move |_| Err(Error::from(message.clone())))
}

#[track_caller]
pub(super) fn prepending(directive: &'static str, name: HeaderName, value: HeaderValue) -> Directive {
    Directive::from_response_change(directive, move |_, response| {
        prepend(response.headers_mut(), &name, value.clone());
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
) -> Result<(HeaderName, HeaderValue), String> {
    match (name.try_into(), value.try_into()) {
        (Ok(name), Ok(value)) => Ok((name, value)),
        (Ok(name), Err(reason)) => Err(format!("the value of the response header `{name}` is malformed: {reason}")),
        (Err(reason), _) => panic!("the name of a response header is malformed: {reason}"),
    }
}
