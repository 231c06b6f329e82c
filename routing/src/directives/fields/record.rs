//! Directives that read the whole query, or a whole form, into a serde type.

use super::source::{Source, Work, too_many};
use crate::directives::body::marshalling::{malformed, shortened};
use crate::dsl::Directive;
use crate::message::Type;
use crate::parse::record::{self, Fault};
use crate::tree::Need;
use serde::de::DeserializeOwned;

/// Extracts the query as a `T`: a struct with a field for each parameter, or a map.
///
/// A `Vec` field takes every value of its name, and any other field the first. An empty value that the
/// field's type cannot take counts as missing. It rejects with
/// [`MissingQueryParam`](crate::rejection::MissingQueryParam) or
/// [`MalformedQueryParam`](crate::rejection::MalformedQueryParam), which name the field.
///
/// A `bool` is read as by [`parameter_as`](crate::parameter_as), and a list in one value by
/// [`CommaSeparated`](crate::value::CommaSeparated). Under `#[serde(flatten)]` a field may have any of
/// these types but `u128` and `i128`, and a flattened `Option` is `None` only if none of its fields is sent.
///
/// ```
/// use pathrail::prelude::*;
///
/// #[derive(serde::Deserialize)]
/// struct Search {
///     q: String,
///     page: Option<u32>,
/// }
///
/// let route = parameters().handle(|search: Search| format!("{} {:?}", search.q, search.page));
/// assert_eq!(testkit::get("/?q=fox&page=2").run(&route).text(), "fox Some(2)");
/// assert!(testkit::get("/?q=fox&page=x").run(&route).text().contains("'page' is malformed"));
/// ```
#[doc(alias = "Query")]
#[track_caller]
pub fn parameters<T: DeserializeOwned + Send + 'static>() -> Directive<(T,)> {
    reading(Source::Query, "parameters")
}

/// Extracts a form as a `T`, as [`parameters`] does for the query.
///
/// It reads the body and rejects as [`form_field`](crate::form_field()) does. A `bool` field takes a
/// checkbox's `on`; mark it `#[serde(default)]`, because a box that is not ticked is not sent.
///
/// ```
/// use pathrail::prelude::*;
///
/// #[derive(serde::Deserialize)]
/// struct Signup {
///     name: String,
///     #[serde(default)]
///     newsletter: bool,
/// }
///
/// let route = form_fields().handle(|form: Signup| format!("{} {}", form.name, form.newsletter));
/// let form = testkit::post("/").header("content-type", "application/x-www-form-urlencoded");
/// assert_eq!(form.body("name=ann&newsletter=on").run(&route).text(), "ann true");
/// ```
#[doc(alias = "formFields", alias = "Form")]
#[track_caller]
pub fn form_fields<T: DeserializeOwned + Send + 'static>() -> Directive<(T,)> {
    reading(Source::Form, "form_fields")
}

#[track_caller]
fn reading<T: DeserializeOwned + Send + 'static>(source: Source, directive: &'static str) -> Directive<(T,)> {
    let record = source.read::<(T,)>(directive, None, Work::Users, move |fields| match record::read(fields.pairs()) {
        Ok(record) => Ok((record,)),
        Err(Fault::Missing { name }) => Err(source.missing(name.into())),
        Err(Fault::Malformed { name, reason }) => Err(source.malformed(shortened(name), reason)),
        Err(Fault::Whole { reason }) => Err(malformed(reason)),
        Err(Fault::TooMany) => Err(too_many()),
    });
    record.needing(Need::Record { place: source.place(), ty: Type::of::<T>() })
}
