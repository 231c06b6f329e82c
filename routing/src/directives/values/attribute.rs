//! Directives on the request's extensions.

use crate::dsl::Directive;
use crate::rejection::MissingAttribute;
use crate::result::Error;
use pathrail_matcher::value::Borrowed;
use std::any::type_name;

/// Extracts the value of type `T` from the request's extensions, where a server or a tower layer put it.
///
/// A function takes it as `&T`. It rejects with [`MissingAttribute`].
/// A request that asks for a WebSocket or another upgrade has hyper's `OnUpgrade` among them.
///
/// ```
/// use pathrail::prelude::*;
///
/// #[derive(Clone)]
/// struct TraceId(u64);
///
/// let route = attribute::<TraceId>().handle(|id: &TraceId| id.0.to_string());
/// assert_eq!(testkit::get("/").attribute(TraceId(7)).run(&route).text(), "7");
/// assert_eq!(testkit::get("/").run(&route).status(), 500);
/// ```
#[doc(alias = "optionalAttribute", alias = "extension")]
#[track_caller]
pub fn attribute<T: Send + Sync + 'static>() -> Directive<(Borrowed<T>,)> {
    Directive::from_test("attribute", |cx| match cx.extensions().get::<T>() {
        Some(value) => Ok((value,)),
        None => Err(Error::reject(MissingAttribute::new(type_name::<T>()))),
    })
}
