//! A JSON service of 40 resources behind a bearer token: by hand, on axum and on pathrail.

use std::sync::Arc;

use axum::extract::{FromRequestParts, Path, Query, State};
use axum::{Router, routing as on};
use bytes::Bytes;
use http::header::{AUTHORIZATION, CONTENT_TYPE};
use http::request::Parts;
use http::{HeaderValue, Method, Request};
use http_body_util::{BodyExt, Full};
use hyper::body::Incoming;
use pathrail::prelude::*;
use serde::{Deserialize, Serialize};

use crate::load::Sample;
use crate::servers::typed;

/// The service's state.
pub struct Store {
    title: &'static str,
}

pub const STORE: Store = Store { title: "a title" };

#[derive(Serialize, Deserialize)]
pub struct Item {
    pub id: i64,
    pub title: String,
    pub done: bool,
}

#[derive(Deserialize)]
pub struct Page {
    page: i64,
    sort: Option<String>,
}

impl Store {
    pub fn find(&self, id: i64) -> Item {
        Item { id, title: self.title.into(), done: false }
    }

    pub fn list(&self, page: &Page) -> Item {
        self.find(page.page + i64::from(page.sort.is_some()))
    }
}

#[derive(Clone)]
pub struct User;

impl User {
    pub fn of(authorization: Option<&[u8]>) -> Option<Self> {
        (authorization?.strip_prefix(b"Bearer ")? == b"t0k").then_some(Self)
    }
}

pub fn resources() -> impl Iterator<Item = String> {
    let nouns = "users orders invoices teams projects articles tags webhooks files reports".split(' ');
    nouns.flat_map(|noun| ["", "admin-", "archived-", "x"].map(|prefix| format!("{prefix}{noun}")))
}

pub fn samples(put: bool) -> Vec<Sample> {
    const HEADERS: &str = "host: api.example\r\nuser-agent: curl/8\r\naccept: */*\r\nauthorization: Bearer t0k\r\n";
    const NEW: &str = r#"{"id":0,"title":"new title","done":true}"#;
    let mut random = fastrand::Rng::with_seed(1);
    let both = resources().flat_map(|name| {
        let id = random.i64(1..9_999_999);
        let get = |tail: String| Sample {
            request: format!("GET /api/v1/{name}{tail} HTTP/1.1\r\n{HEADERS}\r\n"),
            reply: format!(r#"{{"id":{id},"title":"a title","done":false}}"#),
        };
        if !put {
            return vec![get(format!("?page={}&sort=name", id - 1)), get(format!("/{id}"))];
        }
        let fields = format!("content-type: application/json\r\ncontent-length: {}\r\n", NEW.len());
        let request = format!("PUT /api/v1/{name}/{id} HTTP/1.1\r\n{HEADERS}{fields}\r\n{NEW}");
        vec![Sample { request, reply: NEW.replace('0', &id.to_string()) }]
    });
    both.collect()
}

pub fn pathrail() -> Route {
    let user = || authenticate_bearer("api", |token: Secret| (token.expose() == "t0k").then_some(User));
    let resource = |name: String| {
        path_prefix(lit("api") / "v1" / name).to(concat([
            (path_end() & get() & user() & parameters())
                .handle(async |store: &Store, _: User, page: Page| Json(store.list(&page))),
            (path(long()) & get() & user()).handle(async |store: &Store, id: i64, _: User| Json(store.find(id))),
            (path(long()) & put() & user() & json())
                .handle(async |_: &Store, id: i64, _: User, new: Item| Json(Item { id, ..new })),
        ]))
    };
    let api = state(Arc::new(STORE)).to(concat(Vec::from_iter(resources().map(resource))));
    seal_with(RejectionHandler::problem_json(), ExceptionHandler::problem_json(), api)
}

impl<S: Sync> FromRequestParts<S> for User {
    type Rejection = StatusCode;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self, StatusCode> {
        Self::of(parts.headers.get(AUTHORIZATION).map(HeaderValue::as_bytes)).ok_or(StatusCode::UNAUTHORIZED)
    }
}

pub fn axum() -> Router {
    use axum::Json;
    type Shared = State<Arc<Store>>;
    let mut router = Router::new();
    for name in resources() {
        let list = on::get(async |store: Shared, _: User, page: Query<Page>| Json(store.list(&page)));
        let one = on::get(async |store: Shared, Path(id): Path<i64>, _: User| Json(store.find(id)))
            .put(async |_: Shared, Path(id): Path<i64>, _: User, Json(new): Json<Item>| Json(Item { id, ..new }));
        router = router.route(&format!("/api/v1/{name}"), list).route(&format!("/api/v1/{name}/{{id}}"), one);
    }
    router.with_state(Arc::new(STORE))
}

/// The service's own work, with no search for the resource.
pub async fn by_hand(request: Request<Incoming>) -> http::Response<Full<Bytes>> {
    let (head, body) = request.into_parts();
    let reply = async {
        User::of(head.headers.get(AUTHORIZATION).map(HeaderValue::as_bytes))?;
        if let Some(query) = head.uri.query() {
            return Some(STORE.list(&serde_urlencoded::from_str(query).ok()?));
        }
        let id = head.uri.path().rsplit('/').next()?.parse().ok()?;
        if head.method == Method::GET {
            return Some(STORE.find(id));
        }
        head.headers.get(CONTENT_TYPE).filter(|value| *value == "application/json")?;
        Some(Item { id, ..serde_json::from_slice(&body.collect().await.ok()?.to_bytes()).ok()? })
    };
    let json = reply.await.and_then(|item| serde_json::to_vec(&item).ok());
    let status = if json.is_some() { StatusCode::OK } else { StatusCode::BAD_REQUEST };
    let mut response = typed(json.unwrap_or_default().into(), "application/json");
    *response.status_mut() = status;
    response
}
