//! Routes that explain themselves. Nothing here runs a handler or slows a request.
//!
//! | To | Use |
//! |---|---|
//! | list what a route serves | [`endpoints`] |
//! | find branches that cannot match, and likely mistakes | [`lint()`] |
//! | see why a request gets its response | [`TestRequest::explain`](crate::testkit::TestRequest::explain) |
//! | label metrics by route | [`on_response`](crate::on_response), [`Body::matched_template`](crate::Body::matched_template) |
//! | write an OpenAPI document | the module `openapi`, with the feature `openapi` |
//!
//! ```
//! use pathrail::inspect;
//! use pathrail::prelude::*;
//!
//! let route: Route = path("users" / int().named("id")).to(concat([get().complete("a user"), delete().complete("gone")]));
//!
//! let list: Vec<String> = inspect::endpoints(&route).iter().map(ToString::to_string).collect();
//! assert_eq!(list, ["GET /users/{id}", "DELETE /users/{id}"]);
//! inspect::lint(&route).assert_clean();
//! ```

mod branch;
mod endpoint;
mod explain;
mod lint;
mod list;
#[cfg(feature = "openapi")]
pub(crate) mod openapi;

pub use endpoint::{Capture, Endpoint, Input, InputKind, Opaque};
pub use explain::Explanation;
pub(crate) use explain::Tracer;
pub use lint::{Finding, Findings, Lint, lint};
pub use list::endpoints;
#[cfg(feature = "openapi")]
pub use openapi::OpenApi;
