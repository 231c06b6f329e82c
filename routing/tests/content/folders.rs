//! The options of a folder, on the disk and in the program alike.

use crate::support::{ask, check_head, folder, found};
use pathrail::prelude::*;
use tempfile::TempDir;

fn both(names: &'static [&'static str], options: fn(Files) -> Files) -> (TempDir, [Route; 2]) {
    let root = folder(names);
    let origins = [Files::directory(root.path()), Files::embedded(names.iter().map(|name| (name, name.as_bytes())))];
    (root, origins.map(|files| path_prefix("site").to(get_from(options(files)))))
}

fn links(page: &str) -> Vec<&str> {
    page.split("href=\"").skip(1).map(|rest| rest.split('"').next().unwrap()).collect()
}

#[test]
fn there_is_no_index_unless_it_is_asked_for() {
    let (_root, routes) = both(&["index.html"], |files| files);
    for route in routes {
        assert_eq!(["/site", "/site/"].map(|target| found(&route, target)), [None, None]);
    }
}

#[test]
fn an_index_answers_for_its_folder_behind_a_slash() {
    let (_root, routes) = both(&["index.html", "a:b/index.html", "bare/x"], |files| files.index("index.html"));
    for route in routes {
        assert_eq!(found(&route, "/site/").unwrap(), "index.html");
        assert_eq!(found(&route, "/site/a:b/").unwrap(), "a:b/index.html");
        assert_eq!(["/site/bare", "/site/bare/", "/sitea:b/"].map(|target| found(&route, target)), [None, None, None]);
        for (target, location) in [("/site", "./site/"), ("/site/a:b?c=d", "./a:b/?c=d")] {
            let answer = ask(&route, "GET", target, &[]);
            assert_eq!((answer.status().as_u16(), answer.header("location")), (301, Some(location)));
        }
    }
}

#[test]
fn the_fallback_is_for_pages_and_not_for_missing_assets() {
    let (_root, routes) = both(&["app.html", "js/app.js"], |files| files.fallback("app.html"));
    for route in routes {
        for target in ["/site", "/site/", "/site/js", "/site/users/7", "/site/v1.2/notes", "/site/v1.2/"] {
            assert_eq!(found(&route, target).unwrap(), "app.html", "{target}");
        }
        assert_eq!(found(&route, "/site/js/app.js").unwrap(), "js/app.js");
        assert_eq!(ask(&route, "GET", "/site/js/old.js", &[("accept", "*/*")]).rejections(), []);
        let page = ask(&route, "GET", "/site/users/ann.lee", &[("accept", "text/html,*/*;q=0.8")]);
        assert_eq!((page.text(), page.header("vary")), ("app.html", Some("accept")));
        assert_eq!(page.header("content-type"), Some("text/html; charset=utf-8"));
        assert_eq!(found(&route, "/site/a%2Fb"), None);
    }
}

#[tokio::test]
async fn the_best_liked_sibling_is_sent() {
    let names =
        &["a.js", "a.js.gz", "a.js.br", "a.js.zst", "b.js", "b.js.gz", "c.js.gz", "index.html", "index.html.gz"];
    let (_root, routes) = both(names, |files| files.precompressed().index("index.html"));
    let cases = [
        ("a.js", "gzip, deflate, br, zstd", "a.js.br", Some("br")),
        ("a.js", "gzip, zstd", "a.js.zst", Some("zstd")),
        ("a.js", "gzip, br;q=0.5", "a.js.gz", Some("gzip")),
        ("a.js", "gzip;q=0, deflate", "a.js", None),
        ("a.js", "gzip;q=0.5, identity", "a.js", None),
        ("a.js", "", "a.js", None),
        ("b.js", "br, gzip", "b.js.gz", Some("gzip")),
        ("", "gzip", "index.html.gz", Some("gzip")),
    ];
    for route in routes {
        let mut tags = std::collections::HashMap::new();
        for (name, accepted, sent, coding) in cases {
            let (target, headers) = (format!("/site/{name}"), [("accept-encoding", accepted)]);
            let answer = ask(&route, "GET", &target, &headers);
            assert_eq!((answer.text(), answer.header("content-encoding")), (sent, coding));
            assert_eq!(answer.header("content-type"), ask(&route, "GET", &target, &[]).header("content-type"));
            let tag = answer.header("etag").unwrap();
            assert_eq!(*tags.entry((name, tag.to_owned())).or_insert(sent), sent);
            let again = ask(&route, "GET", &target, &[headers[0], ("if-none-match", tag)]);
            assert_eq!([answer.header("vary"), again.header("vary")], [Some("accept-encoding"); 2]);
            assert_eq!(again.status(), 304);
            check_head(&route, &target, &headers).await;
        }
        assert_eq!(found(&route, "/site/a.js").unwrap(), "a.js");
        assert_eq!(ask(&route, "GET", "/site/c.js", &[("accept-encoding", "gzip")]).rejections(), []);
    }
}

