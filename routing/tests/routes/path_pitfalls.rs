//! Escapes, trailing slashes, prefixes, patterns inside a segment, and overlapping branches.

use pathrail::http::StatusCode;
use pathrail::prelude::*;

use crate::support::{NOT_FOUND, answer, check};

#[test]
fn a_path_is_split_first_and_decoded_once() {
    check(path("f" / segment()).handle(|name: String| name), &[("/f/x%2Fy%252Fz", "x/y%2Fz")]);
}

#[test]
fn a_literal_matches_every_spelling_of_its_text() {
    check(path("café").complete("ok"), &[("/caf%C3%A9", "ok"), ("/caf%c3%a9", "ok"), ("/café", "ok")]);
    check(path("a|b").complete("ok"), &[("/a%7Cb", "ok"), ("/a|b", "ok")]);
}

#[test]
fn a_malformed_escape_is_a_400_that_says_so() {
    let route = path("f" / segment()).complete("ok");
    for target in ["/f/%", "/f/a%2", "/f/%zz", "/other/%é"] {
        let (status, text) = answer(testkit::get(target), &route);
        assert!(status == 400 && text.contains("malformed escape"), "{target}: {status} {text}");
    }
}

#[test]
fn dot_segments_are_gone_before_routing() {
    let route = extract_unmatched_path().handle(|path: UriPath<'_>| path.to_string());
    check(route, &[("/a/b/..", "/a/"), ("/../a", "/a"), ("/a/%2e%2E/b/%2e", "/b/"), ("/a//../b", "/a//b")]);
}

#[test]
fn a_trailing_slash_redirect_stays_on_its_origin() {
    let removing = redirect_to_no_trailing_slash_if_present(StatusCode::MOVED_PERMANENTLY).complete("ok");
    let adding = redirect_to_trailing_slash_if_missing(StatusCode::MOVED_PERMANENTLY).complete("ok");
    for path in
        ["//other.example", r"/\other.example", "///other.example", "/.//other.example", r"/a/../\other.example"]
    {
        for checked in [testkit::get(format!("{path}/")).run(&removing), testkit::get(path).run(&adding)] {
            let location = checked.header("location").unwrap();
            assert_eq!(checked.status(), 301);
            assert!(location.starts_with('/') && !location[1..].starts_with(['/', '\\']), "{path} went to {location}");
        }
    }
}

#[test]
fn a_trailing_slash_counts_unless_the_route_says_otherwise() {
    let shop = |end: Directive| (path_prefix("shop") & end).complete("ok");
    check(shop(path_end()), &[("/shop", "ok"), ("/shop/", NOT_FOUND)]);
    check(shop(path_single_slash()), &[("/shop", NOT_FOUND), ("/shop/", "ok")]);
    check(shop(path_end_or_single_slash()), &[("/shop", "ok"), ("/shop/", "ok")]);
    check(ignore_trailing_slash(shop(path_end())), &[("/shop", "ok"), ("/shop/", "ok")]);
}

#[test]
fn a_second_try_has_the_values_again() {
    let (name, posts) = (segment().map(|name: String| name), |name: String| path("posts").complete(name));
    check(ignore_trailing_slash(path_prefix(&name).handle(posts)), &[("/ann/posts/", "ann")]);
    check(path_prefix(&name).to(ignore_trailing_slash(handle(posts))), &[("/ann/posts/", "ann")]);

    let file = path(remaining()).handle(|name: String, file: &str| (file == "cv").then_some(name));
    check(path_prefix(&name).to(ignore_trailing_slash(file)), &[("/ann/cv/", "ann"), ("/ann/x/", NOT_FOUND)]);
}

#[test]
fn a_prefix_may_end_inside_a_segment_unless_it_is_a_whole_one() {
    let rest = || extract_unmatched_path().handle(|rest: UriPath<'_>| rest.to_string());
    check(path_prefix("api").to(rest()), &[("/apiary", "ary")]);
    check(path_prefix(whole_segment("api")).to(rest()), &[("/apiary", NOT_FOUND), ("/api/x", "/x"), ("/api", "")]);
}

#[test]
fn a_suffix_can_follow_a_number_but_not_a_segment() {
    check(path("r" / int() + ".json").handle(|n: i32| n.to_string()), &[("/r/7.json", "7")]);
    check(path("r" / segment() + ".json").handle(|name: String| name), &[("/r/sales.json", NOT_FOUND)]);
    check(path("r" / segment_with_suffix(".json")).handle(|name: String| name), &[("/r/sales.json", "sales")]);
}

#[test]
fn a_colon_is_ordinary_text() {
    let route = post().to(concat([
        path(lit("v1") / "jobs:purge").complete("purged"),
        path("v1" / int() + ":cancel").handle(|id: i32| format!("number {id}")),
        path("v1" / segment_with_suffix(":cancel")).handle(|id: &str| format!("name {id}")),
    ]));
    for (target, text) in [("/v1/jobs:purge", "purged"), ("/v1/7:cancel", "number 7"), ("/v1/j7:cancel", "name j7")] {
        assert_eq!(testkit::post(target).run(&route).text(), text);
    }
    assert_eq!(testkit::post("/v1/7:pause").run(&route).status(), 404);
}

#[test]
fn of_two_branches_that_match_the_first_answers() {
    let (any, me) = (path("users" / segment()).complete("A"), path(lit("users") / "me").complete("B"));
    check(concat([any.clone(), me.clone()]), &[("/users/me", "A")]);
    check(concat([me, any]), &[("/users/me", "B"), ("/users/you", "A")]);
}

#[test]
fn a_choice_keeps_its_first_match_and_a_map_its_longest() {
    check(path(lit("v1") | "v10").complete("ok"), &[("/v1", "ok"), ("/v10", NOT_FOUND)]);
    check(path(one_of([("v1", 1), ("v10", 10)])).handle(|n: i32| n.to_string()), &[("/v1", "1"), ("/v10", "10")]);
}

#[test]
fn a_matcher_that_ignores_its_values_leaves_the_others_in_place() {
    let route = concat([
        path(segment() / segment().ignore_values() / int()).handle(|a: &str, n: i32| format!("{a} {n}")),
        path(int().ignore_values() / segment() / remaining().ignore_values()).handle(|a: String| a),
    ]);
    check(route, &[("/a/b/1", "a 1"), ("/1/b/c/d", "b"), ("/a/b/c", NOT_FOUND)]);
}
