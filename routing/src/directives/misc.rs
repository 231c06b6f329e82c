//! Small checks on the request and the response.

use crate::context::Context;
use crate::dsl::{Check, Directive, Refuse};
use crate::rejection::{RequestEntityExpected, ValidationFailed};
use crate::result::{Error, RouteResult};
use crate::tree::Verdict;
use http_body::Body as _;
use pathrail_matcher::value::Shared;
use std::borrow::Cow;
use std::net::{IpAddr, SocketAddr};
use std::sync::Arc;

/// Rejects with [`ValidationFailed`] unless `check` admits the request. By default `message` is the body of a 400.
///
/// The check is a `bool`, or a [`Check`] such as `|cx: RequestContext| -> bool`, which may be `async`. To check
/// extracted values, see [`Directive::validate`].
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = validate(|cx: RequestContext| cx.uri().query().is_none(), "This takes no query.").complete("fine");
/// assert_eq!(testkit::get("/").run(&route).text(), "fine");
/// assert_eq!(testkit::get("/?a").run(&route).text(), "This takes no query.");
/// ```
#[track_caller]
pub fn validate<Marker>(check: impl Check<(Context,), (), Marker>, message: impl Into<Cow<'static, str>>) -> Directive {
    Directive::from_check("validate", check, invalid(message.into()))
}

impl<V: Shared> Directive<V> {
    /// Like the function [`validate`], but `check` takes this directive's values, which are kept.
    ///
    /// ```
    /// use pathrail::prelude::*;
    ///
    /// let limit = parameter_as("limit").validate(|limit: u32| limit <= 100, "The limit is at most 100.");
    /// let route = limit.handle(|limit: u32| format!("{limit} rows"));
    /// assert_eq!(testkit::get("/?limit=5").run(&route).text(), "5 rows");
    /// assert_eq!(testkit::get("/?limit=500").run(&route).text(), "The limit is at most 100.");
    /// ```
    #[track_caller]
    pub fn validate<Marker>(self, check: impl Check<V, (), Marker>, message: impl Into<Cow<'static, str>>) -> Self {
        self.checked_and_kept("validate", check, invalid(message.into()))
    }
}

fn invalid(message: Cow<'static, str>) -> impl Refuse {
    // The result is cloned for each request, which copies no text, and costs nothing for a literal.
    let message: Result<&'static str, Arc<str>> = match message {
        Cow::Borrowed(literal) => Ok(literal),
        Cow::Owned(text) => Err(text.into()),
    };
    let rejection = move || ValidationFailed::new(message.map_or_else(|text| text.to_string().into(), Cow::Borrowed));
    move |error: Option<Error>| error.unwrap_or_else(|| Error::reject(rejection()))
}

/// Extracts the first address in `X-Forwarded-For`, or else `X-Real-Ip`, or else the peer's, if any.
///
/// A client can write those headers itself, so trust the result only behind a proxy that replaces
/// them. The peer's own address is in [`RequestContext::connection`](crate::RequestContext::connection).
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
