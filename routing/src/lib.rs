//! HTTP routing with typed path matchers, directives and rejections, after Akka HTTP's routing DSL.
//!
//! ```
//! use pathrail::prelude::*;
//!
//! let route = concat([
//!     (path("hello" / segment()) & get()).handle(|name: &str| format!("hello {name}")),
//!     (path("double" / int()) & post()).handle(async |n: i32| (i64::from(n) * 2).to_string()),
//! ]);
//!
//! assert_eq!(testkit::get("/hello/ann").run(&route).text(), "hello ann");
//! assert_eq!(testkit::get("/double/21").run(&route).status(), 405);
//! ```
#![cfg_attr(docsrs, feature(doc_cfg))]

mod context;
mod directives;
mod dsl;
mod engine;
pub mod inspect;
mod message;
mod parse;
pub mod rejection;
mod result;
mod service;
pub mod testkit;
mod tree;

pub use context::{Connection, RequestContext, Secret};
pub use directives::*;
pub use dsl::{Check, Directive, ExceptionHandler, Fallible, Handler, Outcome, RejectionHandler, Route};
#[cfg(feature = "json")]
pub use message::Json;
pub use message::{Body, BoxError, Html, Redirect, Reply, Response, StatusError};
#[doc(no_inline)]
pub use rejection::{Reject, Rejection, Rejections};
pub use result::{Error, Failure, RouteResult};
pub use service::{ResponseFuture, RouteService};

pub use pathrail_matcher::*;

#[doc(no_inline)]
pub use {bytes, http};

#[cfg(feature = "cookie")]
#[doc(no_inline)]
pub use ::cookie;
#[cfg(feature = "headers")]
#[doc(no_inline)]
pub use headers;

/// The values that matchers and directives extract, and how functions receive them.
///
/// The matcher crate's [table](pathrail_matcher::value) says which argument types go with each kind.
pub mod value {
    pub use crate::context::{Context, SecretText};
    pub use pathrail_matcher::value::*;
}

/// All that writing routes needs: `use pathrail::prelude::*;`.
///
/// It leaves out [`Error`], whose name most programs use for something else.
pub mod prelude {
    #[cfg(feature = "json")]
    #[doc(no_inline)]
    pub use crate::Json;
    #[doc(no_inline)]
    pub use crate::directives::*;
    #[doc(no_inline)]
    pub use crate::{
        Body, Directive, ExceptionHandler, Html, Redirect, Reject, Rejection, RejectionHandler, Rejections, Reply,
        RequestContext, Response, Route, RouteResult, Secret, StatusError, testkit,
    };
    #[cfg(feature = "regex")]
    #[doc(no_inline)]
    pub use pathrail_matcher::regex;
    #[doc(no_inline)]
    pub use pathrail_matcher::{
        Captures, Encoded, Matcher, Text, UriPath, Uuid, double, end, from_nom, from_nom_text, hex_int, hex_long,
        hex_number, int, lit, long, neutral, nothing, number, one_of, parsed, remaining, remaining_path, segment,
        segment_with_suffix, segments, separate_on_slashes, slash, template, uuid, whole_segment,
    };
}
