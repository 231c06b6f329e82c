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
//!
//! # The parts
//!
//! | Part | Job | Combine with |
//! |---|---|---|
//! | [`Matcher`] | matches a piece of the path, and extracts values | `/`, `+`, `\|`, `!` |
//! | [`Directive`] | passes or rejects a request, and extracts values | `&`, `\|` |
//! | [`Handler`] | takes all the values, outer ones first, and returns a [`Reply`] | |
//! | [`Route`] | directives that end in [`handle`](Directive::handle), [`complete`](Directive::complete) or [`to`](Directive::to) | [`concat()`] |
//!
//! Build a route once. Put each branch's path first, then its method, then the rest: that lets
//! `concat` index the branches, and gives the right 404 or 405. Annotate a closure's arguments with
//! one of [the forms of each value](value).
//!
//! A branch that does not take a request [rejects](rejection) it, and the next is tried. If none takes
//! it, a [`RejectionHandler`] answers. An [`Error`] from a handler or a directive can reject, fail or reply.
//!
//! Serve a route with the crate `pathrail-hyper`, or anywhere as the tower service [`RouteService`].
//! Test it with [`testkit`]. List, lint and document it with [`inspect`].
//!
//! # Finding a directive
//!
//! Names are Akka's in snake_case, and the search finds Akka's own too. All are in the [`prelude`].
//!
//! | For | Start at |
//! |---|---|
//! | the path | [`path()`], [`path_prefix`]; [`segment`], [`int`], [`parsed`], [`template`] |
//! | the method, the host | [`get`], [`post`], [`method()`]; [`host()`], [`scheme()`] |
//! | the query, a form | [`parameter()`], [`parameter_as`]; [`form_field()`] |
//! | headers, cookies | [`header()`], [`cookie()`], [`respond_with_header`] |
//! | the body | `json`, [`body_text`], [`body_stream`], [`entity`], [`with_size_limit`] |
//! | users | [`authenticate_basic`], [`authenticate_bearer`], [`authorize`] |
//! | shared state | [`state`], [`attribute()`] |
//! | rejections, errors | [`handle_rejections`], [`handle_exceptions`], [`seal`] |
//! | a directive of your own | [`Directive::try_map`], [`try_extract`], [`guard`], [`around`] |
//! | errors of your own, one format, the access log | [`Route::reply_to`], [`Route::format_errors`], [`Route::access_log`] |
//! | a tower service or layer | [`mount()`], `Route::layer` |
//!
//! # Features
//!
//! None is on by default, and `full` turns on all.
//!
//! | Feature | Adds |
//! |---|---|
//! | `json` | `json`, `Json`, `reply::Problem`, `problem_json` on both kinds of handler, and JSON in the test kit |
//! | `form` | `parameters` and `form_fields`: the query or a form as a serde type |
//! | `decompression` | `decode_request` and `decode_request_with`: gzip and deflate bodies |
//! | `compression` | `encode_response` and `encode_response_with`: gzip and deflate responses |
//! | `brotli`, `zstd` | those codings too; each turns on `compression` |
//! | `conditional` | `conditional`, `with_conditional_support` and `with_range_support` |
//! | `files` | `get_from_file`, `get_from_directory`, `get_from` and their kin; it turns on `conditional`, and uses tokio |
//! | `multipart` | `file_upload`, `store_uploaded_file`, `form_data` and their kin, and form fields beside them; it uses tokio |
//! | `sse` | `EventStream` and `ServerSentEvent`; it uses tokio |
//! | `json-stream`, `csv` | `as_source_of`, and the replies `JsonArray` and `JsonLines`, or `Csv` |
//! | `cache` | `cache`, `always_cache`, `caching_prohibited` and `route_cache` |
//! | `cors` | `cors` and `Cors` |
//! | `layer` | `Route::layer`: a tower layer around a route |
//! | `cookie` | `set_cookie`, `delete_cookie`, and the crate `cookie` |
//! | `headers` | `typed_header`, and the crate `headers` |
//! | `regex` | the matcher `regex` |
//! | `openapi` | the module `openapi`; it turns on `json` |
//! | `openapi-ui` | `openapi::reference`: an interactive page for a document |
//! | `openapi-check` | `assert_documented` in the test kit |
//!
//! The crates whose types you have to name are re-exported. Beyond those, the API has traits or types of
//! `serde` 1, `serde_json` 1, `schemars` 1, `uuid` 1, `futures-core` 0.3, `tower-service` 0.3, `tower-layer` 0.3 and `tracing` 0.1.
#![cfg_attr(docsrs, feature(doc_cfg))]

mod compiler;
mod context;
mod directives;
mod dsl;
mod engine;
pub mod inspect;
mod message;
#[cfg(feature = "openapi")]
pub mod openapi;
mod parse;
pub mod rejection;
mod result;
mod service;
mod sharded;
pub mod testkit;
mod tree;

pub use context::{Connection, RequestContext, Secret};
#[cfg(feature = "layer")]
pub use directives::layer::LayeredRoute;
pub use directives::*;
pub use dsl::{Check, Directive, ExceptionHandler, Fallible, Handler, Outcome, RejectionHandler, Route};
#[cfg(feature = "json")]
pub use message::Json;
pub use message::{Body, BoxError, Html, Redirect, Reply, Response, StatusError};
#[doc(no_inline)]
pub use rejection::{Reject, Rejection, Rejections};
pub use result::{Error, Failure, RouteResult};
pub use service::{ResponseFuture, RouteService};

