//! What a user says about a route that needs schemas or JSON.

use crate::dsl::Route;
use crate::message::Type;
use crate::tree::Note;
use http::StatusCode;
use schemars::JsonSchema;
use serde::Serialize;

impl<Outer> Route<Outer> {
    /// Like [`OpenApi::schema`](super::OpenApi::schema), beside the route that needs it.
    ///
    /// ```
    /// use pathrail::prelude::*;
    ///
    /// #[derive(serde::Serialize, schemars::JsonSchema)]
    /// struct Count(u8);
    ///
    /// let route: Route = get().handle(|| Json(Count(1))).schema::<Count>();
    /// assert!(pathrail::openapi::OpenApi::new("Counts", "1.0").build(&route).is_ok());
    /// ```
    #[track_caller]
    pub fn schema<T: JsonSchema>(self) -> Self {
        self.noted("schema", Note::Schema(Type::described::<T>()))
    }

    /// Gives the endpoints an example of a request's body. One given further inside wins.
    ///
    /// # Panics
    /// If `example` cannot be written as JSON.
    ///
    /// # Examples
    /// ```
    /// use pathrail::prelude::*;
    ///
    /// let route: Route = (post() & json::<Vec<i32>>())
    ///     .handle(|all: Vec<i32>| Json(all.len()))
    ///     .request_example([7, 8])
    ///     .response_example(StatusCode::OK, 2);
    /// ```
    #[track_caller]
    pub fn request_example(self, example: impl Serialize) -> Self {
        self.with_example("request_example", None, example)
    }

    /// Like [`request_example`](Self::request_example), for the body of the response with this status.
    #[track_caller]
    pub fn response_example(self, status: StatusCode, example: impl Serialize) -> Self {
        self.with_example("response_example", Some(status.as_u16()), example)
    }

    #[track_caller]
    fn with_example(self, name: &'static str, status: Option<u16>, example: impl Serialize) -> Self {
        let value = serde_json::to_value(example).expect("the example cannot be written as JSON");
        self.noted(name, Note::Example { status, value })
    }
}
