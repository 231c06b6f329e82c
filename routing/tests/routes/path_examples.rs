//! The examples of Akka HTTP's pages on path directives and path matchers.

use pathrail::PathHead;
use pathrail::prelude::*;

use crate::support::{NOT_FOUND, check};

#[test]
fn paths_prefixes_and_ends() {
    let route = concat([
        path("foo").complete("/foo"),
        path(lit("foo") / "bar").complete("/foo/bar"),
        path_prefix("ball").to(concat([
            path_end().complete("/ball"),
            path(int()).handle(|n: i32| if n % 2 == 0 { "even ball" } else { "odd ball" }),
        ])),
    ]);
    assert!(!testkit::get("/").run(&route).handled());
    check(route.clone(), &[("/foo", "/foo"), ("/foo/bar", "/foo/bar"), ("/ball", "/ball")]);
    check(route, &[("/ball/1337", "odd ball"), ("/ball/8", "even ball")]);
}

#[test]
fn a_prefix_leaves_the_rest_and_a_path_leaves_nothing() {
    let rest = || extract_unmatched_path().handle(|rest: UriPath<'_>| format!("[{rest}]"));
    check(path_prefix("user").to(rest()), &[("/user/page", "[/page]")]);
    check(path("page").to(rest()), &[("/page", "[]"), ("/page/", NOT_FOUND)]);
}

#[test]
fn a_matcher_of_many_parts() {
    let matcher: Matcher<(Option<i32>,)> = lit("foo") / "bar" / "X" + int().optional() / (lit("edit") | "create");
    let route = path(matcher).handle(|n: Option<i32>| format!("{n:?}"));
    check(route, &[("/foo/bar/X32/edit", "Some(32)"), ("/foo/bar/X/create", "None"), ("/foo/bar/X/view", NOT_FOUND)]);
}

#[test]
fn the_operators() {
    check(path(lit("foo") + "bar").complete("ok"), &[("/foobar", "ok"), ("/foo/bar", NOT_FOUND)]);
    check(path("foo" + slash() + "bar").complete("ok"), &[("/foo/bar", "ok"), ("/foobar", NOT_FOUND)]);
    check(path((lit("foo") | "bar") / "bom").complete("ok"), &[("/foo/bom", "ok"), ("/bar/bom", "ok")]);
    check(path_prefix("foo" + !lit("bar")).complete("ok"), &[("/foo", "ok"), ("/food", "ok"), ("/foobar", NOT_FOUND)]);
}

#[test]
fn slashes() {
    check(path(lit("foo").trailing_slash()).complete("ok"), &[("/foo/", "ok"), ("/foo", NOT_FOUND)]);
    check(path("foo/bar").complete("ok"), &[("/foo%2Fbar", "ok"), ("/foo%2fbar", "ok"), ("/foo/bar", NOT_FOUND)]);
    check(path(separate_on_slashes("foo/bar")).complete("ok"), &[("/foo/bar", "ok"), ("/foo%2Fbar", NOT_FOUND)]);
    for matcher in ["foo" + slash().optional(), "foo" + (end() | slash())] {
        check(path(matcher).complete("ok"), &[("/foo", "ok"), ("/foo/", "ok"), ("/foo//", NOT_FOUND)]);
    }
}

#[cfg(feature = "regex")]
#[test]
fn regular_expressions() -> Result<(), pathrail::InvalidRegex> {
    check(path("foo" / regex(r"\d+")?).handle(|text: String| text), &[("/foo/123", "123"), ("/foo/x", NOT_FOUND)]);
    check(path("foo" / regex(r"bar(\d+)")?).handle(|text: String| text), &[("/foo/bar123", "123")]);
    assert!(regex("(a)(b)").is_err());
    Ok(())
}

#[test]
fn repetition() {
    let ten = path(segment().repeat(10, slash())).handle(|all: Vec<&str>| all.concat());
    check(ten, &[("/0/1/2/3/4/5/6/7/8/9", "0123456789"), ("/0/1", NOT_FOUND)]);

    let any = (path_prefix(segments()) & extract_unmatched_path())
        .handle(|all: Vec<&str>, rest: UriPath<'_>| format!("{all:?} {rest}"));
    check(any, &[("/a/b/", r#"["a", "b"] /"#), ("/", "[] ")]);
}

#[test]
fn alternatives_and_maps() {
    let number = path(("i" + int()) | ("h" + hex_int())).handle(|n: i32| n.to_string());
    check(number, &[("/i42", "42"), ("/hCAFE", "51966"), ("/iCAFE", NOT_FOUND)]);

    let colour = path(one_of([("red", 1), ("green", 2), ("blue", 3)])).handle(|n: i32| n.to_string());
    check(colour, &[("/red", "1"), ("/green", "2"), ("/blue", "3"), ("/pink", NOT_FOUND)]);
}

#[test]
fn numbers_end_at_their_signed_maximum() {
    check(path(int()).complete("ok"), &[("/2147483647", "ok"), ("/2147483648", NOT_FOUND), ("/-1", NOT_FOUND)]);
    check(path(long()).complete("ok"), &[("/9223372036854775807", "ok"), ("/9223372036854775808", NOT_FOUND)]);
    check(path(hex_int()).complete("ok"), &[("/7fffffff", "ok"), ("/80000000", NOT_FOUND), ("/", NOT_FOUND)]);
    check(path(hex_long()).complete("ok"), &[("/7FFFFFFFFFFFFFFF", "ok"), ("/8000000000000000", NOT_FOUND)]);
}

#[test]
fn the_other_predefined_matchers() {
    let id = "bdea8652-f26c-40ca-8157-0b96a2a8389d";
    check(path(uuid()).handle(|id: Uuid| id.to_string()), &[(&format!("/{id}"), id), ("/bdea8652", NOT_FOUND)]);
    check(path(remaining()).handle(|raw: String| raw), &[("/a%20b/c", "a%20b/c")]);
    let decoded = |rest: UriPath<'_>| rest.segments().map(Encoded::decode).collect::<Vec<_>>().join("+");
    check(path(remaining_path()).handle(decoded), &[("/a%20b/c", "a b+c")]);
    check(path(neutral() + "a" + neutral()).complete("ok"), &[("/a", "ok")]);
    check(raw_path_prefix(slash() + "a").complete("ok"), &[("/a", "ok")]);
    check(raw_path_prefix("a").complete("ok"), &[("/a", NOT_FOUND)]);
}

#[test]
fn joined_and_nested_paths_are_alike() {
    check(path("test").complete("ok"), &[("/test", "ok")]);
    check(path(lit("admin") / "user").complete("ok"), &[("/admin/user", "ok")]);
    check(path_prefix("admin").to(path("user").complete("ok")), &[("/admin/user", "ok")]);

    let hello = |id: i32| format!("Hello user {id}");
    check(path(lit("admin") / "user" / int()).handle(hello), &[("/admin/user/7", "Hello user 7")]);
    let nested = path_prefix("admin") & path_prefix("user") & path(int());
    check(nested.handle(hello), &[("/admin/user/7", "Hello user 7")]);
}

/// The manual says that the second of these matches, against its own rule. Akka HTTP does not match it.
#[test]
fn a_path_inside_a_path_never_matches() {
    check((path("admin") & path("user")).complete("ok"), &[("/admin", NOT_FOUND), ("/admin/user", NOT_FOUND)]);
    check((path_prefix("admin") & path("user") & path(int())).complete("ok"), &[("/admin/user/7", NOT_FOUND)]);
}

#[test]
fn a_slash_the_end_or_an_id() {
    let route = path_prefix("user").to(concat([
        path_single_slash().complete("slash"),
        path_end().complete("end"),
        path(int()).handle(|id: i32| format!("Hello user {id}")),
    ]));
    check(route, &[("/user/", "slash"), ("/user", "end"), ("/user/7", "Hello user 7")]);
}

#[test]
fn a_path_is_a_list_of_slashes_and_segments() {
    let path = UriPath::new("/user/page/");
    assert!(!path.is_empty() && path.starts_with_slash() && !path.starts_with_segment() && path.ends_with_slash());
    assert_eq!(path.head(), Some(PathHead::Slash));
    assert_eq!(path.tail().unwrap().head(), Some(PathHead::Segment(Encoded::new("user"))));
    assert_eq!((path.len(), path.char_count(), path.drop_chars(3).raw()), (5, 11, "er/page/"));
    assert_eq!(path.append(UriPath::new("a/b")).to_string(), "/user/page/a/b");
    assert_eq!(path.join("a").to_string(), "/user/page//a");
    assert_eq!(path.join_once("a").to_string(), "/user/page/a");
    assert_eq!((UriPath::new("").head(), UriPath::new("").tail()), (None, None));
}
