//! The 40 resources, and the three typed endpoints that most shapes give each of them.

use std::hint::black_box;
use std::sync::Arc;

use axum::extract::{FromRequestParts, Path, State};
use axum::routing::MethodRouter;
use axum::{Router, routing as on};
use pathrail::prelude::*;
use pathrail::value::{Borrowed, Join, Shared};

use super::asking::Asking;

/// What follows a resource's prefix in the requests for the typed endpoints.
pub const TAILS: [&str; 3] = ["", "/N", "/N/notes/U"];

/// The state of a service.
pub struct App {
    word: &'static str,
}

/// A route that has the state in scope.
pub type AppRoute = Route<(Borrowed<Arc<App>>,)>;
/// How an axum handler takes the state.
pub type AppState = State<Arc<App>>;
/// The endpoints of one resource in axum, by what follows its prefix.
pub type Endpoints<S = ()> = Vec<(&'static str, MethodRouter<S>)>;

pub fn app() -> Arc<App> {
    Arc::new(App { word: "ok" })
}

pub fn names() -> impl Iterator<Item = String> {
    let words =
        ["users", "orders", "invoices", "teams", "projects", "articles", "tags", "webhooks", "files", "reports"];
    ["", "admin-", "archived-", "x"].into_iter().flat_map(move |prefix| words.map(|word| format!("{prefix}{word}")))
}

pub fn prefix(name: &str) -> Directive {
    path_prefix(lit("api") / "v1" / name)
}

/// Gives every resource the route `inner`, under its prefix.
pub fn modules<Outer: Shared + Join<(), Output = Outer>>(inner: fn() -> Route<Outer>) -> Route<Outer> {
    modules_behind(None, inner)
}

/// Like [`modules`], with a directive in front of each prefix.
pub fn modules_behind<Outer: Shared + Join<(), Output = Outer>>(
    front: Option<fn() -> Directive>,
    inner: fn() -> Route<Outer>,
) -> Route<Outer> {
    concat(names().map(|name| match (front, prefix(&name).to(inner())) {
        (Some(front), module) => front().to(module),
        (None, module) => module,
    }))
}

/// Gives every resource these endpoints.
pub fn router<S: Clone + Send + Sync + 'static>(endpoints: Endpoints<S>) -> Router<S> {
    names().fold(Router::new(), |router, name| with_resource(router, &name, &endpoints))
}

pub fn with_resource<S: Clone + Send + Sync + 'static>(
    router: Router<S>,
    name: &str,
    endpoints: &Endpoints<S>,
) -> Router<S> {
    (endpoints.iter())
        .fold(router, |router, (tail, methods)| router.route(&format!("/api/v1/{name}{tail}"), methods.clone()))
}

/// A request for each typed endpoint.
pub fn gets() -> Asking {
    Asking::get(&TAILS)
}

/// Answers, without letting the compiler skip the work of making `values`.
pub fn ok<T>(values: T) -> &'static str {
    black_box(values);
    "ok"
}

pub fn typed() -> Route {
    concat([
        (path_end() & get()).handle(async || "ok"),
        (path(long()) & get()).handle(async |id: i64| ok(id)),
        (path(long() / "notes" / uuid()) & get()).handle(async |id: i64, note: Uuid| ok((id, note))),
    ])
}

pub fn axum_typed() -> Endpoints {
    vec![
        ("", on::get(async || "ok")),
        ("/{id}", on::get(async |Path(id): Path<i64>| ok(id))),
        ("/{id}/notes/{note}", on::get(async |Path(ids): Path<(i64, Uuid)>| ok(ids))),
    ]
}

/// The typed endpoints, each of which takes an extractor that checks the request.
pub fn axum_checking<Check: FromRequestParts<()> + Send + 'static>() -> Endpoints {
    vec![
        ("", on::get(async |_: Check| "ok")),
        ("/{id}", on::get(async |_: Check, Path(id): Path<i64>| ok(id))),
        ("/{id}/notes/{note}", on::get(async |_: Check, Path(ids): Path<(i64, Uuid)>| ok(ids))),
    ]
}

pub fn stateful() -> AppRoute {
    concat([
        (path_end() & get()).handle(async |app: &App| app.word),
        (path(long()) & get()).handle(async |app: &App, id: i64| (ok(id), app.word).1),
        (path(long() / "notes" / uuid()) & get())
            .handle(async |app: &App, id: i64, note: Uuid| (ok((id, note)), app.word).1),
    ])
}

pub fn axum_stateful() -> Router {
    let endpoints = vec![
        ("", on::get(async |app: AppState| app.word)),
        ("/{id}", on::get(async |app: AppState, Path(id): Path<i64>| (ok(id), app.word).1)),
        ("/{id}/notes/{note}", on::get(async |app: AppState, Path(ids): Path<(i64, Uuid)>| (ok(ids), app.word).1)),
    ];
    router(endpoints).with_state(app())
}
