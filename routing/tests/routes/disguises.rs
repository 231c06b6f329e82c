//! No spelling of a guarded path reaches a mounted service that would read it plainly.

use pathrail::RouteService;
use pathrail::prelude::*;

fn files() -> Route {
    mount(RouteService::new(complete("a file")))
}

fn guard() -> Route {
    mount(RouteService::new(complete(StatusCode::UNAUTHORIZED)))
}

#[track_caller]
fn assert_statuses(route: &Route, status: u16, targets: &[&str]) {
    for target in targets {
        assert_eq!(testkit::get(target).run(route).status(), status, "{target}");
        assert_eq!(testkit::get(target).without_index().run(route).status(), status, "{target}, in order");
    }
}

#[test]
fn a_disguised_path_is_not_found() {
    let route = concat([path_prefix("private").to(guard()), files()]);
    assert_statuses(&route, 401, &["/private/x", "/%70rivate/x", "/a/../private/x", "/private//x"]);
    let disguises = ["//private/x", "/private%2Fx", "/private%2fx", "/%2Fprivate/x", "/private%5Cx", "/private\\x"];
    assert_statuses(&route, 404, &disguises);
    assert_statuses(&route, 404, &["/a%2F..%2Fprivate/x", "/.%2Fprivate/x", "/a%2F%2e%2E/private/x"]);
    assert_statuses(&route, 200, &["/public/x", "/public//x", "/group%2Fproject", "//public/a%20b"]);
}

#[test]
fn wherever_the_guard_stands() {
    let secret = || path_prefix(whole_segment("private")).to(guard());
    let routes = [
        path_prefix("u").to(concat([secret(), files()])),
        concat([path_prefix(segment()).ignore_values().to(secret()), files()]),
        concat([(path_prefix("other") | path_prefix(lit("u") / "private")).to(guard()), files()]),
        concat([((path_prefix("other") & get()) | path_prefix(lit("u") / "private")).to(guard()), files()]),
        concat([path_prefix("u").handle(secret), files()]),
        path_prefix("u").handle(move || concat([secret(), files()])),
    ];
    for (number, route) in routes.iter().enumerate() {
        for target in ["/u//private/x", "/u/private%2Fx", "/u%2Fprivate/x", "//u/private/x"] {
            assert_eq!(testkit::get(target).run(route).status(), 404, "route {number}: {target}");
        }
    }
}

#[test]
fn a_later_branch_takes_nothing_from_the_service() {
    let route = concat([path_prefix("api").to(files()), path(segment() / segment() / segment()).complete("page")]);
    assert_eq!(testkit::get("/api/a%2Fb").run(&route).text(), "a file");
}
