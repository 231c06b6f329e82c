//! Small checks on the request and the response.

use crate::context::RequestContext;
use crate::dsl::Directive;
use crate::rejection::{RequestEntityExpected, ValidationFailed};
use crate::result::{Error, RouteResult};
use crate::tree::Verdict;
use http_body::Body as _;
use std::borrow::Cow;
use std::net::{IpAddr, SocketAddr};

/// Rejects with [`ValidationFailed`] unless `check` holds. By default `message` is the body of a 400.
///
/// To check extracted values, return that rejection from [`Directive::require`] or from a handler.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = validate(|cx| cx.uri().query().is_none(), "This takes no query.").complete("fine");
/// assert_eq!(testkit::get("/").run(&route).text(), "fine");
/// assert_eq!(testkit::get("/?a").run(&route).text(), "This takes no query.");
/// ```
#[track_caller]
pub fn validate(
    check: impl Fn(RequestContext<'_>) -> bool + Send + Sync + 'static,
    message: impl Into<Cow<'static, str>>,
) -> Directive {
    let rejection = ValidationFailed::new(message);
    Directive::from_filter("validate", move |cx| {
        check(*cx).then_some(()).ok_or_else(|| Error::reject(rejection.clone()))
    })
}

/// Extracts the first address in `X-Forwarded-For`, or else `X-Real-Ip`, or else the peer's, if any.
///
/// A client can write those headers itself, so trust the result only behind a proxy that replaces
/// them. The peer's own address is in [`RequestContext::connection`].
///
/// ```
/// use pathrail::prelude::*;
/// use std::net::IpAddr;
///
/// let route = extract_client_ip().handle(|ip: Option<IpAddr>| format!("{ip:?}"));
/// let proxied = testkit::get("/").header("x-forwarded-for", "192.0.2.7, 10.0.0.1");
/// assert_eq!(proxied.run(&route).text(), "Some(192.0.2.7)");
/// ```
#[doc(alias = "extractClientIP")]
#[track_caller]
pub fn extract_client_ip() -> Directive<(Option<IpAddr>,)> {
    Directive::from_value("extract_client_ip", |cx| {
        let claimed = |name| first_address(cx.headers().get(name)?.to_str().ok()?);
        let ip =
            claimed("x-forwarded-for").or_else(|| claimed("x-real-ip")).or(cx.connection().peer().map(|at| at.ip()));
        (ip.map(|ip| ip.to_canonical()),)
    })
}

/// Some proxies add the port, or brackets.
fn first_address(list: &str) -> Option<IpAddr> {
    let address = list.split(',').next()?.trim_ascii();
    let bare = address.strip_prefix('[').and_then(|address| address.strip_suffix(']')).unwrap_or(address);
    bare.parse().or_else(|_| address.parse().map(|with_port: SocketAddr| with_port.ip())).ok()
}

/// Passes if the body is known to be empty without reading it. Otherwise it rejects as "not found".
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = request_entity_empty().complete("empty");
/// assert_eq!(testkit::post("/").run(&route).status(), 200);
/// assert_eq!(testkit::post("/").body("full").run(&route).status(), 404);
/// ```
#[doc(alias = "requestEntityEmpty")]
#[track_caller]
pub fn request_entity_empty() -> Directive {
    Directive::from_filter("request_entity_empty", |cx| cx.is_body_empty().then_some(()).ok_or_else(Error::not_found))
}

/// Rejects with [`RequestEntityExpected`] if the body is known to be empty without reading it.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = request_entity_present().complete("full");
/// assert_eq!(testkit::post("/").body("full").run(&route).status(), 200);
/// assert_eq!(testkit::post("/").run(&route).status(), 400);
/// ```
#[doc(alias = "requestEntityPresent")]
#[track_caller]
pub fn request_entity_present() -> Directive {
    Directive::from_filter("request_entity_present", |cx| {
        if cx.is_body_empty() { Err(Error::reject(RequestEntityExpected::new())) } else { Ok(()) }
    })
}

/// Turns a 200 or 204 whose body is known to be empty into the rejection "not found".
///
/// Other statuses, such as a redirect's, say something even without a body.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = (reject_empty_response() & path(int())).handle(|n: i32| "*".repeat(n.min(5) as usize));
/// assert_eq!(testkit::get("/2").run(&route).text(), "**");
/// assert_eq!(testkit::get("/0").run(&route).status(), 404);
/// ```
#[doc(alias = "rejectEmptyResponse")]
#[track_caller]
pub fn reject_empty_response() -> Directive {
    Directive::from_after("reject_empty_response", |_, result| match result {
        RouteResult::Complete(response)
            if matches!(response.status().as_u16(), 200 | 204) && response.body().is_end_stream() =>
        {
            Verdict::Decline
        }
        other => other.into(),
    })
}
