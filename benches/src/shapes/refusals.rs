//! Requests that are refused, and handlers that fail. Each side words its answer in its own way.

use std::fmt;

use axum::response::IntoResponse;
use axum::routing as on;
use http::Method;
use http::header::CONTENT_TYPE;
use pathrail::prelude::*;
use serde::Serialize;

use super::asking::Asking;
use super::basics::against_typed;
use super::duel::Duel;
use super::inputs::{one_endpoint, required_header};
use super::resources::{axum_typed, modules, router, typed};
use super::{Shape, json};

const PROBLEM: &str = "application/problem+json";

pub const SHAPES: &[Shape] = &[
    Shape::new("404", "an unknown path", || against_typed(unknown_paths(), modules(typed))),
    Shape::new("405", "a wrong method", || against_typed(wrong_methods(), modules(typed))),
    Shape::new("sealed-404", "an unknown path, as problem JSON", || as_problem(unknown_paths())),
    Shape::new("sealed-405", "a wrong method, as problem JSON", || as_problem(wrong_methods())),
    Shape::new("401", "a wrong token", || json::duel(wrong_tokens())),
    Shape::new("400-query", "a query that does not fit its struct", || {
        json::duel(Asking::get(&["?page=first"]).expecting(400))
    }),
    Shape::new("400-json", "malformed JSON", || {
        json::duel(json::puts().body(json::JSON, r#"{"id":0,"title":"new title","done":tru}"#).expecting(400))
    }),
    Shape::new("400-header", "a missing header", || {
        required_header(Asking::get(&[""]).without("x-tenant").expecting(400))
    }),
    Shape::new("415", "a body of another media type", || {
        json::duel(json::puts().body("text/plain", json::NEW_ITEM).expecting(415))
    }),
    Shape::new("status-error", "a handler returns a StatusError", status_error),
    Shape::new("exception", "a handler's own error, met by a clause", || {
        let clauses = ExceptionHandler::new().handle(|taken: &Taken| (StatusCode::CONFLICT, taken.0));
        claiming(|route| handle_exceptions(clauses).to(route))
    }),
    Shape::new("own-error", "the same by reply_to", || claiming(|route| route.reply_to::<Taken>())),
];

pub fn unknown_paths() -> Asking {
    Asking::get(&["/N/nope", "s"]).expecting(404)
}

pub fn wrong_methods() -> Asking {
    Asking::new(Method::DELETE, &["", "/N"]).expecting(405)
}

pub fn wrong_tokens() -> Asking {
    json::gets().header("authorization", "Bearer guess").expecting(401)
}

/// The typed endpoints, with every refusal and error as problem JSON.
pub fn sealed() -> Route {
    seal_with(RejectionHandler::problem_json(), ExceptionHandler::problem_json(), modules(typed))
}

fn as_problem(asking: Asking) -> Duel {
    #[derive(Serialize)]
    struct Problem {
        title: Option<&'static str>,
        status: u16,
        detail: &'static str,
    }
    fn problem(status: StatusCode, detail: &'static str) -> axum::response::Response {
        let problem = Problem { title: status.canonical_reason(), status: status.as_u16(), detail };
        let mut response = (status, axum::Json(problem)).into_response();
        response.headers_mut().insert(CONTENT_TYPE, http::HeaderValue::from_static(PROBLEM));
        response
    }
    let peer = (router(axum_typed()).fallback(async || problem(StatusCode::NOT_FOUND, "There is no such resource.")))
        .method_not_allowed_fallback(async || problem(StatusCode::METHOD_NOT_ALLOWED, "The resource takes only GET."));
    Duel::new(asking.expecting_headers(&[("content-type", PROBLEM)]), sealed(), peer)
}

fn status_error() -> Duel {
    one_endpoint(
        Asking::get(&[""]).expecting(409),
        || (path_end() & get()).handle(async || Err::<&str, _>(StatusError::new(StatusCode::CONFLICT, "taken"))),
        on::get(async || Err::<&str, _>((StatusCode::CONFLICT, "taken"))),
    )
}

#[derive(Debug)]
struct Taken(&'static str);

impl fmt::Display for Taken {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0)
    }
}

impl std::error::Error for Taken {}

impl IntoResponse for Taken {
    fn into_response(self) -> axum::response::Response {
        IntoResponse::into_response((StatusCode::CONFLICT, self.0))
    }
}

impl Reply for Taken {
    fn into_response(self) -> Response {
        Reply::into_response((StatusCode::CONFLICT, self.0))
    }
}

fn claiming(answering: impl FnOnce(Route) -> Route) -> Duel {
    async fn claim() -> Result<&'static str, Taken> {
        Err(Taken("taken"))
    }
    let ours = answering(modules(|| (path_end() & get()).handle(claim)));
    Duel::new(Asking::get(&[""]).expecting(409), ours, router(vec![("", on::get(claim))]))
}
