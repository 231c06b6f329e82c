//! Directives about a slash at the end of the path.

use crate::dsl::{Directive, Route};
use crate::message::Redirect;
use crate::result::Error;
use crate::tree::Action;
use http::StatusCode;
use pathrail_matcher::value::Shared;

/// Runs `route`, and if that finds nothing, again with the trailing slash added or removed.
///
/// Any rejection that is not cancelled prevents the second try. Both tries get the values in scope, so these must be
/// borrowed or `Clone`, as in a [`concat`](crate::concat). That is why it takes a route, and is no [`Directive`].
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = ignore_trailing_slash(path("a").complete("A"));
/// assert_eq!(testkit::get("/a/").run(&route).text(), "A");
/// ```
#[doc(alias = "ignoreTrailingSlash")]
#[track_caller]
pub fn ignore_trailing_slash<Outer: Shared>(route: Route<Outer>) -> Route<Outer> {
    // A handler moves an owned value out, unless a choice has shared it.
    let shared = if Outer::is_copied() { route } else { Route::from_branches(vec![route.node]) };
    let retry = Directive::<()>::from_action("ignore_trailing_slash", Action::FlipSlash);
    retry.around_route(shared)
}

/// Redirects to the whole path with a slash added, unless it ends in one.
///
/// The query is kept. The `Location` is relative, and never leads to another origin.
///
/// # Panics
/// If `status` is not a 3xx status.
///
/// # Examples
/// ```
/// use pathrail::prelude::*;
///
/// let route = redirect_to_trailing_slash_if_missing(StatusCode::PERMANENT_REDIRECT).complete("ok");
/// assert_eq!(testkit::get("/a?b=c").run(&route).header("location"), Some("/a/?b=c"));
/// ```
#[doc(alias = "redirectToTrailingSlashIfMissing")]
#[track_caller]
pub fn redirect_to_trailing_slash_if_missing(status: StatusCode) -> Directive {
    redirect_to("redirect_to_trailing_slash_if_missing", status, |path| {
        (!path.ends_with('/')).then(|| format!("{path}/"))
    })
}

/// Redirects to the whole path without its last slash, if it ends in one and is not `/`.
///
/// The query is kept. The `Location` is relative, and never leads to another origin.
///
/// # Panics
/// If `status` is not a 3xx status.
///
/// # Examples
/// ```
/// use pathrail::prelude::*;
///
/// let route = redirect_to_no_trailing_slash_if_present(StatusCode::MOVED_PERMANENTLY).complete("ok");
/// assert_eq!(testkit::get("/a/").run(&route).header("location"), Some("/a"));
/// assert_eq!(testkit::get("/").run(&route).text(), "ok");
/// ```
#[doc(alias = "redirectToNoTrailingSlashIfPresent")]
#[track_caller]
pub fn redirect_to_no_trailing_slash_if_present(status: StatusCode) -> Directive {
    redirect_to("redirect_to_no_trailing_slash_if_present", status, |path| {
        path.strip_suffix('/').filter(|shorter| !shorter.is_empty()).map(str::to_owned)
    })
}

#[track_caller]
fn redirect_to(name: &'static str, status: StatusCode, new_path: fn(&str) -> Option<String>) -> Directive {
    assert!(status.is_redirection(), "`{name}` needs a 3xx status, not {status}");
    Directive::from_filter(name, move |cx| {
        let Some(path) = Some(cx.uri().path()).filter(|path| path.starts_with('/')).and_then(new_path) else {
            return Ok(());
        };
        Err(Error::reply(Redirect::within_origin(path, cx.uri().query(), status)))
    })
}
