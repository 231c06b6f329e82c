//! The directives and the reply that bring their type's schema along.

use crate::dsl::Directive;
use crate::message::{Reply, Response, Responses, Type};
use crate::tree::Need;
use schemars::JsonSchema;
use serde::Serialize;
use serde::de::DeserializeOwned;
use std::sync::Arc;

/// Like [`pathrail::Json`](crate::Json), and OpenAPI gets the schema of `T`. [The module](super) has an example.
// With the bounds here, the compiler names a missing derive. On `Reply` alone, it would say only "not a reply".
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Json<T: Serialize + JsonSchema>(pub T);

impl<T: Serialize + JsonSchema> Reply for Json<T> {
    #[inline]
    fn into_response(self) -> Response {
        crate::message::Json(self.0).into_response()
    }

    fn possible_responses() -> Responses {
        Responses::typed("application/json", Type::described::<T>())
    }
}

/// Like [`pathrail::json`](crate::json()), and OpenAPI gets the schema of `T`. [The module](super) has an example.
#[track_caller]
pub fn json<T: DeserializeOwned + JsonSchema + Send + 'static>() -> Directive<(T,)> {
    described(crate::directives::json())
}

/// Like [`pathrail::parameters`](crate::parameters), and OpenAPI lists each field of `T` as a parameter.
///
/// ```
/// use pathrail::openapi::{OpenApi, parameters};
/// use pathrail::prelude::*;
///
/// #[derive(serde::Deserialize, schemars::JsonSchema)]
/// struct Page {
///     /// How many to skip.
///     offset: Option<u32>,
/// }
///
/// let route: Route = (get() & parameters::<Page>()).complete("a page");
/// let document = OpenApi::new("Pages", "1.0").document(&route);
/// assert_eq!(document["paths"]["/"]["get"]["parameters"][0]["description"], "How many to skip.");
/// ```
#[cfg(feature = "form")]
#[track_caller]
pub fn parameters<T: DeserializeOwned + JsonSchema + Send + 'static>() -> Directive<(T,)> {
    described(crate::directives::parameters())
}

/// Like [`parameters`], for [`pathrail::form_fields`](crate::form_fields).
#[cfg(feature = "form")]
#[track_caller]
pub fn form_fields<T: DeserializeOwned + JsonSchema + Send + 'static>() -> Directive<(T,)> {
    described(crate::directives::form_fields())
}

fn described<T: JsonSchema>(mut directive: Directive<(T,)>) -> Directive<(T,)> {
    for need in directive.ops.iter_mut().filter_map(|op| op.need.as_mut()) {
        if let Need::Body { ty, .. } | Need::Record { ty, .. } = Arc::make_mut(need) {
            *ty = Type::described::<T>();
        }
    }
    directive
}
