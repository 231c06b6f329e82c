//! Tables of requests and answers.

use pathrail::http::Request;
use pathrail::prelude::*;
use pathrail::{Connection, RouteService};

/// Stands for the empty rejection in [`check`].
pub const NOT_FOUND: &str = "not found";

/// Asserts the text that each GET is answered with, with the index and without.
#[track_caller]
pub fn check(route: Route, cases: &[(&str, &str)]) {
    for &(target, expected) in cases {
        for checked in [testkit::get(target).run(&route), testkit::get(target).without_index().run(&route)] {
            let is_not_found = checked.rejected() && checked.rejections().is_empty();
            assert_eq!(if is_not_found { NOT_FOUND } else { checked.text() }, expected, "GET {target}");
        }
    }
}

/// The status and the text of the answer.
pub fn answer(request: testkit::TestRequest, route: &Route) -> (u16, String) {
    let checked = request.run(route);
    (checked.status().as_u16(), checked.text().to_owned())
}

/// The answer of a service, which unlike the test kit knows of HEAD, OPTIONS and panics.
pub async fn send(service: &RouteService, method: &str, target: &str) -> Response {
    service.respond(Request::builder().method(method).uri(target).body(Body::empty()).unwrap(), Connection::new()).await
}
