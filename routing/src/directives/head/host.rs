//! Directives on the host that a request is addressed to.

use super::header::Named;
use crate::context::RequestContext;
use crate::dsl::Directive;
use crate::parse::authority::Authority;
use crate::result::Error;
use crate::tree::{Action, Need};
use pathrail_matcher::{IntoMatcher, Text};
use std::borrow::Cow;

/// Passes requests for this host, on any port, and rejects others as "not found".
///
/// Both names are compared as [`extract_host`] spells them. For several hosts, write `host(a) | host(b)`.
///
/// # Panics
/// If `name` is not a host, or has a port.
///
/// # Examples
/// ```
/// use pathrail::prelude::*;
///
/// let route = host("api.example").complete("api");
/// assert_eq!(testkit::get("/").header("host", "API.example:8080").run(&route).text(), "api");
/// assert_eq!(testkit::get("/").header("host", "www.example").run(&route).status(), 404);
/// ```
#[track_caller]
pub fn host(name: impl Into<Cow<'static, str>>) -> Directive {
    let name = name.into();
    let wanted = match Authority::parse(&name) {
        Ok(Authority { host, port: None }) => host.into_owned(),
        Ok(_) => panic!("the host {name:?} has a port; leave it out, and check it with `extract_port`"),
        Err(reason) => panic!("{name:?} is not a host: {reason}"),
    };
    let need = Need::Host(wanted.clone().into());
    Directive::from_action("host", Action::Host([wanted.into()].into())).needing(need)
}

/// Applies a matcher, such as a regex, to the start of the host, and extracts its values. A miss is "not found".
///
/// The matcher sees what [`extract_host`] gives. End a regex with `$`, or any matcher with `+ end()`,
/// so that `api.example` does not take `api.example.net` too.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = host_matching(segment_with_suffix(".shop.example")).handle(|tenant: String| tenant);
/// assert_eq!(testkit::get("/").header("host", "Acme.shop.example:443").run(&route).text(), "acme");
/// assert_eq!(testkit::get("/").header("host", "shop.example").run(&route).status(), 404);
/// ```
#[track_caller]
pub fn host_matching<M: IntoMatcher>(matcher: M) -> Directive<M::Values> {
    let (matcher, header) = (matcher.into_matcher(), Named::new("Host"));
    Directive::from_filter("host_matching", move |cx| {
        let host = authority(*cx, &header).map_err(|_| Error::not_found())?.host;
        matcher.match_prefix(cx.keep_text(host).raw()).map(|(_, values)| values).ok_or(Error::not_found())
    })
}

/// Extracts the host: that of the target or of HTTP/2's `:authority`, or else that of the `Host` header.
///
/// It is in lower case, without the port and without a trailing dot. An IPv6 address is in its shortest
/// form, in brackets. It rejects with [`MissingHeader`](crate::rejection::MissingHeader) or
/// [`MalformedHeader`](crate::rejection::MalformedHeader). To choose hosts by a predicate, add
/// [`filter`](Directive::filter).
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = extract_host().filter(|host: &str| host.ends_with(".test")).handle(|host: String| host);
/// assert_eq!(testkit::get("http://App.test.:81/").run(&route).text(), "app.test");
/// assert_eq!(testkit::get("http://app.example/").run(&route).status(), 404);
/// ```
#[doc(alias = "extractHost")]
#[track_caller]
pub fn extract_host() -> Directive<(Text,)> {
    let header = Named::new("Host");
    Directive::from_test("extract_host", move |cx| Ok((cx.keep_text(authority(cx, &header)?.host),))).answering(&[400])
}

/// Extracts the port that the client wrote after the host, if any. It rejects as [`extract_host`] does.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = extract_port().handle(|port: Option<u16>| format!("{port:?}"));
/// assert_eq!(testkit::get("/").header("host", "[::1]:8080").run(&route).text(), "Some(8080)");
/// assert_eq!(testkit::get("/").header("host", "[::1]").run(&route).text(), "None");
/// ```
#[track_caller]
pub fn extract_port() -> Directive<(Option<u16>,)> {
    let header = Named::new("Host");
    Directive::from_test("extract_port", move |cx| Ok((authority(cx, &header)?.port,))).answering(&[400])
}

fn authority<'r>(cx: RequestContext<'r>, header: &Named) -> Result<Authority<'r>, Error> {
    let text = header.as_text(cx.authority().filter(|text| !text.is_empty()).ok_or_else(|| header.missing())?)?;
    Authority::parse(text).map_err(|reason| header.malformed(reason))
}