#[test]
fn a_list_has_folders_first_and_links_that_lead_to_their_files() {
    let (_root, routes) = both(&["b.txt", "a b?#%.txt", "z/y/x", "z/w", "z.txt", "c/index.html"], |files| {
        files.listings().index("index.html")
    });
    for route in routes {
        let page = found(&route, "/site/").unwrap();
        assert_eq!(links(&page), ["./c/", "./z/", "./a%20b%3F%23%25.txt", "./b.txt", "./z.txt"]);
        assert!(page.contains("<td>5</td>"), "{page}");
        assert_eq!(found(&route, "/site/a%20b%3F%23%25.txt").unwrap(), "a b?#%.txt");
        assert_eq!(links(&found(&route, "/site/z/").unwrap()), ["./../", "./y/", "./w"]);
        assert_eq!(links(&found(&route, "/site/z").unwrap()), ["./z/../", "./z/y/", "./z/w"]);
        assert_eq!(found(&route, "/site/c/").unwrap(), "c/index.html");
        assert_eq!(["/site/none/", "/site/b.txt/"].map(|target| found(&route, target)), [None, None]);
    }
}

#[cfg(unix)]
#[test]
fn names_stay_text_in_a_list() {
    let (_root, routes) = both(&["\"'<b>&/<script>\"\n\u{202e}", "\"'<b>&/javascript:x"], Files::listings);
    for route in routes {
        let page = found(&route, "/site/\"'%3Cb%3E&").unwrap();
        assert!(page.contains("<h1>Index of /&quot;&#39;&lt;b&gt;&amp;/</h1>"), "{page}");
        assert!(page.contains(">&lt;script&gt;&quot;\u{fffd}\u{fffd}</a>"), "{page}");
        let base = "./&quot;&#39;%3Cb%3E&amp;/";
        let expected = ["../", "%3Cscript%3E%22%0A%E2%80%AE", "javascript%3Ax"].map(|link| format!("{base}{link}"));
        assert_eq!(links(&page), expected);
    }
}

#[test]
fn several_folders_are_one_and_the_first_wins() {
    let (first, second) = (folder(&["a", "d/x"]), folder(&["a", "b", "d/y"]));
    std::fs::write(second.path().join("a"), "hidden").unwrap();
    let route = get_from_browseable_directories([first.path(), second.path()]);
    assert_eq!(["/a", "/b"].map(|target| found(&route, target).unwrap()), ["a", "b"]);
    let lists = list_directory_contents([first.path(), second.path()]);
    for route in [&route, &lists] {
        assert_eq!(links(&found(route, "/").unwrap()), ["./d/", "./a", "./b"]);
        assert_eq!(links(&found(route, "/d/").unwrap()), ["./../", "./x", "./y"]);
        assert!(found(route, "/").unwrap().contains(" GMT</td><td>1</td>"));
    }
    assert_eq!(found(&lists, "/a"), None);
}

#[test]
fn a_list_has_a_limit() {
    let page = |count: usize| {
        found(&get_from(Files::embedded((0..count).map(|n| (n.to_string(), b""))).listings()), "/").unwrap()
    };
    for count in [10_000, 10_001] {
        let page = page(count);
        assert_eq!((links(&page).len(), page.contains("Only 10000")), (10_000, count > 10_000));
    }
}

#[test]
#[should_panic(expected = "\"../index.html\" is not the name of a file")]
fn a_fallback_cannot_lie_outside() {
    _ = Files::directory(".").fallback("../index.html");
}
