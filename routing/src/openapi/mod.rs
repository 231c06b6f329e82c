//! An OpenAPI 3.1 document, derived from a route.
//!
//! Import [`Json`], [`json`] and `parameters` from here by name. They then take the place of the prelude's, and do
//! the same, but they ask for a `JsonSchema` and bring it along. So there is no list of types to keep.
//!
//! ```
//! use pathrail::openapi::{Json, OpenApi, json};
//! use pathrail::prelude::*;
//! use pathrail::reply::Created;
//!
//! #[derive(serde::Deserialize, serde::Serialize, schemars::JsonSchema)]
//! struct Note {
//!     text: String,
//! }
//!
//! let route: Route = (path("notes") & post() & json()).handle(|note: Note| Created::at("/notes/1", Json(note)));
//! let document = OpenApi::new("Notes", "1.0").build(&route)?;
//!
//! let responses = &document["paths"]["/notes"]["post"]["responses"];
//! assert_eq!(responses["201"]["content"]["application/json"]["schema"]["$ref"], "#/components/schemas/Note");
//! assert_eq!(responses["415"]["content"]["text/plain"]["schema"]["type"], "string");
//! # Ok::<(), pathrail::openapi::Incomplete>(())
//! ```

mod notes;
#[cfg(feature = "openapi-ui")]
mod reference;
mod typed;

pub use crate::inspect::openapi::{Incomplete, OpenApi};
#[cfg(feature = "openapi-ui")]
pub use reference::reference;
pub use typed::{Json, json};
#[cfg(feature = "form")]
pub use typed::{form_fields, parameters};
