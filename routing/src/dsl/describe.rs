//! What a user says about a route for its documentation. The compiler drops all of it.

use super::directive::Directive;
use super::outcome::open_answers;
use super::route::Route;
use crate::message::{Responses, StatusError};
use crate::tree::{Action, Need, Note, Op, Origin};
use pathrail_matcher::value::Values;
use std::sync::Arc;

/// Each of these applies to every endpoint of the route, and costs a request nothing.
impl<Outer> Route<Outer> {
    /// Names the endpoints of this route, for [lists](crate::inspect::endpoints) and as their OpenAPI `operationId`.
    ///
    /// A name given further inside wins. It costs a request nothing.
    ///
    /// ```
    /// use pathrail::prelude::*;
    ///
    /// let route: Route = path("health").complete("ok").named("health").summary("Tells whether the service is up");
    /// assert_eq!(pathrail::inspect::endpoints(&route)[0].name(), Some("health"));
    /// ```
    #[doc(alias = "operationId")]
    #[track_caller]
    pub fn named(self, name: impl Into<String>) -> Self {
        self.noted("named", Note::Name(name.into()))
    }

    /// Says in a line what the endpoints of this route do. It works as [`named`](Self::named) does.
    #[track_caller]
    pub fn summary(self, summary: impl Into<String>) -> Self {
        self.noted("summary", Note::Summary(summary.into()))
    }

    /// Describes the endpoints at length, in Markdown. A description given further inside wins.
    ///
    /// ```
    /// use pathrail::prelude::*;
    ///
    /// let route: Route = (path("search") & get() & parameter("q"))
    ///     .complete("nothing")
    ///     .description("Use `/find` instead.")
    ///     .parameter_description("q", "The words to look for")
    ///     .tag("search")
    ///     .deprecated();
    /// ```
    #[track_caller]
    pub fn description(self, description: impl Into<String>) -> Self {
        self.noted("description", Note::Description(description.into()))
    }

    /// Describes the capture, query parameter, header or cookie of that name. See [`description`](Self::description).
    #[track_caller]
    pub fn parameter_description(self, name: impl Into<String>, description: impl Into<String>) -> Self {
        self.noted("parameter_description", Note::Parameter { name: name.into(), description: description.into() })
    }

    /// Puts the endpoints into a group of the OpenAPI document. Tags add up. See [`description`](Self::description).
    #[track_caller]
    pub fn tag(self, tag: impl Into<String>) -> Self {
        self.noted("tag", Note::Tag(tag.into()))
    }

    /// Marks the endpoints as deprecated in the OpenAPI document. See [`description`](Self::description).
    #[track_caller]
    pub fn deprecated(self) -> Self {
        self.noted("deprecated", Note::Deprecated)
    }

    /// Leaves the endpoints out of the OpenAPI document.
    ///
    /// ```
    /// use pathrail::prelude::*;
    ///
    /// let route: Route = path("health").handle(|| StatusCode::OK).undocumented();
    /// assert_eq!(testkit::get("/health").run(&route).status(), 200);
    /// ```
    #[track_caller]
    pub fn undocumented(self) -> Self {
        self.noted("undocumented", Note::Undocumented)
    }

    /// Declares responses that the types do not show.
    ///
    /// They are added to those that are derived. A status below 400 also takes the place of a reply whose
    /// type fixes no status, such as a `Response` or a `(StatusCode, _)`.
    ///
    /// ```
    /// use pathrail::prelude::*;
    /// use pathrail::reply::Responses;
    ///
    /// let route: Route = path("logo")
    ///     .handle(|| Response::new(Body::empty()))
    ///     .responds(Responses::content("image/png").or(Responses::refusal(StatusCode::GONE)));
    /// ```
    #[track_caller]
    pub fn responds(self, responses: Responses) -> Self {
        self.noted("responds", Note::Responds(responses))
    }

    #[track_caller]
    pub(crate) fn noted(mut self, name: &'static str, note: Note) -> Self {
        self.node.ops.insert(0, Op { action: Action::Note(Arc::new(note)), origin: Origin::here(name), need: None });
        self
    }
}

impl<V: Values> Directive<V> {
    /// Like [`Route::responds`], for each endpoint behind a directive of your own.
    ///
    /// It stands for each function in the directive whose types tell no status, which would be listed as `default`.
    ///
    /// ```
    /// use pathrail::prelude::*;
    /// use pathrail::reply::Responses;
    ///
    /// let paid = guard(|_| Err(StatusError::new(StatusCode::PAYMENT_REQUIRED, "Pay first.").into()))
    ///     .responds(Responses::refusal(StatusCode::PAYMENT_REQUIRED));
    /// assert_eq!(testkit::get("/").run(&paid.complete("thanks")).status(), 402);
    /// ```
    #[track_caller]
    pub fn responds(mut self, responses: Responses) -> Self {
        let is_open = |op: &Op| match op.need.as_deref() {
            Some(&Need::Error(error)) => error.is::<StatusError>() || open_answers(error).is_some(),
            _ => op.may_answer_anything(),
        };
        if !self.ops.iter().any(is_open) {
            // A note cannot stand inside a choice between directives, but an empty value can.
            return self.then(Directive::<()>::from_value("responds", |_| ()).needing(Need::Responds(responses)));
        }
        let need = Arc::new(Need::Responds(responses));
        self.ops.iter_mut().filter(|op| is_open(op)).for_each(|op| op.need = Some(Arc::clone(&need)));
        self
    }

    /// Records the statuses of the last op's own answers. From 400 on they are those of its rejections.
    pub(crate) fn answering(mut self, statuses: &'static [u16]) -> Self {
        if let Some(op) = self.ops.last_mut() {
            op.need = Some(Arc::new(Need::Statuses(statuses)));
        }
        self
    }
}
