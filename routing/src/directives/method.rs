//! Directives on the request's method.

use crate::context::MethodSet;
use crate::dsl::Directive;
use crate::tree::Action;
use http::Method;
use std::sync::Arc;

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
    Directive::from_action("method", Action::Method(Arc::new(MethodSet::new(vec![method]))))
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
