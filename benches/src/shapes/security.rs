//! Authentication, authorization and other checks that run the user's code.

use axum::extract::{FromRequestParts, Path};
use axum::routing as on;
use base64::prelude::{BASE64_STANDARD, Engine};
use http::header::AUTHORIZATION;
use http::request::Parts;
use pathrail::prelude::*;

use super::Shape;
use super::asking::Asking;
use super::duel::Duel;
use super::inputs::one_endpoint;
use super::resources::{axum_checking, gets, modules, ok, router, typed};

pub const SHAPES: &[Shape] = &[
    Shape::new("basic-auth", "basic authentication", basic),
    Shape::new("async-auth", "an async authenticator", asynchronous),
    Shape::new("async-try-map", "an async lookup of the path's id", looked_up),
    Shape::new("auth-around-all", "an authenticator around all", || {
        Duel::new(gets(), user().ignore_values().to(modules(typed)), router(axum_checking::<User>()))
    }),
    Shape::new("403", "a user who is not authorized", forbidden),
];

/// Whoever has the bearer token.
#[derive(Clone)]
pub struct User {
    admin: bool,
}

fn owner(token: &str) -> Option<User> {
    (token == "t0k").then_some(User { admin: false })
}

fn credentials<'a>(head: &'a Parts, scheme: &str) -> Option<&'a str> {
    head.headers.get(AUTHORIZATION)?.to_str().ok()?.strip_prefix(scheme)
}

pub fn user() -> Directive<(User,)> {
    authenticate_bearer("api", |token: Secret| owner(token.expose()))
}

impl<S: Sync> FromRequestParts<S> for User {
    type Rejection = StatusCode;

    async fn from_request_parts(head: &mut Parts, _: &S) -> Result<Self, StatusCode> {
        credentials(head, "Bearer ").and_then(owner).ok_or(StatusCode::UNAUTHORIZED)
    }
}

fn basic() -> Duel {
    struct Member;

    fn member(name: &str, password: &str) -> Option<Member> {
        (name == "ann" && password == "pw").then_some(Member)
    }

    impl<S: Sync> FromRequestParts<S> for Member {
        type Rejection = StatusCode;

        async fn from_request_parts(head: &mut Parts, _: &S) -> Result<Self, StatusCode> {
            let found = credentials(head, "Basic ").and_then(|encoded| {
                let decoded = BASE64_STANDARD.decode(encoded).ok()?;
                let (name, password) = str::from_utf8(&decoded).ok()?.split_once(':')?;
                member(name, password)
            });
            found.ok_or(StatusCode::UNAUTHORIZED)
        }
    }
    let ours = || {
        let member = authenticate_basic("api", |name: &str, password: Secret| member(name, password.expose()));
        (path_end() & get() & member).handle(async |_: Member| "ok")
    };
    one_endpoint(Asking::get(&[""]).header("authorization", "Basic YW5uOnB3"), ours, on::get(async |_: Member| "ok"))
}

/// Every extractor in axum is async.
fn asynchronous() -> Duel {
    async fn find(token: Secret<'_>) -> Option<User> {
        owner(token.expose())
    }
    let ours = || (path_end() & get() & authenticate_bearer("api", find)).handle(async |_: User| "ok");
    one_endpoint(Asking::get(&[""]), ours, on::get(async |_: User| "ok"))
}

fn looked_up() -> Duel {
    struct Record(i64);

    async fn find(id: i64) -> Option<Record> {
        (id > 0).then_some(Record(id))
    }
    let ours = || {
        let record = path(long()).try_map(async |id: i64| find(id).await.ok_or_else(Error::not_found));
        (record & get()).handle(async |record: Record| ok(record.0))
    };
    let peer = async |Path(id): Path<i64>| find(id).await.map(|record| ok(record.0)).ok_or(StatusCode::NOT_FOUND);
    Duel::new(Asking::get(&["/N"]), modules(ours), router(vec![("/{id}", on::get(peer))]))
}

fn forbidden() -> Duel {
    let ours = || (path_end() & get() & user().authorize(|user: User| user.admin)).handle(async |_: User| "ok");
    let peer = async |user: User| if user.admin { Ok("ok") } else { Err(StatusCode::FORBIDDEN) };
    one_endpoint(Asking::get(&[""]).expecting(403), ours, on::get(peer))
}
