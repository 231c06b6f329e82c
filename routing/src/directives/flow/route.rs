//! The routes that end a branch, and the choice between branches.

use crate::dsl::{Directive, Handler, Outcome, Route};
use crate::message::{BoxError, Offer, Redirect, Reply};
use crate::rejection::Rejections;
use crate::tree::{Ending, Verdict};
use http::StatusCode;
use pathrail_matcher::value::{Shared, Values};

/// Tries the routes in order, until one completes or fails. If all reject, it rejects with all their rejections.
///
/// The branches are indexed by path and method, across nested `concat`s too, so their number hardly
/// matters. The result is always that of trying them one by one. Put a branch's path in front of
/// its other directives: a branch that runs other code first is tried for every request.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = concat([
///     path(lit("users") / "me").complete("you"),
///     path("users" / segment()).handle(|name: &str| name.to_owned()),
/// ]);
/// assert_eq!(testkit::get("/users/me").run(&route).text(), "you");
/// assert_eq!(testkit::get("/users/ann").run(&route).text(), "ann");
/// ```
pub fn concat<Outer: Shared>(routes: impl IntoIterator<Item = Route<Outer>>) -> Route<Outer> {
    Route::from_branches(routes.into_iter().map(|route| route.node).collect())
}

/// Calls a [`Handler`] with the values in scope. After a directive, use [`Directive::handle`].
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = path_prefix(int()).to(concat([path("a").complete("A"), handle(|n: i32| n.to_string())]));
/// assert_eq!(testkit::get("/7/b").run(&route).text(), "7");
/// ```
#[doc(alias = "handleSync", alias = "handleWith", alias = "completeWith")]
#[track_caller]
pub fn handle<Outer: Values, Marker>(handler: impl Handler<Outer, Marker>) -> Route<Outer> {
    Route::from_handler(handler.into_leaf())
}

/// Answers with a clone of `reply`, whatever values are in scope.
///
/// ```
/// use pathrail::prelude::*;
///
/// assert_eq!(testkit::get("/").run(&complete((StatusCode::GONE, "moved away"))).status(), 410);
/// ```
#[track_caller]
pub fn complete<Outer>(reply: impl Reply + Clone + Send + Sync + 'static) -> Route<Outer> {
    Directive::<()>::from_ops(Vec::new()).complete(reply)
}

/// Rejects with one rejection, or with a list of [`Rejections`].
///
/// ```
/// use pathrail::prelude::*;
/// use pathrail::rejection::MissingCookie;
///
/// assert_eq!(testkit::get("/").run(&reject(MissingCookie::new("sid"))).status(), 400);
/// ```
#[track_caller]
pub fn reject<Outer>(rejections: impl Into<Rejections>) -> Route<Outer> {
    let rejections = rejections.into();
    Route::from_fn("reject", Ending::Rejects, Offer::UNKNOWN, move || rejections.clone().into_verdict())
}

/// Rejects with the empty list, as a path that does not match does.
///
/// ```
/// use pathrail::prelude::*;
///
/// assert_eq!(testkit::get("/").run(&not_found()).rejections(), []);
/// ```
#[track_caller]
pub fn not_found<Outer>() -> Route<Outer> {
    Route::from_fn("not_found", Ending::Rejects, Offer::UNKNOWN, || Verdict::Decline)
}

/// Fails with a clone of `error`. No other branch is tried.
///
/// ```
/// use pathrail::prelude::*;
///
/// assert_eq!(testkit::get("/").run(&fail("out of order").or(complete("unreached"))).status(), 500);
/// ```
#[doc(alias = "failWith", alias = "fail_with")]
#[track_caller]
pub fn fail<Outer>(error: impl Into<BoxError> + Clone + Send + Sync + 'static) -> Route<Outer> {
    Route::from_fn("fail", Ending::Answers, Offer::UNKNOWN, move || Verdict::Stop(error.clone().into().into()))
}

/// Sends the client to `location`. A handler returns a [`Redirect`] instead.
///
/// # Panics
/// If `status` is not a 3xx status.
///
/// # Examples
/// ```
/// use pathrail::prelude::*;
///
/// let route = path("old").to(redirect("/new", StatusCode::PERMANENT_REDIRECT));
/// assert_eq!(testkit::get("/old").run(&route).header("location"), Some("/new"));
/// ```
#[track_caller]
pub fn redirect<Outer>(location: impl AsRef<str>, status: StatusCode) -> Route<Outer> {
    complete(Redirect::new(location, status))
}
