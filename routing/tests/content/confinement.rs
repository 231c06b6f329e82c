//! No spelling of a path, and no link, leaves the root or passes a guard.
#![cfg(unix)]

use crate::support::{ask, folder, found};
use pathrail::prelude::*;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use std::os::unix::fs::symlink;
use tempfile::TempDir;

/// The root is `site`. Each file that must not be served has "secret" in it.
fn site() -> TempDir {
    let outer = folder(&["secret", "site-secret/secret", "site/private/secret", "site/open/a.js", "site/open/b.js"]);
    let links = [
        ("../secret", "site/out"),
        ("..", "site/up"),
        ("../site-secret", "site/beside"),
        ("private", "site/alias"),
        ("../private/secret", "site/open/a.js.gz"),
        ("../private/secret", "site/open/index.html"),
        ("../../secret", "site/open/b.js.gz"),
        ("../secret", "site/index.html"),
        ("loop", "site/loop"),
        ("site", "current"),
    ];
    for (target, link) in links {
        symlink(target, outer.path().join(link)).unwrap();
    }
    symlink(outer.path().join("secret"), outer.path().join("site/absolute")).unwrap();
    outer
}

fn with_all_options(outer: &TempDir) -> Files {
    Files::directory(outer.path().join("site")).index("index.html").fallback("index.html").precompressed().listings()
}

fn guarded(outer: &TempDir) -> Route {
    let private = path_prefix(lit("static") / "private").complete(StatusCode::UNAUTHORIZED);
    let files = || get_from(with_all_options(outer));
    concat([private, path_prefix("static").to(files()), path_prefix(lit("static") + slash()).to(files())])
}

fn leaks(route: &Route, target: &str) -> bool {
    let answer = ask(route, "GET", target, &[("accept-encoding", "gzip"), ("accept", "text/html")]);
    assert!(!answer.status().is_server_error(), "{target}");
    answer.text().contains("secret")
}

#[test]
fn other_spellings_are_not_found() {
    let outer = site();
    let route = guarded(&outer);
    assert_eq!(found(&route, "/static/%6Fpen/./x/../a.js").unwrap(), "site/open/a.js");
    let targets = [
        "/static//private/secret",
        "//static/private/secret",
        "/static/open//../private/secret",
        "/static/%2Fprivate/secret",
        "/static/open%2F..%2Fprivate/secret",
        "/static/open%2Fa.js",
        "/static/open//a.js",
        "/static/..%2Fsecret",
        "/static/%2e%2e/secret",
        "/static/..%5Csecret",
        "/static/open\\a.js",
        "/static/open/a.js%00",
        "/static/%C0%AE%C0%AE/secret",
        "/static/%252e%252e/secret",
        "/static/c:/secret",
        "/staticprivate/secret",
        "/staticopen/a.js",
        "/static-secret/secret",
    ];
    for target in targets {
        assert_eq!(found(&route, target), None, "{target}");
    }
    for target in ["/static/private%2Fsecret", "/static/%70rivate/secret", "/static/open/%2e%2e/private/secret"] {
        assert_eq!(ask(&route, "GET", target, &[]).status(), 401, "{target}");
    }
}

#[test]
fn a_rewritten_path_has_no_dot_segments_either() {
    let outer = site();
    for rest in ["/../secret", "/open/../private/secret", "/./private/secret", "//private/secret", "/%2E%2E/secret"] {
        let route = map_unmatched_path(move |_| rest.to_owned()).to(get_from(with_all_options(&outer)));
        assert_eq!(found(&route, "/"), None, "{rest}");
    }
}

#[test]
fn no_link_is_followed_or_listed() {
    let outer = site();
    let route = guarded(&outer);
    for name in
        ["out", "absolute", "up/secret", "up/", "beside/secret", "alias/secret", "alias/", "loop", "open/a.js.gz"]
    {
        assert_eq!(found(&route, &format!("/static/{name}")), None, "{name}");
    }
    assert_eq!(ask(&route, "GET", "/static/open/a.js", &[("accept-encoding", "gzip")]).text(), "site/open/a.js");
    assert_eq!(found(&route, "/static/").unwrap().matches("href").count(), 2);
    assert_eq!(found(&route, "/static/open/").unwrap().matches("href").count(), 3);
}

#[test]
fn links_that_are_followed_must_end_under_the_root() {
    let outer = site();
    symlink(outer.path().join("site/open"), outer.path().join("site/back")).unwrap();
    let route = get_from(with_all_options(&outer).follow_links());
    assert_eq!(found(&route, "/alias/secret").unwrap(), "site/private/secret");
    assert_eq!(found(&route, "/back/b.js").unwrap(), "site/open/b.js");
    for target in ["/out", "/absolute", "/up/secret", "/up/", "/beside/secret", "/beside/", "/loop", "/open/b.js", "/"]
    {
        assert!(!leaks(&route, target), "{target}");
    }
    assert_eq!(found(&route, "/").unwrap().matches("href").count(), 4);
}

#[test]
fn what_the_route_names_may_be_a_link() {
    let outer = site();
    let route = get_from_browseable_directory(outer.path().join("current"));
    assert_eq!(found(&route, "/open/a.js").unwrap(), "site/open/a.js");
    assert!(found(&route, "/open/").unwrap().contains("a.js"));
    assert_eq!(found(&get_from_file(outer.path().join("site/out")), "/").unwrap(), "secret");
}

#[test]
fn special_files_are_neither_served_nor_listed() {
    let root = folder(&[]);
    assert!(std::process::Command::new("mkfifo").arg(root.path().join("fifo")).status().unwrap().success());
    let _socket = std::os::unix::net::UnixListener::bind(root.path().join("socket")).unwrap();
    let route = get_from_browseable_directory(root.path());
    for name in ["fifo", "socket"] {
        assert_eq!(found(&route, &format!("/{name}")), None);
        assert_eq!(found(&get_from_file(root.path().join(name)), "/"), None);
    }
    assert!(!found(&route, "/").unwrap().contains("href"));
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 8, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn no_path_gives_a_secret(paths in prop::collection::vec(
        r"((/|/|/|//|%2[fF]|%5C|\\|)(\.|\.\.|%2e%2e|open|private|%70rivate|alias|up|site|static|%00|)){0,4}(/secret|/|/a\.js|)",
        100,
    )) {
        let outer = site();
        let route = guarded(&outer);
        for path in paths {
            prop_assert!(!leaks(&route, &format!("/static{path}")), "{path}");
        }
    }
}
