use crate::support::{github, ok, table};
use pathrail::inspect::{Opaque, endpoints};
use pathrail::prelude::*;

pub fn lines(route: &Route) -> Vec<String> {
    endpoints(route).iter().map(ToString::to_string).collect()
}

#[test]
fn nested_routes_are_listed_with_their_captures_and_no_handler_runs() {
    let never = |_: i32| -> String { panic!("a handler ran") };
    let route: Route = path_prefix("users").to(path(int()).to(concat([get().handle(never), delete().handle(never)])));
    assert_eq!(lines(&route), ["GET /users/{int}", "DELETE /users/{int}"]);
    for endpoint in endpoints(&route) {
        let [capture] = endpoint.captures() else { panic!("{endpoint}") };
        assert_eq!((&*capture.name, &*capture.type_name), ("int", "i32"));
        assert_eq!(endpoint.location().file(), file!());
    }
}

#[test]
fn a_table_comes_back_row_for_row() {
    let rows = github();
    let expected: Vec<String> = rows.iter().map(|[method, template, _]| format!("{method} {template}")).collect();
    assert_eq!(lines(&table(&rows)), expected);
}

#[test]
fn captures_are_those_of_the_template() {
    let matcher = uuid().named("id") / parsed::<std::net::IpAddr>() / ("v" + long().named("v")).optional() / segments();
    let endpoint = endpoints(&ok(path(matcher))).remove(0);
    let captures: Vec<_> = endpoint.captures().iter().map(|one| format!("{}: {}", one.name, one.type_name)).collect();
    assert_eq!(endpoint.template(), "/{id}/{segment}/[v{v}]/{*list}");
    assert_eq!(captures, ["id: Uuid", "segment: IpAddr", "v: i64", "list: List<Text>"]);
}

#[test]
fn choices_between_directives_are_endpoints_of_their_own() {
    assert_eq!(lines(&ok(path("a") & (get() | post() | get()))), ["GET /a", "POST /a"]);
    assert_eq!(lines(&ok((path("a") & get()) | (path("b") & put()))), ["GET /a", "PUT /b"]);
    assert_eq!(lines(&ok(path_prefix("v" + int()).optional() & path("a"))), ["* /v{int}/a", "* /a"]);
}

#[test]
fn many_choices_are_bounded_and_marked() {
    let choice = || path_prefix("x").optional();
    let listed = endpoints(&ok((0..40).fold(choice(), |all, _| all & choice())));
    assert_eq!(listed.len(), 64);
    assert!(listed.iter().all(|endpoint| endpoint.opaque().contains(&Opaque::Alternatives)));
}

#[test]
fn opaque_parts_are_marked_and_never_left_out() {
    let route: Route = concat([
        path_prefix("built").handle(|| path("inner").complete("ok")),
        ok(path_prefix("open")),
        path_prefix("mounted").to(mount(pathrail::RouteService::new(complete("ok")))),
        ok(map_request_context(|cx| cx) & path("context")),
        ok(map_unmatched_path(|rest| rest.to_string()) & path("path")),
        ok(path("method") & override_method_with_parameter("m") & post()),
        ok(path_suffix("edit") & path("doc")),
        ok(path_prefix("files" / remaining())),
    ]);
    let marks: Vec<_> =
        endpoints(&route).iter().map(|one| (one.template().to_owned(), one.opaque().to_vec())).collect();
    let expected = [
        ("/built", vec![Opaque::PerRequest]),
        ("/open", vec![Opaque::Rest]),
        ("/mounted", vec![Opaque::Mounted]),
        ("/context", vec![Opaque::Rewritten]),
        ("/path", vec![Opaque::Rewritten]),
        ("/method", vec![Opaque::Rewritten]),
        ("/doc", vec![Opaque::PathCondition]),
        ("/files/{*rest}", vec![]),
    ];
    assert_eq!(marks, expected.map(|(template, opaque)| (template.to_owned(), opaque)));
}

#[test]
fn what_can_only_reject_is_no_endpoint() {
    assert_eq!(lines(&concat([path("a").to(not_found()), ok(path("b") & get() & post()), ok(path("c"))])), ["* /c"]);
}

#[test]
fn the_innermost_name_wins_and_changes_no_answer() {
    let guard = extract(|_| 1).filter(|n: i32| n == 1).ignore_values();
    let route =
        concat([ok(path("a")).named("a").summary("The first"), guard.to(ok(path("b")).named("b")), ok(path("c"))]);
    let route = route.named("other");
    let listed = endpoints(&route);
    let names: Vec<_> = listed.iter().map(|endpoint| (endpoint.name().unwrap(), endpoint.summary())).collect();
    assert_eq!(names, [("a", Some("The first")), ("b", None), ("other", None)]);
    for (target, status) in [("/a", 200), ("/b", 200), ("/c", 200), ("/d", 404)] {
        assert_eq!(testkit::get(target).run(&route).status(), status);
        assert_eq!(testkit::get(target).without_index().run(&route).status(), status);
    }
}

#[test]
fn what_directives_require_is_listed() {
    let token = || authenticate_bearer("api", |token: Secret| token.verify("t"));
    let route = concat([
        ok(path("a") & parameter_as::<u8>("page").with_default(1) & repeated_parameter("tag") & header("x-id")),
        ok(path("b") & host("b.example") & cookie("sid").optional() & token() & body_text()),
        ok(path("c") & (header("x-key") | parameter("key")) & form_field("name")),
    ]);
    let expected = [
        "* /a (optional query page: u8, repeated query tag: String, header x-id: String)",
        "* /b (host b.example, optional cookie sid: String, authentication Bearer, body text/plain: String)",
        "* /c (header x-key: String, form name: String)",
        "* /c (query key: String, form name: String)",
    ];
    assert_eq!(lines(&route), expected);
}
