use crate::support::{github, ok, table};
use pathrail::inspect::{Lint, lint};
use pathrail::prelude::*;

const ERROR: bool = true;
const ADVICE: bool = false;

#[track_caller]
fn finds(route: Route, expected: &[(Lint, bool)]) {
    let findings = lint(&route);
    let found: Vec<_> = findings.iter().map(|finding| (finding.lint(), finding.is_error())).collect();
    assert_eq!(found, expected, "\n{findings}");
}

fn user() -> Directive<(Text,)> {
    path("users" / segment())
}

fn me() -> Directive {
    path(lit("users") / "me")
}

#[test]
fn a_shadowed_branch_is_reported_with_both_lines() {
    let general = ok(user() & get());
    let (specific, line) = (ok(me() & get()), line!());
    lint(&concat([specific.clone(), general.clone()])).assert_clean();

    let findings = lint(&concat([general, specific]));
    let [finding] = &findings[..] else { panic!("{findings}") };
    let sites: Vec<_> = finding.endpoints().iter().map(|one| (one.template(), one.location().line())).collect();
    assert_eq!(sites, [("/users/me", line), ("/users/{segment}", line - 1)]);
    let text = finding.to_string();
    assert!(text.starts_with("error[Shadowed]: GET /users/me never matches, because GET /users/{segment} answers"));
    assert!(text.contains(&format!("{}:{line}:", file!())) && text.contains(&format!("{}:{}:", file!(), line - 1)));
}

#[test]
#[should_panic(expected = "/users/me never matches")]
fn assert_clean_panics_with_the_report() {
    lint(&concat([ok(user()), ok(me())])).allow(Lint::Shadowed).assert_clean();
}

#[test]
fn shadows_that_are_certain() {
    let pairs = [
        (ok(path(long())), ok(path(int()))),
        (ok(path(int())), ok(path("42"))),
        (ok(path(segment())), ok(path(uuid()) & get())),
        (ok(path("a" / remaining())), ok(path("a" / int() / "b"))),
        (ok(path(segments())), ok(path("a" / int()))),
        (ok(path(lit("a") | "b")), ok(path("b"))),
        (ok(path(segment_with_suffix(".json"))), ok(path("é.json"))),
        (ok(path("v" + int())), ok(path("v1"))),
        (ok(path_prefix("a") & path_end_or_single_slash()), ok(path(lit("a") + slash()))),
        (ok(user().map(|name: &str| name.len())), ok(me())),
        (ignore_trailing_slash(ok(user())), ok(me())),
        (ok(user() & with_size_limit(1) & extract_request_context()), ok(me())),
        (user().handle(|_: &str| Ok::<_, StatusError>("ok")), ok(me())),
        (concat([ok(me() & get()), ok(user() & put())]), ok(me() & (get() | put()))),
        (seal(ok(path("a"))), ok(path("b"))),
        (complete("anything"), ok(path("b"))),
    ];
    for (earlier, later) in pairs {
        finds(concat([earlier, later]), &[(Lint::Shadowed, ERROR)]);
    }
}

#[test]
fn directives_around_both_branches_hide_nothing() {
    let outers = [
        map_request_context(|cx| cx),
        handle_rejections(RejectionHandler::standard()),
        path_prefix(parsed::<u8>()).filter(|n: u8| n > 1).ignore_values(),
    ];
    for outer in outers {
        finds(outer.to(concat([ok(user()), ok(me())])), &[(Lint::Shadowed, ERROR)]);
    }
    finds(ignore_trailing_slash(concat([ok(user()), ok(me())])), &[(Lint::Shadowed, ERROR)]);
}

