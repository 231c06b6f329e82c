//! Writes a route's endpoints as an OpenAPI 3.1 document.

mod answers;
mod bounds;
mod components;
mod gaps;
mod inputs;
mod names;
mod notes;
mod operation;
mod parameters;
mod paths;
mod responses;
mod schemas;
mod security;

pub use gaps::Incomplete;

use super::list::Way;
use crate::dsl::Route;
use crate::message::{Responses, Type};
use crate::tree::Note;
use notes::notes;
use operation::Operations;
use schemars::JsonSchema;
use schemas::Schemas;
use serde_json::{Map, Value, json};

/// Makes an OpenAPI 3.1 document of a route: its paths, parameters, bodies, responses and security schemes.
///
/// Alternatives and optional parts of a path become paths of their own. Endpoints with the same
/// method and path, capture names aside, become one operation. What OpenAPI cannot say goes into extensions:
///
/// | Extension | On | Meaning |
/// |---|---|---|
/// | `x-opaque` | operation | each of its [`Opaque`](super::Opaque) parts, in words |
/// | `x-any-method` | operation | it takes any method, and is listed under the five usual ones |
/// | `x-hosts`, `x-schemes` | operation | what `host` and `scheme` directives ask for |
/// | `x-additional-operations` | path | operations by method, for methods that OpenAPI lacks |
/// | `x-multi-segment` | path parameter | its value may hold slashes |
/// | `x-comma-separated` | schema | the schema of each item of a form field that is a list |
/// | `x-rust-type` | schema | the name of a type whose schema is not known |
///
/// ```
/// use pathrail::inspect::OpenApi;
/// use pathrail::prelude::*;
///
/// #[derive(serde::Serialize, schemars::JsonSchema)]
/// struct User {
///     id: i32,
/// }
///
/// let route: Route = (path("users" / int().named("id")) & get()).handle(|id: i32| Json(User { id })).named("user");
/// let document = OpenApi::new("Users", "1.0").schema::<User>().document(&route);
///
/// assert_eq!(document["paths"]["/users/{id}"]["get"]["operationId"], "user");
/// assert_eq!(document["components"]["schemas"]["User"]["required"][0], "id");
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct OpenApi {
    /// The document without its paths and components.
    head: Value,
    types: Vec<Type>,
    errors: Vec<(Type, Responses)>,
    keys: Vec<String>,
}

impl OpenApi {
    /// Starts a document with the title and the version of your API.
    pub fn new(title: impl Into<String>, version: impl Into<String>) -> Self {
        let head = json!({ "openapi": "3.1.0", "info": { "title": title.into(), "version": version.into() } });
        Self { head, types: Vec::new(), errors: Vec::new(), keys: Vec::new() }
    }

    /// Describes the API, in Markdown.
    ///
    /// ```
    /// let api = pathrail::openapi::OpenApi::new("Shop", "1.0")
    ///     .description("Sells *everything*.")
    ///     .server("https://shop.example/v1")
    ///     .tag("orders", "What customers have bought");
    /// ```
    pub fn description(mut self, description: impl Into<String>) -> Self {
        self.head["info"]["description"] = description.into().into();
        self
    }

    /// Adds a URL under which the route is served. Without one, clients take the document's own host.
    pub fn server(self, url: impl Into<String>) -> Self {
        self.listing("servers", json!({ "url": url.into() }))
    }

    /// Describes a [tag](Route::tag). A reference page shows the groups in the order of these calls.
    pub fn tag(self, name: impl Into<String>, description: impl Into<String>) -> Self {
        self.listing("tags", json!({ "name": name.into(), "description": description.into() }))
    }

    fn listing(mut self, list: &str, item: Value) -> Self {
        match &mut self.head[list] {
            Value::Array(items) => items.push(item),
            absent => *absent = json!([item]),
        }
        self
    }

    /// Lists the header, cookie or query parameter of this name as a security scheme, wherever a route reads it.
    ///
    /// ```
    /// use pathrail::openapi::OpenApi;
    /// use pathrail::prelude::*;
    ///
    /// let route: Route = (get() & header("x-key")).complete("ok");
    /// let document = OpenApi::new("Keys", "1.0").api_key("x-key").document(&route);
    /// assert_eq!(document["components"]["securitySchemes"]["x-key"]["type"], "apiKey");
    /// ```
    pub fn api_key(mut self, name: impl Into<String>) -> Self {
        self.keys.push(name.into());
        self
    }

    /// Makes the schema of `T` known, for wherever a route reads or writes a `T`, or a `Vec` or `Option` of it.
    ///
    /// The types of its fields need no call of their own, nor does a type that goes through the `Json` or the
    /// directives of [`pathrail::openapi`](crate::openapi). A type that no route uses becomes a component all
    /// the same. `JsonSchema` is the trait of `schemars` 1.
    pub fn schema<T: JsonSchema>(mut self) -> Self {
        self.types.push(Type::described::<T>());
        self
    }

    /// Declares how an error of type `E` is answered, where no [`reply_to`](Route::reply_to) tells.
    ///
    /// ```
    /// use pathrail::openapi::OpenApi;
    /// use pathrail::prelude::*;
    /// use pathrail::reply::Responses;
    /// use std::env::{VarError, var};
    ///
    /// let route: Route = get().handle(|| var("GREETING"));
    /// let api = OpenApi::new("Greetings", "1.0");
    /// assert!(api.build(&route).is_err());
    /// assert!(api.error::<VarError>(Responses::refusal(StatusCode::INTERNAL_SERVER_ERROR)).build(&route).is_ok());
    /// ```
    pub fn error<E: 'static>(mut self, responses: Responses) -> Self {
        self.errors.push((Type::of::<E>(), responses));
        self
    }

    /// The complete document for `route`, with the errors of each operation in the format that the route sends.
    ///
    /// So give it the route with its [`format_errors`](Route::format_errors) and [`reply_to`](Route::reply_to).
    ///
    /// # Errors
    /// If a type has no schema, a reply does not tell its status, or nothing handles a function's own error type.
    pub fn build<Outer>(&self, route: &Route<Outer>) -> Result<Value, Incomplete> {
        let mut api = self.clone();
        api.types.extend(bounds::wide_types());
        let (mut document, gaps) = api.write(route, true);
        bounds::add_maximums(&mut document);
        if gaps.is_empty() { Ok(document) } else { Err(Incomplete { gaps, document }) }
    }

    /// Like [`build`](Self::build), but it derives no errors, and passes over what is missing.
    #[must_use]
    pub fn document<Outer>(&self, route: &Route<Outer>) -> Value {
        self.write(route, false).0
    }

    fn write<Outer>(&self, route: &Route<Outer>, lists_errors: bool) -> (Value, Vec<String>) {
        let mut ways = Way::all(route);
        ways.retain(|way| !notes(way).any(|note| matches!(note, Note::Undocumented)));
        let beside =
            ways.iter().flat_map(notes).filter_map(|note| if let Note::Schema(ty) = note { Some(*ty) } else { None });
        let schemas = Schemas::new(self.types.iter().copied().chain(beside).collect());
        let mut operations = Operations::new(self, schemas, lists_errors);
        let paths: Map<String, Value> = paths::group(&ways).iter().map(|path| operations.path_item(path)).collect();
        let mut document = self.head.clone();
        document["paths"] = paths.into();
        let gaps = operations.finish(&mut document);
        (document, gaps)
    }
}
