//! Checks of the application's own, which reject with a message.

use crate::context::Context;
use crate::dsl::{Check, Directive, Refuse};
use crate::rejection::ValidationFailed;
use crate::result::Error;
use pathrail_matcher::value::Shared;
use std::borrow::Cow;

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
    Directive::from_check("validate", check, invalid(message.into())).answering(&[400])
}

impl<V: Shared> Directive<V> {
    /// Like the function [`validate`], but `check` takes this directive's values, which are kept.
    ///
    /// An owned value must be `Clone`, even if `check` takes it by reference, because `check` and the inner route
    /// each get it. To check one that is not, return it from [`try_map`](Self::try_map).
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
        self.checked_and_kept("validate", check, invalid(message.into())).answering(&[400])
    }
}

fn invalid(message: Cow<'static, str>) -> impl Refuse {
    move |error: Option<Error>| error.unwrap_or_else(|| Error::reject(ValidationFailed::new(message.clone())))
}