#[test]
fn an_earlier_branch_that_may_reject_gives_advice() {
    struct Lost;
    impl From<Lost> for pathrail::Error {
        fn from(Lost: Lost) -> Self {
            Self::not_found()
        }
    }
    let earlier = [
        user().handle(|name: &str| name.parse::<u8>().ok().map(|_| "ok")),
        user().handle(|_: &str| Err::<&'static str, _>(Lost)),
        ok(user().filter(|name: &str| name.len() > 2)),
        ok(map_route_result(|result| result) & user()),
    ];
    for earlier in earlier {
        finds(concat([earlier, ok(me())]), &[(Lint::Shadowed, ADVICE)]);
    }
}

#[test]
fn branches_that_can_be_reached_are_clean() {
    let pairs = [
        (ok(path(int())), ok(path(long()))),
        (ok(path(int())), ok(path("99999999999"))),
        (ok(path(segment())), ok(path_single_slash())),
        (ok(user() & get()), ok(me())),
        (ok(me() & get()), ok(me() & head())),
        (ok(me() & get()), ok(me() & (get() | put()))),
        (ok(path(int()).filter(|n: i32| n % 2 == 0)), ok(path(int()))),
        (ok(path(int().filter_map(|n: i32| n.checked_sub(5)))), ok(path(int()))),
        (ok(user()), ignore_trailing_slash(ok(me()))),
        (ok(user()), ok(map_unmatched_path(|rest| rest.raw().to_lowercase()) & me())),
        (user().to(not_found()), ok(me())),
        (path_prefix("a").to(seal(ok(path("b")))), ok(path("b"))),
    ];
    for (earlier, later) in pairs {
        finds(concat([earlier, later]), &[]);
    }
}

#[test]
fn github_is_clean_until_a_general_row_moves_up() {
    let mut rows = github();
    lint(&table(&rows)).assert_clean();

    let general = rows.iter().position(|row| row[..2] == ["GET", "/gists/{gist_id}"]).unwrap();
    rows[..=general].rotate_right(1);
    let findings = lint(&table(&rows));
    let pairs: Vec<Vec<_>> =
        findings.iter().map(|one| one.endpoints().iter().map(|e| e.template()).collect()).collect();
    assert_eq!(pairs, [["/gists/public", "/gists/{gist_id}"], ["/gists/starred", "/gists/{gist_id}"]]);
    assert!(findings.iter().all(|finding| finding.is_error()));
}

#[test]
fn a_path_inside_a_path() {
    finds(ok(path("a") & path("b")), &[(Lint::NestedPath, ERROR)]);
    finds(ok(path_prefix(remaining()) & path("b")), &[(Lint::NestedPath, ERROR)]);
    finds(ok(path("a") & path_end_or_single_slash()), &[]);
    finds(ok(path("a") & map_unmatched_path(|_| "/b".to_owned()) & path("b")), &[]);
    finds(path("a").to(ignore_trailing_slash(ok(path_single_slash()))), &[]);
}

#[test]
fn a_method_inside_another() {
    finds(ok(get() & post()), &[(Lint::ConflictingMethods, ERROR)]);
    finds(ok((get() | post()) & post()), &[]);
    finds(ok(post() & map_request_context(|cx| cx) & delete()), &[]);
}

#[test]
fn an_alternative_that_is_a_prefix_of_a_later_one() {
    let route = ok(path(lit("v1") | "v10"));
    assert_eq!(testkit::get("/v10").run(&route).status(), 404);
    assert!(lint(&route).to_string().contains("`v10` never matches, because `v1` matches first"));
    finds(route, &[(Lint::PrefixAlternative, ERROR)]);
    finds(ok(path(lit("v10") | "v1")), &[]);
    finds(ok(path(whole_segment("v1") | "v10")), &[]);
    finds(ok(path("v1") | path("v10")), &[]);
    finds(ok(path(one_of([("v1", 1), ("v10", 10)]))), &[]);
}

#[test]
fn a_literal_directly_after_a_segment() {
    let route = ok(path("r" / segment() + ".json"));
    assert!(lint(&route).to_string().contains("segment_with_suffix"));
    finds(route, &[(Lint::LiteralAfterSegment, ERROR)]);
    finds(ok(path(segment() + lit(".json").optional())), &[(Lint::LiteralAfterSegment, ADVICE)]);
    finds(ok(path("r" / int() + ".json")), &[]);
    finds(ok(path("r" / segment_with_suffix(".json"))), &[]);
}

#[test]
fn a_literal_with_a_slash() {
    let route = ok(path("a/b"));
    assert!(lint(&route).to_string().contains("separate_on_slashes"));
    finds(route, &[(Lint::SlashInLiteral, ADVICE)]);
    finds(ok(path(separate_on_slashes("a/b"))), &[]);
    finds(ok(path(template("/a%2Fb").unwrap())), &[]);
}

#[test]
fn a_prefix_that_can_end_inside_a_segment() {
    let route = path_prefix("api").to(concat([ok(get()), ok(put() & extract_unmatched_path())]));
    assert!(lint(&route).to_string().contains("whole_segment"));
    finds(route, &[(Lint::OpenPrefix, ADVICE)]);
    finds(ok(path_prefix(whole_segment("api"))), &[]);
    finds(ok(path_prefix("api") & path("a")), &[]);
    finds(ok(path_prefix("api") & raw_path_prefix_test(slash())), &[]);
}

#[test]
fn a_method_outside_a_path() {
    let (outer, line) = (get(), line!());
    let route = outer.to(concat([ok(path("a")), ok(path("b"))]));
    assert_eq!((lint(&route)[0].location().file(), lint(&route)[0].location().line()), (file!(), line));
    finds(route, &[(Lint::MethodOutsidePath, ADVICE)]);
    finds(ok((path("a") & get()) | (path("b") & put())), &[]);
}

#[test]
fn a_guard_excuses_a_general_branch_only_if_the_specific_one_lacks_it() {
    finds(concat([ok(user() & header("x-key")), ok(me() & header("x-key"))]), &[(Lint::Shadowed, ADVICE)]);
    finds(concat([ok(user() & parameter("full").optional()), ok(me())]), &[(Lint::Shadowed, ADVICE)]);
    finds(concat([ok(user() & header("x-key")), ok(me())]), &[]);
    finds(concat([ok(me() & parameter_equals("v", "1")), ok(me() & parameter_equals("v", "2"))]), &[]);
    finds(post().to(override_method_with_parameter("m").to(ok(delete()))), &[]);
}

#[test]
fn a_mounted_service_takes_what_lies_under_its_prefix() {
    let mounted = || path_prefix("api").to(mount(pathrail::RouteService::new(complete("ok"))));
    finds(concat([mounted(), ok(path(lit("api") / "health"))]), &[(Lint::Shadowed, ADVICE)]);
    finds(concat([mounted(), ok(path("apiary"))]), &[]);
}
