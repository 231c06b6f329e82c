//! Directives on the fields of a form.

use super::source::{Pairs, Source};
use crate::dsl::Directive;
use pathrail_matcher::value::{List, Text};
use std::borrow::Cow;
use std::fmt::Display;
use std::str::FromStr;

/// Extracts the first field of that name from an `application/x-www-form-urlencoded` body, as text.
///
/// The body is buffered once, under the size limit, and read as [`parameter`](crate::parameter()) reads
/// the query. Its charset may be UTF-8, ISO-8859-1 or windows-1252,
/// and no body is a form without fields. It rejects with
/// [`MissingFormField`](crate::rejection::MissingFormField),
/// [`MalformedFormField`](crate::rejection::MalformedFormField) or
/// [`UnsupportedRequestContentType`](crate::rejection::UnsupportedRequestContentType). Once it passes, it
/// cancels rejections of the last kind.
///
/// With the feature `multipart`, it and its kin also read the parts of `multipart/form-data` that are not files,
/// each in its own charset. The files stay within reach of `file_upload` and the like.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = form_field("name").handle(|name: &str| format!("hello {name}"));
/// let form = testkit::post("/").header("content-type", "application/x-www-form-urlencoded");
/// assert_eq!(form.body("name=ann+lee").run(&route).text(), "hello ann lee");
/// ```
#[doc(alias = "formField")]
#[track_caller]
pub fn form_field(name: impl Into<Cow<'static, str>>) -> Directive<(Text,)> {
    Source::Form.text("form_field", name.into())
}

/// Like [`form_field`], but parses the value as [`parameter_as`](crate::parameter_as) does.
/// An empty one counts as missing.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = form_field_as::<u8>("age").optional().handle(|age: Option<u8>| format!("{age:?}"));
/// let form = || testkit::post("/").header("content-type", "application/x-www-form-urlencoded");
/// assert_eq!(form().body("age=").run(&route).text(), "None");
/// assert_eq!(form().body("age=old").run(&route).status(), 400);
/// ```
#[track_caller]
pub fn form_field_as<T>(name: impl Into<Cow<'static, str>>) -> Directive<(T,)>
where
    T: FromStr<Err: Display> + Send + 'static,
{
    Source::Form.parsed("form_field_as", name.into())
}

/// Like [`form_field`], but extracts every value of that name in request order. There may be none.
///
/// More than 100,000 values reject with [`MalformedRequestContent`](crate::rejection::MalformedRequestContent).
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = repeated_form_field("tag").handle(|tags: Vec<&str>| tags.join(","));
/// let form = testkit::post("/").header("content-type", "application/x-www-form-urlencoded");
/// assert_eq!(form.body("tag=a&tag=b").run(&route).text(), "a,b");
/// ```
#[track_caller]
pub fn repeated_form_field(name: impl Into<Cow<'static, str>>) -> Directive<(List<Text>,)> {
    Source::Form.repeated("repeated_form_field", name.into())
}

/// Like [`repeated_form_field`], but parses the values, and skips empty ones.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = repeated_form_field_as::<u8>("id").handle(|ids: Vec<u8>| format!("{ids:?}"));
/// let form = testkit::post("/").header("content-type", "application/x-www-form-urlencoded");
/// assert_eq!(form.body("id=1&id=&id=2").run(&route).text(), "[1, 2]");
/// ```
#[track_caller]
pub fn repeated_form_field_as<T>(name: impl Into<Cow<'static, str>>) -> Directive<(Vec<T>,)>
where
    T: FromStr<Err: Display> + Send + 'static,
{
    Source::Form.repeated_parsed("repeated_form_field_as", name.into())
}

/// Like [`form_field`], but passes only if the field is `value`. Another value rejects as "not found".
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = form_field_equals("action", "save").complete("saved");
/// let form = || testkit::post("/").header("content-type", "application/x-www-form-urlencoded");
/// assert_eq!(form().body("action=save").run(&route).text(), "saved");
/// assert_eq!(form().body("action=quit").run(&route).status(), 404);
/// ```
#[track_caller]
pub fn form_field_equals(name: impl Into<Cow<'static, str>>, value: impl Into<Cow<'static, str>>) -> Directive {
    Source::Form.equals("form_field_equals", name.into(), value.into())
}

/// Like [`repeated_form_field`], but extracts the name and the value of every field that has a name.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = form_field_seq().handle(|pairs: Vec<(&str, &str)>| format!("{pairs:?}"));
/// let form = testkit::post("/").header("content-type", "application/x-www-form-urlencoded");
/// assert_eq!(form.body("a=1&=2").run(&route).text(), r#"[("a", "1")]"#);
/// ```
#[doc(alias = "formFieldSeq", alias = "formFieldMap", alias = "formFieldMultiMap")]
#[track_caller]
pub fn form_field_seq() -> Directive<(Pairs,)> {
    Source::Form.pairs("form_field_seq")
}
