//! The JSON service: state, a bearer token, a query struct, and JSON in and out.

use std::convert::Infallible;
use std::future::{Ready, ready};

use axum::extract::{Path, Query};
use axum::{Router, routing as on};
use bytes::Bytes;
use http::header::{AUTHORIZATION, CONTENT_TYPE};
use http::{HeaderValue, Method};
use http_body_util::Full;
use pathrail::prelude::*;
use serde::{Deserialize, Serialize};

use super::asking::{Asked, Asking};
use super::duel::Duel;
use super::resources::{App, AppRoute, AppState, app, modules, router};
use super::security::{User, user};
use super::{Shape, Sides};

pub const JSON: &str = "application/json";
pub const NEW_ITEM: &str = r#"{"id":0,"title":"new title","done":true}"#;

pub const SHAPES: &[Shape] = &[
    Shape::new("json-get", "bearer token, query struct, JSON reply", || duel(gets().expecting_headers(IS_JSON))),
    Shape::new("json-put", "bearer token, JSON body, JSON reply", || duel(puts().expecting_headers(IS_JSON))),
];

pub const LIMITS: &[Shape] = &[
    Shape::new("limit-json-get", "json-get with no router", || limit(gets())).comparing(Sides::Limit),
    Shape::new("limit-json-put", "json-put with no router", || limit(puts())).comparing(Sides::Limit),
];

const IS_JSON: &[(&str, &str)] = &[("content-type", JSON)];

#[derive(Serialize, Deserialize)]
struct Item {
    id: i64,
    title: String,
    done: bool,
}

#[derive(Deserialize)]
struct Page {
    page: i64,
    sort: Option<String>,
}

fn item(id: i64) -> Item {
    Item { id, title: "a title".into(), done: false }
}

impl Page {
    fn first(&self) -> Item {
        item(self.page + i64::from(self.sort.is_some()))
    }
}

pub fn gets() -> Asking {
    Asking::get(&["?page=N&sort=name", "/N"])
}

pub fn puts() -> Asking {
    Asking::new(Method::PUT, &["/N"]).body(JSON, NEW_ITEM)
}

/// The JSON service on both sides.
pub fn duel(asking: Asking) -> Duel {
    Duel::new(asking, api(), axum_api())
}

pub fn api() -> Route {
    state(app()).to(modules(resource))
}

fn resource() -> AppRoute {
    concat([
        (path_end() & get() & user() & parameters()).handle(async |_: &App, _: User, page: Page| Json(page.first())),
        (path(long()) & get() & user()).handle(async |_: &App, id: i64, _: User| Json(item(id))),
        (path(long()) & put() & user() & json())
            .handle(async |_: &App, id: i64, _: User, new: Item| Json(Item { id, ..new })),
    ])
}

pub fn axum_api() -> Router {
    use axum::Json;
    let list = async |_: AppState, _: User, page: Query<Page>| Json(page.first());
    let show = async |_: AppState, Path(id): Path<i64>, _: User| Json(item(id));
    let store = async |_: AppState, Path(id): Path<i64>, _: User, Json(new): Json<Item>| Json(Item { id, ..new });
    router(vec![("", on::get(list)), ("/{id}", on::get(show).put(store))]).with_state(app())
}

fn limit(asking: Asking) -> Duel {
    Duel::between(asking.expecting_headers(IS_JSON), tower::service_fn(by_hand), axum_api())
}

/// The service's own work, with no search for the resource. It takes only the requests above.
fn by_hand(request: Asked) -> Ready<Result<http::Response<Full<Bytes>>, Infallible>> {
    let (head, body) = request.into_parts();
    assert!(head.headers.get(AUTHORIZATION).is_some_and(|value| value == "Bearer t0k"));
    let id = head.uri.path().rsplit('/').next().and_then(|last| last.parse().ok());
    let reply = match (head.uri.query(), id) {
        (Some(query), _) => serde_urlencoded::from_str::<Page>(query).expect("a page").first(),
        (_, Some(id)) if head.method == Method::PUT => {
            assert!(head.headers.get(CONTENT_TYPE).is_some_and(|value| value == JSON));
            Item { id, ..serde_json::from_slice(&body.into_inner().expect("a body")).expect("an item") }
        }
        (_, id) => item(id.expect("an id")),
    };
    let mut response = http::Response::new(Full::from(serde_json::to_vec(&reply).expect("an item is JSON")));
    response.headers_mut().insert(CONTENT_TYPE, HeaderValue::from_static(JSON));
    ready(Ok(response))
}
