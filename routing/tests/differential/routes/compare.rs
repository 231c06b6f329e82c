//! Runs requests through the plain evaluator, the indexed one and the service, and compares all that shows.

use super::build::Builder;
use super::requests::{Request, request};
use crate::Source;
use pathrail::http::{self, HeaderMap, StatusCode};
use pathrail::testkit::TestRequest;
use pathrail::{Connection, Rejection, Route, RouteService};
use std::ops::AddAssign;
use std::pin::pin;
use std::task::{Context, Poll, Waker};

const REQUESTS: usize = 24;

/// How the requests ended.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tally {
    pub requests: usize,
    pub completed: usize,
    /// Rejected for some reason; "not found" does not count.
    pub rejected: usize,
    pub failed: usize,
    pub with_effects: usize,
}

/// What a client, an outer layer and the application see of one request.
#[derive(Debug, PartialEq)]
struct Seen {
    status: StatusCode,
    headers: HeaderMap,
    body: String,
    template: Option<String>,
    effects: Vec<String>,
}

#[derive(Debug, PartialEq)]
struct Ending {
    handled: bool,
    rejections: Option<Vec<Rejection>>,
    failure: Option<String>,
}

/// Draws a route and some requests.
///
/// # Panics
/// If two evaluators differ in the response, the rejections, the template or the side effects.
pub fn evaluators_agree(source: &mut Source) -> Tally {
    let (tree, builder) = (super::generate::tree(source), Builder::default());
    let route: Route = builder.route(&tree);
    let service =
        RouteService::new(route.clone()).head_from_get(false).request_timeout(None).expose_matched_template(true);
    let mut tally = Tally::default();
    for _ in 0..REQUESTS {
        let request = request(source, &tree);
        let test_request = || TestRequest::from(request.build());
        let plain = run(test_request().without_index(), &route, &builder);
        assert_eq!(run(test_request(), &route, &builder), plain, "indexed and plain differ on {request:?} to {tree:?}");

        let ((mut seen, ending), mut served) = (plain, serve(&request, &service, &builder));
        if request.method == "HEAD" {
            seen.body.clear();
            served.headers.remove(http::header::CONTENT_LENGTH);
        }
        assert_eq!(served, seen, "the service and plain differ on {request:?} to {tree:?}");
        tally += Tally {
            requests: 1,
            completed: ending.handled.into(),
            rejected: ending.rejections.is_some_and(|rejections| !rejections.is_empty()).into(),
            failed: ending.failure.is_some().into(),
            with_effects: (!seen.effects.is_empty()).into(),
        };
    }
    tally
}

fn run(request: TestRequest, route: &Route, builder: &Builder) -> (Seen, Ending) {
    let checked = request.run(route);
    let seen = Seen {
        status: checked.status(),
        headers: checked.headers().clone(),
        body: checked.text().to_owned(),
        template: checked.matched_template().map(str::to_owned),
        effects: builder.take_log(),
    };
    let rejections = checked.rejected().then(|| checked.rejections().to_vec());
    (seen, Ending { handled: checked.handled(), rejections, failure: checked.failure().map(ToString::to_string) })
}

fn serve(request: &Request, service: &RouteService, builder: &Builder) -> Seen {
    let mut answer = pin!(service.respond(request.build(), Connection::new()));
    // Generated routes wait only for their next poll.
    let (head, body) = loop {
        if let Poll::Ready(response) = answer.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            break response.into_parts();
        }
    };
    Seen {
        status: head.status,
        headers: head.headers,
        body: String::from_utf8_lossy(body.as_bytes().expect("no generated route streams")).into_owned(),
        template: body.matched_template().map(str::to_owned),
        effects: builder.take_log(),
    }
}

impl AddAssign for Tally {
    fn add_assign(&mut self, other: Self) {
        self.requests += other.requests;
        self.completed += other.completed;
        self.rejected += other.rejected;
        self.failed += other.failed;
        self.with_effects += other.with_effects;
    }
}
