//! Directives on the request's method.

use crate::context::MethodSet;
use crate::directives::fields::source::Fields;
use crate::dsl::Directive;
use crate::message::StatusError;
use crate::result::Error;
use crate::tree::{Action, Need};
use http::{Method, StatusCode};
use pathrail_matcher::value::Borrowed;
use std::borrow::Cow;

/// Passes requests with this method, and rejects others with
/// [`UnsupportedMethod`](crate::rejection::UnsupportedMethod).
///
/// Once it passes, it cancels the method rejections of all other branches. So put it inside the
/// path directive: outside, an unknown path gets a 405, and a known path with the wrong method a 404.
///
/// ```
/// use pathrail::http::Method;
/// use pathrail::prelude::*;
///
/// let route = (path("cache") & method(Method::from_bytes(b"PURGE").unwrap())).complete("purged");
/// assert_eq!(testkit::get("/cache").run(&route).header("allow"), Some("PURGE"));
/// ```
#[track_caller]
pub fn method(method: Method) -> Directive {
    Directive::from_action("method", Action::Method(MethodSet::of(method)))
}

macro_rules! methods {
    ($($name:ident $text:literal $note:literal)*) => {$(
        #[doc = concat!("Passes ", $text, " requests; see [`method`].", $note)]
        ///
        /// ```
        /// use pathrail::prelude::*;
        ///
        #[doc = concat!("let route = ", stringify!($name), "().complete(\"ok\");")]
        #[doc = concat!("assert_eq!(testkit::request(\"", $text, "\", \"/\").run(&route).status(), 200);")]
        /// assert_eq!(testkit::request("TRACE", "/").run(&route).status(), 405);
        /// ```
        #[track_caller]
        pub fn $name() -> Directive {
            method(Method::from_bytes($text.as_bytes()).expect("the name is a token"))
        }
    )*};
}
methods! {
    get "GET" " A service also lets it answer HEAD."
    post "POST" ""
    put "PUT" ""
    patch "PATCH" ""
    delete "DELETE" ""
    head "HEAD" ""
    options "OPTIONS" ""
    query "QUERY" " For the query string, see `parameter`."
}

/// Extracts the method, which a function takes as `&Method`.
///
/// ```
/// use pathrail::http::Method;
/// use pathrail::prelude::*;
///
/// let route = extract_method().handle(|method: &Method| method.to_string());
/// assert_eq!(testkit::put("/").run(&route).text(), "PUT");
/// ```
#[doc(alias = "extractMethod")]
#[track_caller]
pub fn extract_method() -> Directive<(Borrowed<Method>,)> {
    Directive::from_value("extract_method", |cx| (cx.method(),))
}

/// Gives the inner route the method that this query parameter names, in any case.
///
/// If the parameter is absent or empty, the method stays. One that is not standard is answered with a 501.
/// The override applies to every request, so even a link could delete something: put `post()` in front.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = (post() & override_method_with_parameter("_method")).to(delete().complete("deleted"));
/// assert_eq!(testkit::post("/?_method=delete").run(&route).text(), "deleted");
/// assert_eq!(testkit::post("/?_method=melt").run(&route).status(), 501);
/// ```
#[doc(alias = "overrideMethodWithParameter")]
#[track_caller]
pub fn override_method_with_parameter(name: impl Into<Cow<'static, str>>) -> Directive {
    const KNOWN: [&str; 10] = ["GET", "POST", "PUT", "PATCH", "DELETE", "HEAD", "OPTIONS", "QUERY", "TRACE", "CONNECT"];
    let name = name.into();
    Directive::from_filter("override_method_with_parameter", move |cx| {
        let Some(wanted) = Fields::of_query(*cx).filled(&name)? else { return Ok(()) };
        let Some(known) = KNOWN.into_iter().find(|known| known.eq_ignore_ascii_case(wanted)) else {
            let message = format!("The query parameter '{name}' names no method that this server knows.");
            return Err(Error::reply(StatusError::new(StatusCode::NOT_IMPLEMENTED, message)));
        };
        let mut head = cx.head().clone();
        head.method = known.parse()?;
        *cx = cx.with_head(head);
        Ok(())
    })
    .needing(Need::Rewrite)
}
