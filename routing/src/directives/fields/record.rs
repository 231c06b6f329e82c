//! Directives that read the whole query, or a whole form, into a serde type.

use super::source::{Source, collect};
use crate::directives::body::marshalling::{malformed, shortened};
use crate::dsl::Directive;
use crate::parse::record::{self, Fault};
use crate::tree::Need;
use serde::de::DeserializeOwned;
use std::any::type_name;

/// Extracts the query as a `T`: a struct with a field for each parameter, or a map.
///
/// A `Vec` field takes every value of its name, and any other field the first. An empty value that the
/// field's type cannot take counts as missing. It rejects with
/// [`MissingQueryParam`](crate::rejection::MissingQueryParam) or
/// [`MalformedQueryParam`](crate::rejection::MalformedQueryParam), which name the field.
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

/// Extracts a URL-encoded form as a `T`, as [`parameters`] does for the query.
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
    let names = record::field_names::<T>();
    let record = source.read::<(T,)>(directive, move |fields| {
        let pairs = collect(fields.pairs().map(|(name, value)| {
            let name = name.decode_leniently();
            match value.decode() {
                Ok(value) => Ok((name, value)),
                Err(_) if names.is_some_and(|names| !names.contains(&&*name)) => Ok((name, value.decode_leniently())),
                Err(reason) => Err(source.malformed(shortened(name.into()).into(), reason)),
            }
        }))?;
        match record::read(pairs, names) {
            Ok(record) => Ok((record,)),
            Err(Fault::Missing { name }) => Err(source.missing(name.into())),
            Err(Fault::Malformed { name, reason }) => Err(source.malformed(shortened(name).into(), reason)),
            Err(Fault::Whole { reason }) => Err(malformed(reason)),
        }
    });
    record.needing(Need::Record { place: source.place(), type_name: type_name::<T>() })
}
