//! Paths, through a folder of embedded files: one is sent only if the path's segments are those of its name.

use pathrail::http::Request;
use pathrail::prelude::*;
use std::sync::LazyLock;

pub(super) fn check(input: &[u8]) {
    const NAMES: [&str; 4] = ["a", "b/a", "b/%61", "é/a b"];
    static ROUTE: LazyLock<Route> = LazyLock::new(|| {
        let by_segments = |rest: UriPath<'_>| {
            let name = NAMES.into_iter().find(|name| rest.segments().eq(name.split('/')));
            name.unwrap_or_default()
        };
        let files = get_from_resource_directory(NAMES.map(|name| (name, name.as_bytes())));
        concat([header("x-model").ignore_values().to(path(remaining_path()).handle(by_segments)), files])
    });
    let request = || Request::get([b"/", input].concat()).body(Body::empty()).ok().map(testkit::TestRequest::from);
    let (Some(plain), Some(modelled)) = (request(), request()) else { return };
    let [sent, expected] = [plain, modelled.header("x-model", "1")].map(|request| {
        let answer = request.run(&ROUTE);
        assert!(!answer.status().is_server_error());
        if answer.status() == 200 { answer.text().to_owned() } else { String::new() }
    });
    assert_eq!(sent, expected, "{input:?}");
}
