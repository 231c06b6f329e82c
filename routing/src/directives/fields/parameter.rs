//! Directives on the query's parameters.

use super::source::{Pairs, Source};
use crate::dsl::Directive;
use pathrail_matcher::value::{List, Text};
use std::borrow::Cow;
use std::fmt::Display;
use std::str::FromStr;

/// Extracts the first query parameter of that name as text, which may be empty.
///
/// Names are case-sensitive, `+` is a space, and invalid UTF-8 becomes U+FFFD. The text borrows from
/// the request unless it has to be decoded. It rejects with
/// [`MissingQueryParam`](crate::rejection::MissingQueryParam), or with
/// [`MalformedQueryParam`](crate::rejection::MalformedQueryParam) if this value has a malformed escape.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = (parameter("q") & parameter("lang").optional())
///     .handle(|q: &str, lang: Option<&str>| format!("{q} in {}", lang.unwrap_or("en")));
/// assert_eq!(testkit::get("/?q=red+fox").run(&route).text(), "red fox in en");
/// assert_eq!(testkit::get("/").run(&route).status(), 404);
/// ```
#[track_caller]
pub fn parameter(name: impl Into<Cow<'static, str>>) -> Directive<(Text,)> {
    Source::Query.text("parameter", name.into())
}

/// Like [`parameter`], but parses the value. An empty one counts as missing.
///
/// A value that does not parse rejects with [`MalformedQueryParam`](crate::rejection::MalformedQueryParam),
/// even under [`optional`](Directive::optional). The client sees the parser's message. A `bool` is `true`,
/// `1`, `yes` or `on`, or `false`, `0`, `no` or `off`, in any case. For `?ids=1,2,3`, ask for a
/// [`CommaSeparated`](crate::value::CommaSeparated).
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = parameter_as("page").with_default(1).handle(|page: u32| page.to_string());
/// assert_eq!(testkit::get("/?page=3").run(&route).text(), "3");
/// assert_eq!(testkit::get("/?page=").run(&route).text(), "1");
/// assert_eq!(testkit::get("/?page=x").run(&route).status(), 400);
/// ```
#[track_caller]
pub fn parameter_as<T>(name: impl Into<Cow<'static, str>>) -> Directive<(T,)>
where
    T: FromStr<Err: Display> + Send + 'static,
{
    Source::Query.parsed("parameter_as", name.into())
}

/// Like [`parameter`], but extracts every value of that name in request order. There may be none.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = repeated_parameter("tag").handle(|tags: Vec<&str>| tags.join(","));
/// assert_eq!(testkit::get("/?tag=a&x=1&tag=b").run(&route).text(), "a,b");
/// ```
#[doc(alias = "repeated")]
#[track_caller]
pub fn repeated_parameter(name: impl Into<Cow<'static, str>>) -> Directive<(List<Text>,)> {
    Source::Query.repeated("repeated_parameter", name.into())
}

/// Like [`repeated_parameter`], but parses the values as [`parameter_as`] does, and skips empty ones.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = repeated_parameter_as::<u8>("id").handle(|ids: Vec<u8>| format!("{ids:?}"));
/// assert_eq!(testkit::get("/?id=1&id=2").run(&route).text(), "[1, 2]");
/// ```
#[track_caller]
pub fn repeated_parameter_as<T>(name: impl Into<Cow<'static, str>>) -> Directive<(Vec<T>,)>
where
    T: FromStr<Err: Display> + Send + 'static,
{
    Source::Query.repeated_parsed("repeated_parameter_as", name.into())
}

/// Passes if the first query parameter of that name is `value`, and extracts nothing.
///
/// It rejects with [`MissingQueryParam`](crate::rejection::MissingQueryParam) or
/// [`InvalidRequiredValueForQueryParam`](crate::rejection::InvalidRequiredValueForQueryParam).
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = parameter_equals("action", "purge").complete("purged");
/// assert_eq!(testkit::get("/?action=purge").run(&route).text(), "purged");
/// assert_eq!(testkit::get("/?action=keep").run(&route).status(), 404);
/// ```
#[doc(alias = "requiredValue")]
#[track_caller]
pub fn parameter_equals(name: impl Into<Cow<'static, str>>, value: impl Into<Cow<'static, str>>) -> Directive {
    Source::Query.equals("parameter_equals", name.into(), value.into())
}

/// Extracts the name and the value of every query parameter, in request order.
///
/// It skips pairs without a name. A malformed escape anywhere rejects with
/// [`MalformedQueryParam`](crate::rejection::MalformedQueryParam).
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = parameter_seq().handle(|pairs: Vec<(&str, &str)>| format!("{pairs:?}"));
/// assert_eq!(testkit::get("/?a=1&b").run(&route).text(), r#"[("a", "1"), ("b", "")]"#);
/// ```
#[doc(alias = "parameterSeq", alias = "parameterMap", alias = "parameterMultiMap")]
#[track_caller]
pub fn parameter_seq() -> Directive<(Pairs,)> {
    Source::Query.pairs("parameter_seq")
}
