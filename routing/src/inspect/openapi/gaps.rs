//! What a document lacks.

use crate::inspect::endpoint::short_type_name;
use crate::inspect::list::Way;
use serde_json::Value;
use std::fmt;

/// Something that cannot be derived from an endpoint.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Gap {
    Schema(&'static str),
    Status,
    Error(&'static str),
    Format,
}

impl Gap {
    /// The gap as a paragraph of the report.
    pub(super) fn at(self, way: &Way<'_>) -> String {
        let (what, help) = match self {
            Self::Schema(name) => {
                let name = short_type_name(name);
                let help = "import `Json`, `json` or `parameters` from `pathrail::openapi`";
                (format!("`{name}` has no schema"), format!("{help}, or add `.schema::<{name}>()` to the route"))
            }
            Self::Status => (
                "the type of its reply fixes no status".to_owned(),
                "return a type from `pathrail::reply`, implement `Reply::possible_responses`, or add `.responds(..)` \
                 or `.undocumented()` to the route"
                    .to_owned(),
            ),
            Self::Error(name) => {
                let name = short_type_name(name);
                (
                    format!("nothing handles its error `{name}`, which would be a logged 500"),
                    format!("add `.reply_to::<{name}>()` to the route, or declare it with `OpenApi::error`"),
                )
            }
            Self::Format => (
                "the reply to its errors does not describe itself".to_owned(),
                "implement `Reply::possible_responses` for that reply".to_owned(),
            ),
        };
        let endpoint = way.endpoint();
        format!("{}: {what}\n  --> {}\n  help: {help}", endpoint.heading(), endpoint.location)
    }
}

/// What [`OpenApi::build`](super::OpenApi::build) could not derive. It prints each gap with its line and a remedy.
///
/// ```
/// use pathrail::openapi::OpenApi;
/// use pathrail::prelude::*;
///
/// let route: Route = (path("teapot") & get()).handle(|| StatusCode::IM_A_TEAPOT);
/// let incomplete = OpenApi::new("Tea", "1.0").build(&route).unwrap_err();
/// assert!(incomplete.to_string().contains("GET /teapot: the type of its reply fixes no status"));
/// ```
#[derive(Clone)]
pub struct Incomplete {
    pub(super) gaps: Vec<String>,
    pub(super) document: Value,
}

impl Incomplete {
    /// The document all the same, with an open schema or a `default` response for each gap.
    pub fn into_document(self) -> Value {
        self.document
    }
}

impl fmt::Display for Incomplete {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the OpenAPI document is incomplete")?;
        self.gaps.iter().try_for_each(|gap| write!(f, "\n\n{gap}"))
    }
}

/// It is the report, so that `unwrap` shows that.
impl fmt::Debug for Incomplete {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Incomplete {}