#[doc(inline)]
pub use pathrail_matcher::{
    Captures, Encoded, Integer, IntoMatcher, InvalidTemplate, LinkError, LinkValue, LinkValues, Match, Matcher,
    PathHead, PathTable, PathTableBuilder, Text, Times, UriPath, UriPathBuf, double, end, from_nom, from_nom_text,
    hex_int, hex_long, hex_number, int, lit, long, neutral, nothing, number, one_of, parsed, remaining, remaining_path,
    segment, segment_with_suffix, segments, separate_on_slashes, slash, template, uuid, whole_segment,
};
#[cfg(feature = "regex")]
#[doc(inline)]
pub use pathrail_matcher::{InvalidRegex, regex};
#[doc(no_inline)]
pub use pathrail_matcher::{Uuid, nom};

#[doc(no_inline)]
pub use {bytes, http, http_body};

#[cfg(feature = "cookie")]
#[doc(no_inline)]
pub use ::cookie;
#[cfg(feature = "headers")]
#[doc(no_inline)]
pub use headers;

/// What `pathrail-hyper` needs. It is not public API.
#[doc(hidden)]
pub mod __private {
    pub use crate::dsl::Start;
    pub use crate::dsl::adapter::{Requirement, guarded, leaf, memo, test};
    pub use crate::message::StopSignal;
    pub use crate::message::fields::{is_token, tokens};
    pub use crate::result::panic_message;
    pub use pathrail_matcher::__private::{Detach, Signature, Supplies};
}

/// The values that matchers and directives extract, and how functions receive them.
///
/// A `Directive<(Text, i32)>` extracts a text and a number. Each member of such a tuple is a
/// [`Kind`](value::Kind): an ordinary owned type, or a marker for something borrowed from the request.
///
/// | Kind | A function may take it as |
/// |---|---|
/// | any `T: Send + 'static` | `T`, `&T` |
/// | [`Text`] | `&str`, `String`, `Cow<str>`, [`Encoded`] |
/// | [`Borrowed<T>`](value::Borrowed) | `&T` |
/// | [`Rest`](value::Rest) | [`UriPath`], [`UriPathBuf`] |
/// | [`Texts`](value::Texts) | [`Captures`], `Vec<String>` |
/// | [`SecretText`](value::SecretText) | [`Secret`] |
/// | [`Context`](value::Context) | [`RequestContext`] |
/// | [`Optional<K>`](value::Optional), [`List<K>`](value::List), [`Group`](value::Group) | `Option`, `Vec` or a tuple of the above |
///
/// In place of `&String`, `&Vec<T>` or `&Arc<T>`, a function may take `&str`, `&[T]` or `&T`. Take a trait
/// object as `&Arc<dyn Trait>`.
///
/// ```
/// use pathrail::prelude::*;
/// use pathrail::value::{Borrowed, Optional};
///
/// fn greeting() -> Route<(Borrowed<String>, Optional<Text>)> {
///     handle(|word: &str, name: Option<&str>| format!("{word} {}", name.unwrap_or("you")))
/// }
///
/// let route = (state("hello".to_owned()) & parameter("name").optional()).to(greeting());
/// assert_eq!(testkit::get("/?name=ann").run(&route).text(), "hello ann");
/// ```
///
/// The traits here appear in bounds. They are sealed: name them, but do not implement them.
pub mod value {
    pub use crate::context::{Context, SecretText};
    pub use crate::dsl::DefaultValue;
    pub use crate::parse::comma_separated::{CommaSeparated, InvalidList};
    #[doc(inline)]
    pub use pathrail_matcher::value::{
        Arg, Borrowed, Function, Group, Join, Kind, List, Optional, Rest, Shared, SharedKind, Text, Texts, Values,
    };
}

/// Replies whose type fixes their status, problem details, and the description of a reply for OpenAPI.
pub mod reply {
    #[cfg(feature = "json")]
    pub use crate::message::Problem;
    pub use crate::message::{Accepted, Created, NoContent, Responses, WithStatus};
}

/// All that writing routes needs: `use pathrail::prelude::*;`.
///
/// A name that you define in the module, or import by name, takes precedence. One that comes through another
/// glob, such as an `Error` of your own in `use crate::*`, is ambiguous until you import it by name too.
pub mod prelude {
    #[cfg(feature = "json")]
    #[doc(no_inline)]
    pub use crate::Json;
    #[doc(no_inline)]
    pub use crate::directives::*;
    #[cfg(feature = "regex")]
    #[doc(no_inline)]
    pub use crate::regex;
    #[doc(no_inline)]
    pub use crate::{
        Body, Directive, Error, ExceptionHandler, Html, Redirect, Reject, Rejection, RejectionHandler, Rejections,
        Reply, RequestContext, Response, Route, RouteResult, Secret, StatusError, testkit,
    };
    #[doc(no_inline)]
    pub use crate::{
        Captures, Encoded, Matcher, Text, UriPath, Uuid, double, end, from_nom, from_nom_text, hex_int, hex_long,
        hex_number, int, lit, long, neutral, nothing, number, one_of, parsed, remaining, remaining_path, segment,
        segment_with_suffix, segments, separate_on_slashes, slash, template, uuid, whole_segment,
    };
    #[doc(no_inline)]
    pub use http::StatusCode;
}
