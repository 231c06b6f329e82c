//! Directives that set and delete cookies.

use super::respond_with::{failing, prepending};
use crate::dsl::Directive;
use crate::message::{Reply, Response, Responses, unmade};
use crate::parse::cookies;
use ::cookie::time::{Duration, OffsetDateTime};
use ::cookie::{Cookie, CookieBuilder};
use http::HeaderValue;
use http::header::SET_COOKIE;

/// Adds a `Set-Cookie` header to the inner route's response.
///
/// It takes a [`Cookie`], its builder, or a name and a value. [`cookie`](crate::cookie()) reads the same
/// value back: it is sent in UTF-8, and within quotes if it would otherwise lose spaces or quotes at its ends.
/// Nothing is percent-encoded. So if the name or the value has what no cookie can hold, a `;` or a control
/// character, the route fails, which is a logged 500. A handler that makes the cookie returns `(cookie, reply)`.
///
/// ```
/// use pathrail::cookie::Cookie;
/// use pathrail::prelude::*;
///
/// let route = path("login" / int()).handle(|id: i32| -> Route {
///     set_cookie(Cookie::build(("user", id.to_string())).http_only(true)).complete("welcome")
/// });
/// assert_eq!(testkit::get("/login/7").run(&route).header("set-cookie"), Some("user=7; HttpOnly"));
/// ```
#[doc(alias = "setCookie")]
#[track_caller]
pub fn set_cookie<'text>(cookie: impl Into<Cookie<'text>>) -> Directive {
    setting("set_cookie", cookie.into())
}

/// Like [`set_cookie`], with the value `deleted` and an expiry in the past.
///
/// A browser deletes the cookie only if the path and the domain are those that it was set with.
///
/// ```
/// use pathrail::cookie::Cookie;
/// use pathrail::prelude::*;
///
/// let checked = testkit::get("/").run(&delete_cookie(Cookie::build("sid").path("/")).complete("bye"));
/// assert!(checked.header("set-cookie").unwrap().starts_with("sid=deleted; Path=/; Max-Age=0"));
/// ```
#[doc(alias = "deleteCookie")]
#[track_caller]
pub fn delete_cookie<'text>(cookie: impl Into<Cookie<'text>>) -> Directive {
    let mut cookie = cookie.into();
    cookie.set_value("deleted");
    cookie.set_max_age(Duration::ZERO);
    cookie.set_expires(OffsetDateTime::UNIX_EPOCH);
    setting("delete_cookie", cookie)
}

/// The reply with a `Set-Cookie`, as [`set_cookie`] writes it: for a cookie that the handler makes.
///
/// ```
/// use pathrail::cookie::Cookie;
/// use pathrail::prelude::*;
///
/// let route = path(int()).handle(|id: i32| (Cookie::build(("user", id.to_string())).secure(true), "welcome"));
/// assert_eq!(testkit::get("/7").run(&route).header("set-cookie"), Some("user=7; Secure"));
/// ```
#[diagnostic::do_not_recommend]
impl<R: Reply> Reply for (Cookie<'_>, R) {
    fn into_response(self) -> Response {
        header_of(self.0).map_or_else(unmade, |value| ([(SET_COOKIE, value)], self.1).into_response())
    }

    fn possible_responses() -> Responses {
        R::possible_responses()
    }
}

#[diagnostic::do_not_recommend]
impl<R: Reply> Reply for (CookieBuilder<'_>, R) {
    fn into_response(self) -> Response {
        (self.0.build(), self.1).into_response()
    }

    fn possible_responses() -> Responses {
        R::possible_responses()
    }
}

#[track_caller]
fn setting(directive: &'static str, cookie: Cookie<'_>) -> Directive {
    match header_of(cookie) {
        Ok(value) => prepending(directive, SET_COOKIE, value),
        Err(reason) => failing(directive, reason),
    }
}

fn header_of(mut cookie: Cookie<'_>) -> Result<HeaderValue, String> {
    if !cookies::is_read_whole(cookie.value()) {
        cookie.set_value(format!("\"{}\"", cookie.value()));
    }
    to_header(&cookie).map_err(|reason| format!("the cookie {:?} cannot be set: {reason}", cookie.name()))
}

fn to_header(cookie: &Cookie<'_>) -> Result<HeaderValue, &'static str> {
    if cookie.name().is_empty() || cookie.name().contains(|c: char| !c.is_ascii_graphic() || c == '=' || c == ';') {
        return Err("its name must be visible ASCII without `=` and `;`");
    }
    let mut texts = [Some(cookie.value()), cookie.path(), cookie.domain()].into_iter().flatten();
    if texts.any(|text| text.contains(|c: char| c.is_control() || c == ';')) {
        return Err("its value, path or domain has a `;` or a control character");
    }
    let mut value = HeaderValue::from_bytes(cookie.to_string().as_bytes()).map_err(|_| "it is not a header value")?;
    value.set_sensitive(true);
    Ok(value)
}
