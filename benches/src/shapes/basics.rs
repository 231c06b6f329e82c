//! Ways to lay routes out, and kinds of reply.

use std::collections::HashMap;
use std::future::poll_fn;
use std::task::Poll;

use axum::extract::Path;
use axum::{Router, routing as on};
use http::header::{CACHE_CONTROL, HOST, LOCATION};
use http::{HeaderName, HeaderValue, Method};
use pathrail::RouteService;
use pathrail::prelude::*;
use tower_service::Service;

use super::Shape;
use super::asking::{Asked, Asking};
use super::duel::Duel;
use super::resources::*;

const HOSTS: usize = 500;

pub const SHAPES: &[Shape] = &[
    Shape::new("typed", "typed routes", || against_typed(gets(), modules(typed))),
    Shape::new("state", "typed routes with state", || {
        Duel::new(gets(), state(app()).to(modules(stateful)), axum_stateful())
    }),
    Shape::new("head", "HEAD, answered by GET routes", || {
        against_typed(Asking::new(Method::HEAD, &TAILS), modules(typed))
    }),
    Shape::new("method-first", "the method outside, the paths inside", method_first),
    Shape::new("trailing-slash", "ignore_trailing_slash around all", trailing_slash),
    Shape::new("per-request", "the inner route built for each request", per_request),
    Shape::new("hosts", "500 hosts, against a map of routers", hosts),
    Shape::new("created", "a reply with a status and two headers", created),
    Shape::new("waiting", "a handler that waits once", waiting),
];

/// `ours` against the plain typed endpoints.
pub fn against_typed(asking: Asking, ours: Route) -> Duel {
    Duel::new(asking, ours, router(axum_typed()))
}

fn method_first() -> Duel {
    let by_id = || path(long()).handle(async |id: i64| ok(id));
    let ours = concat([get(), put(), delete()].map(|method| method.to(modules(by_id))));
    let by_id = async |Path(id): Path<i64>| ok(id);
    Duel::new(
        Asking::new(Method::DELETE, &["/N"]),
        ours,
        router(vec![("/{id}", on::get(by_id).put(by_id).delete(by_id))]),
    )
}

/// axum has each route twice, which is faster than a layer that rewrites the path.
fn trailing_slash() -> Duel {
    let mut twice = axum_typed();
    twice.extend(
        ["/", "/{id}/", "/{id}/notes/{note}/"].into_iter().zip(axum_typed().into_iter().map(|(_, methods)| methods)),
    );
    let asking = Asking::get(&["", "/", "/N", "/N/", "/N/notes/U", "/N/notes/U/"]);
    Duel::new(asking, ignore_trailing_slash(modules(typed)), router(twice))
}

/// Akka's own style: the inner route is a function of the extracted values.
fn per_request() -> Duel {
    let resource = |name: String| {
        path_prefix(lit("api") / "v1" / name / long()).handle(|id: i64| -> Route {
            concat([
                (path_end() & get()).handle(async move || ok(id)),
                (path("notes" / uuid()) & get()).handle(async move |note: Uuid| ok((id, note))),
            ])
        })
    };
    against_typed(Asking::get(&TAILS[1..]), concat(names().map(resource)))
}

/// axum has no routing by host, so its users keep a map of routers. Each host has one resource.
fn hosts() -> Duel {
    let tenants = || (0..HOSTS).map(|number| format!("tenant{number}.example"));
    let mut asking = gets();
    asking.targets =
        tenants().zip(asking.targets.iter().take(TAILS.len()).map(|(_, target)| target.clone()).cycle()).collect();

    let ours = concat(tenants().map(|tenant| host(tenant).to(prefix("users").to(typed()))));
    let mut routers: HashMap<String, Router> =
        tenants().map(|tenant| (tenant, with_resource(Router::new(), "users", &axum_typed()).with_state(()))).collect();
    let peer = tower::service_fn(move |request: Asked| {
        let router = request.headers()[HOST].to_str().ok().and_then(|host| routers.get_mut(host));
        router.expect("a known host").call(request)
    });
    Duel::between(asking, RouteService::new(ours), peer)
}

fn created() -> Duel {
    async fn create() -> (StatusCode, [(HeaderName, HeaderValue); 2], &'static str) {
        let headers =
            [(LOCATION, HeaderValue::from_static("/new")), (CACHE_CONTROL, HeaderValue::from_static("no-store"))];
        (StatusCode::CREATED, headers, "ok")
    }
    let asking = Asking::new(Method::POST, &[""]).expecting(201);
    Duel::new(
        asking.expecting_headers(&[("location", "/new"), ("cache-control", "no-store")]),
        modules(|| (path_end() & post()).handle(create)),
        router(vec![("", on::post(create))]),
    )
}

fn waiting() -> Duel {
    async fn fetch(id: i64) -> &'static str {
        let mut waited = false;
        poll_fn(|task| {
            if std::mem::replace(&mut waited, true) {
                return Poll::Ready(ok(id));
            }
            task.waker().wake_by_ref();
            Poll::Pending
        })
        .await
    }
    Duel::new(
        Asking::get(&["/N"]),
        modules(|| (path(long()) & get()).handle(fetch)),
        router(vec![("/{id}", on::get(|Path(id): Path<i64>| fetch(id)))]),
    )
}
