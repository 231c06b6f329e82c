//! Replies whose type fixes their status.

use super::redirect::location_of;
use super::reply::is_unmade;
use super::{Reply, Response, Responses};
use http::header::LOCATION;
use http::{HeaderValue, StatusCode};

/// A 201, with the `Location` of what was made.
///
/// ```
/// use pathrail::prelude::*;
/// use pathrail::reply::Created;
///
/// let checked = testkit::post("/").run(&handle(|| Created::at("/users/zoë", "welcome")));
/// assert_eq!((checked.status().as_u16(), checked.header("location")), (201, Some("/users/zo%C3%AB")));
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Created<R = ()> {
    location: HeaderValue,
    reply: R,
}

impl<R: Reply> Created<R> {
    /// Sends `reply`. Characters of `location` that a URI cannot hold are escaped, and escapes are kept.
    pub fn at(location: impl AsRef<str>, reply: R) -> Self {
        Self { location: location_of(location.as_ref()), reply }
    }
}

impl<R: Reply> Reply for Created<R> {
    fn into_response(self) -> Response {
        let mut response = (StatusCode::CREATED, self.reply).into_response();
        if !is_unmade(&response) {
            response.headers_mut().insert(LOCATION, self.location);
        }
        response
    }

    fn possible_responses() -> Responses {
        R::possible_responses().with_status(StatusCode::CREATED).with_header("Location", "Where the new resource is")
    }
}

/// A 202: the work has been taken on, and is not done yet.
///
/// ```
/// use pathrail::prelude::*;
/// use pathrail::reply::Accepted;
///
/// assert_eq!(testkit::post("/").run(&complete(Accepted("queued"))).status(), 202);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Accepted<R = ()>(pub R);

impl<R: Reply> Reply for Accepted<R> {
    fn into_response(self) -> Response {
        (StatusCode::ACCEPTED, self.0).into_response()
    }

    fn possible_responses() -> Responses {
        R::possible_responses().with_status(StatusCode::ACCEPTED)
    }
}

/// A 204.
///
/// ```
/// use pathrail::prelude::*;
/// use pathrail::reply::NoContent;
///
/// assert_eq!(testkit::delete("/").run(&handle(|| NoContent)).status(), 204);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct NoContent;

impl Reply for NoContent {
    fn into_response(self) -> Response {
        StatusCode::NO_CONTENT.into_response()
    }

    fn possible_responses() -> Responses {
        Responses::empty(StatusCode::NO_CONTENT)
    }
}

/// A reply with any other fixed status. A number that is no status does not compile.
///
/// ```
/// use pathrail::prelude::*;
/// use pathrail::reply::WithStatus;
///
/// fn sign_up() -> WithStatus<201, &'static str> {
///     WithStatus("welcome")
/// }
/// assert_eq!(testkit::post("/").run(&handle(sign_up)).status(), 201);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WithStatus<const STATUS: u16, R = ()>(pub R);

impl<const STATUS: u16, R> WithStatus<STATUS, R> {
    const CODE: StatusCode = match StatusCode::from_u16(STATUS) {
        Ok(code) => code,
        Err(_) => panic!("a status is a number from 100 to 999"),
    };
}

impl<const STATUS: u16, R: Reply> Reply for WithStatus<STATUS, R> {
    fn into_response(self) -> Response {
        (Self::CODE, self.0).into_response()
    }

    fn possible_responses() -> Responses {
        R::possible_responses().with_status(Self::CODE)
    }
}
