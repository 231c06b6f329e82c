//! Directives that authorize.

use crate::context::Context;
use crate::dsl::{Check, Directive};
use crate::rejection::AuthorizationFailed;
use crate::result::{Error, Stop};
use pathrail_matcher::value::Shared;

/// Passes if `check` admits the request, and otherwise rejects with [`AuthorizationFailed`].
///
/// The check is a `bool`, or a [`Check`] such as `|cx: RequestContext| -> bool`, which may be `async`. If it
/// fails, that is logged and counts as a refusal. To check a user, see [`Directive::authorize`].
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = authorize(|cx: RequestContext| cx.method().is_safe()).complete("read");
/// assert_eq!(testkit::get("/").run(&route).text(), "read");
/// assert_eq!(testkit::post("/").run(&route).status(), 403);
/// ```
#[doc(alias = "authorizeAsync")]
#[track_caller]
pub fn authorize<Marker>(check: impl Check<(Context,), (), Marker>) -> Directive {
    Directive::from_check("authorize", check, forbidden).answering(&[403])
}

impl<V: Shared> Directive<V> {
    /// Like the function [`authorize`], but `check` takes this directive's values, which are kept.
    ///
    /// It does not see the values of directives further out. A handler does, and may reject with
    /// [`AuthorizationFailed`] itself.
    ///
    /// ```
    /// use pathrail::prelude::*;
    ///
    /// let user = authenticate_basic("shop", |user: &str, password: Secret| password.verify("pw").then(|| user.to_owned()));
    /// let route = (path("users" / segment()) & user)
    ///     .authorize(|owner: &str, user: &str| owner == user)
    ///     .handle(|_: &str, user: String| format!("the page of {user}"));
    ///
    /// let as_ann = |target| testkit::get(target).header("authorization", "Basic YW5uOnB3").run(&route);
    /// assert_eq!(as_ann("/users/ann").text(), "the page of ann");
    /// assert_eq!(as_ann("/users/bob").status(), 403);
    /// ```
    #[track_caller]
    pub fn authorize<Marker>(self, check: impl Check<V, (), Marker>) -> Self {
        self.checked_and_kept("authorize", check, forbidden).answering(&[403])
    }
}

fn forbidden(error: Option<Error>) -> Error {
    match error {
        Some(Error(Stop::Failure(failure))) => {
            tracing::error!(error = ?failure.to_string(), "an authorization check failed");
        }
        Some(deliberate) => return deliberate,
        None => {}
    }
    Error::reject(AuthorizationFailed::new())
}
