//! Writes a route's endpoints as an OpenAPI 3.1 document.

mod inputs;
mod names;
mod operation;
mod paths;
mod schemas;

use super::list::Way;
use crate::dsl::Route;
use operation::Operations;
use schemars::JsonSchema;
use schemas::{Describe, Schemas};
use serde_json::{Map, Value, json};
use std::any::type_name;
use std::collections::HashMap;

/// Makes an OpenAPI 3.1 document of a route: its paths, methods, parameters, bodies and security schemes.
///
/// A type in a `json` directive or a `Json` reply gets its schema once it is given to
/// [`schema`](Self::schema). What OpenAPI cannot say goes into extensions:
///
/// | Extension | On | Meaning |
/// |---|---|---|
/// | `x-opaque` | operation | each of its [`Opaque`](super::Opaque) parts, in words |
/// | `x-any-method` | operation | it takes any method, and is listed under the five usual ones |
/// | `x-hosts`, `x-schemes` | operation | what `host` and `scheme` directives ask for |
/// | `x-additional-operations` | path | operations by method, for methods that OpenAPI lacks |
/// | `x-multi-segment` | path parameter | its value may hold slashes |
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
    title: String,
    version: String,
    types: HashMap<&'static str, Describe>,
}

impl OpenApi {
    /// Starts a document with the title and the version of your API.
    pub fn new(title: impl Into<String>, version: impl Into<String>) -> Self {
        Self { title: title.into(), version: version.into(), types: HashMap::new() }
    }

    /// Makes the schema of `T` known, for wherever a route reads or writes a `T`, or a `Vec` or `Option` of it.
    ///
    /// The types of its fields need no call of their own. `JsonSchema` is the trait of `schemars` 1.
    pub fn schema<T: JsonSchema>(mut self) -> Self {
        self.types.insert(type_name::<T>(), |generator| generator.subschema_for::<T>());
        self
    }

    /// The document for `route`. It is plain JSON, so you can add to it before you print or serve it.
    ///
    /// Alternatives and optional parts of a path become paths of their own. Endpoints with the same
    /// method and path, capture names aside, become one operation.
    #[must_use]
    pub fn document<Outer>(&self, route: &Route<Outer>) -> Value {
        let ways = Way::all(route);
        let mut operations = Operations::new(Schemas::new(&self.types));
        let paths: Map<String, Value> = paths::group(&ways).iter().map(|path| operations.path_item(path)).collect();
        let mut document = json!({
            "openapi": "3.1.0",
            "info": { "title": self.title, "version": self.version },
            "paths": paths,
        });
        operations.add_components(&mut document);
        document
    }
}
