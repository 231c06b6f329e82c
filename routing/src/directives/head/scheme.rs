//! Directives on the scheme.

use crate::dsl::Directive;
use crate::rejection::{Rejection, UnsupportedScheme};
use crate::result::Error;
use crate::tree::Need;
use pathrail_matcher::{Encoded, Text};
use std::borrow::Cow;

/// Passes requests that came by this scheme, and rejects others with [`UnsupportedScheme`].
///
/// The scheme is the [connection's](crate::Connection::scheme), never what the request claims, so behind
/// a proxy that ends TLS it is `http`. Once it passes, it cancels the scheme rejections of all branches.
///
/// ```
/// use pathrail::Connection;
/// use pathrail::prelude::*;
///
/// let route = scheme("https").complete("safe");
/// assert_eq!(testkit::get("/").connection(Connection::new().with_tls(true)).run(&route).text(), "safe");
/// assert_eq!(testkit::get("/").run(&route).status(), 400);
/// ```
#[track_caller]
pub fn scheme(name: impl Into<Cow<'static, str>>) -> Directive {
    let name = name.into();
    let need = Need::Scheme(name.clone());
    let scheme = Directive::<()>::from_test("scheme", move |cx| {
        if cx.connection().scheme().eq_ignore_ascii_case(&name) {
            Ok(())
        } else {
            Err(Error::reject(UnsupportedScheme::new(name.clone())))
        }
    });
    scheme.needing_only(need).cancelling("scheme", Rejection::is::<UnsupportedScheme>)
}

/// Extracts the connection's scheme: `http` or `https`.
///
/// ```
/// use pathrail::prelude::*;
///
/// assert_eq!(testkit::get("/").run(&extract_scheme().handle(|scheme: String| scheme)).text(), "http");
/// ```
#[doc(alias = "extractScheme")]
#[track_caller]
pub fn extract_scheme() -> Directive<(Text,)> {
    Directive::from_value("extract_scheme", |cx| (Encoded::plain(cx.connection().scheme()),))
}
