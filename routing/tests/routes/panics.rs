//! A panic in any code that a user gives to a route is a 500.

use std::{error, fmt};

use pathrail::RouteService;
use pathrail::prelude::*;
use pathrail::rejection::MissingHeader;

use crate::support::send;

fn boom<T>() -> T {
    panic!("boom")
}

#[derive(Clone, Debug, PartialEq)]
struct Touchy;

impl Reject for Touchy {
    fn default_answer(&self) -> Option<StatusError> {
        boom()
    }
}

impl fmt::Display for Touchy {
    fn fmt(&self, _: &mut fmt::Formatter<'_>) -> fmt::Result {
        boom()
    }
}

impl error::Error for Touchy {}

#[tokio::test]
async fn wherever_it_happens_and_whatever_the_method() {
    let late = async || {
        tokio::task::yield_now().await;
        boom::<()>()
    };
    let matcher = || path(segment().map(|_: &str| boom::<u8>()));
    let routes: [(&str, Route); 12] = [
        ("a handler", handle(boom::<()>)),
        ("an async handler", handle(async || boom::<()>())),
        ("a handler that has waited", handle(late)),
        ("a matcher", matcher().complete(())),
        ("a matcher in front of head", (matcher() & head()).complete(())),
        ("a filter", guard(|_| boom()).complete(())),
        ("a check", authorize(async |_: RequestContext<'_>| boom::<bool>()).complete(())),
        ("a map of the response", map_response(|_| boom()).complete(())),
        ("a recovery", recover_rejections(|_| boom::<()>()).to(not_found())),
        ("a cancellation", (cancel_rejections(|_: &MissingHeader| boom()) & header("a")).complete(())),
        ("a rejection's answer", reject(Touchy)),
        ("an error's text", fail(Touchy)),
    ];
    for (place, route) in routes {
        let service = RouteService::new(route);
        for method in ["GET", "HEAD"] {
            assert_eq!(send(&service, method, "/a").await.status(), 500, "{method}, {place}");
        }
    }
}
