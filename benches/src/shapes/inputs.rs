//! Parameters, forms, headers and cookies. axum reads single fields into a struct, and headers with an extractor.

use std::convert::Infallible;

use axum::extract::{Form, FromRequestParts, Query};
use axum::routing::{self as on, MethodRouter};
use http::header::COOKIE;
use http::request::Parts;
use http::{HeaderValue, Method};
use pathrail::prelude::*;
use serde::Deserialize;

use super::Shape;
use super::asking::Asking;
use super::duel::{Duel, verdict};
use super::resources::{modules, router};

pub const SHAPES: &[Shape] = &[
    Shape::new("query-struct", "a query read into a struct", query_struct),
    Shape::new("parameters", "two required parameters", required_parameters),
    Shape::new("optional-parameters", "optional and default parameters, some absent", optional_parameters),
    Shape::new("form-struct", "a form read into a struct", form_struct),
    Shape::new("form-fields", "three single form fields", single_form_fields),
    Shape::new("header", "a required header", || required_header(Asking::get(&[""]))),
    Shape::new("optional-headers", "an optional and a default header, one absent", optional_headers),
    Shape::new("cookie", "one cookie of three", session_cookie),
];

/// Every resource has one endpoint, at its prefix.
pub fn one_endpoint(asking: Asking, ours: fn() -> Route, peer: MethodRouter) -> Duel {
    Duel::new(asking, modules(ours), router(vec![("", peer)]))
}

#[derive(Deserialize)]
struct Search {
    q: String,
    page: u32,
}

fn searched(q: &str, page: u32) -> &'static str {
    verdict(q == "red shoes" && page > 0)
}

fn searching(ours: fn() -> Route) -> Duel {
    let peer = on::get(async |search: Query<Search>| searched(&search.q, search.page));
    one_endpoint(Asking::get(&["?q=red+shoes&page=N"]), ours, peer)
}

fn query_struct() -> Duel {
    searching(|| (path_end() & get() & parameters()).handle(async |search: Search| searched(&search.q, search.page)))
}

fn required_parameters() -> Duel {
    searching(|| {
        (path_end() & get() & parameter("q") & parameter_as::<u32>("page"))
            .handle(async |q: &str, page: u32| searched(q, page))
    })
}

fn optional_parameters() -> Duel {
    #[derive(Deserialize)]
    struct Listing {
        sort: Option<String>,
        after: Option<u32>,
        limit: Option<u32>,
    }
    fn listed(sort: Option<&str>, after: Option<u32>, limit: u32) -> &'static str {
        verdict(matches!((sort, after, limit), (Some("name"), None, 20) | (None, Some(_), 50) | (None, None, 20)))
    }
    let ours = || {
        let (after, limit) = (parameter_as::<u32>("after").optional(), parameter_as::<u32>("limit").with_default(20));
        (path_end() & get() & parameter("sort").optional() & after & limit)
            .handle(async |sort: Option<&str>, after: Option<u32>, limit: u32| listed(sort, after, limit))
    };
    let peer =
        on::get(async |query: Query<Listing>| listed(query.sort.as_deref(), query.after, query.limit.unwrap_or(20)));
    one_endpoint(Asking::get(&["", "?sort=name", "?after=N&limit=50"]), ours, peer)
}

#[derive(Deserialize)]
struct Signup {
    name: String,
    email: String,
    age: u32,
}

fn signed_up(name: &str, email: &str, age: u32) -> &'static str {
    verdict((name, email, age) == ("Ann Lee", "ann@example.com", 42))
}

fn signing_up(ours: fn() -> Route) -> Duel {
    let form = "name=Ann+Lee&email=ann%40example.com&age=42";
    let peer = on::post(async |form: Form<Signup>| signed_up(&form.name, &form.email, form.age));
    one_endpoint(Asking::new(Method::POST, &[""]).body("application/x-www-form-urlencoded", form), ours, peer)
}

fn form_struct() -> Duel {
    signing_up(|| {
        (path_end() & post() & form_fields()).handle(async |form: Signup| signed_up(&form.name, &form.email, form.age))
    })
}

fn single_form_fields() -> Duel {
    signing_up(|| {
        (path_end() & post() & form_field("name") & form_field("email") & form_field_as::<u32>("age"))
            .handle(async |name: &str, email: &str, age: u32| signed_up(name, email, age))
    })
}

/// The header `x-tenant`, which is required.
pub struct Tenant(HeaderValue);

impl<S: Sync> FromRequestParts<S> for Tenant {
    type Rejection = (StatusCode, &'static str);

    async fn from_request_parts(head: &mut Parts, _: &S) -> Result<Self, Self::Rejection> {
        head.headers.get("x-tenant").cloned().map(Self).ok_or((StatusCode::BAD_REQUEST, "x-tenant is missing"))
    }
}

pub fn required_header(asking: Asking) -> Duel {
    let ours = || (path_end() & get() & header("x-tenant")).handle(async |tenant: &str| verdict(tenant == "acme"));
    one_endpoint(asking, ours, on::get(async |Tenant(tenant)| verdict(tenant == "acme")))
}

fn optional_headers() -> Duel {
    struct Hints(Option<HeaderValue>, u32);

    impl<S: Sync> FromRequestParts<S> for Hints {
        type Rejection = Infallible;

        async fn from_request_parts(head: &mut Parts, _: &S) -> Result<Self, Infallible> {
            let version = head.headers.get("x-version").and_then(|value| value.to_str().ok()?.parse().ok());
            Ok(Self(head.headers.get("x-tenant").cloned(), version.unwrap_or(1)))
        }
    }
    let ours = || {
        (path_end() & get() & header("x-tenant").optional() & header_as::<u32>("x-version").with_default(1))
            .handle(async |tenant: Option<&str>, version: u32| verdict(tenant == Some("acme") && version == 1))
    };
    let peer =
        on::get(async |Hints(tenant, version)| verdict(tenant.is_some_and(|tenant| tenant == "acme") && version == 1));
    one_endpoint(Asking::get(&[""]), ours, peer)
}

/// axum's side looks for the one cookie, which is faster than filling a jar.
fn session_cookie() -> Duel {
    struct Session(String);

    impl<S: Sync> FromRequestParts<S> for Session {
        type Rejection = StatusCode;

        async fn from_request_parts(head: &mut Parts, _: &S) -> Result<Self, StatusCode> {
            let lines = head.headers.get_all(COOKIE).into_iter().filter_map(|line| line.to_str().ok());
            let id = lines.flat_map(|line| line.split(';')).find_map(|pair| pair.trim().strip_prefix("session="));
            id.map(|id| Self(id.to_owned())).ok_or(StatusCode::BAD_REQUEST)
        }
    }
    one_endpoint(
        Asking::get(&[""]).header("cookie", "theme=dark; session=8f14e45fceea167a; lang=en"),
        || (path_end() & get() & cookie("session")).handle(async |id: &str| verdict(id == "8f14e45fceea167a")),
        on::get(async |Session(id)| verdict(id == "8f14e45fceea167a")),
    )
}
