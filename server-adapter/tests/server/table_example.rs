//! The `table` example.

#[path = "../../examples/table/report.rs"]
mod report;
#[path = "../../examples/table/table.rs"]
mod table;

use std::path::Path;

use pathrail::{Encoded, testkit};
use pathrail_hyper::Server;
use serde_json::{Value, json};

use crate::support::Running;

const GITHUB: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../data/route-tables/github.tsv");

async fn github() -> Running {
    Running::start(Server::new(table::route(&table::load(Path::new(GITHUB)).unwrap()))).await
}

/// The answer for a sample, worked out by laying it beside its template.
fn expected(template: &str, sample: &str) -> Value {
    let captures = template.split('/').zip(sample.split('/')).filter(|(part, _)| part.starts_with('{'));
    json!({ "route": template, "captures": captures.map(|(_, raw)| Encoded::new(raw).decode()).collect::<Vec<_>>() })
}

#[tokio::test]
async fn every_github_sample_gets_its_row_and_captures_on_both_protocols() {
    let (server, text) = (github().await, std::fs::read_to_string(GITHUB).unwrap());
    let (mut http1, mut http2) = (server.http1().await, server.http2().await);
    assert_eq!(text.lines().count(), 1188);
    for line in text.lines() {
        let [method, template, sample] = line.split('\t').collect::<Vec<_>>()[..] else { panic!("{line}") };
        for reply in [http1.request(method, sample).await, http2.request(method, sample).await] {
            assert_eq!((reply.status, reply.header("content-type")), (200, Some("application/json")), "{line}");
            assert_eq!(serde_json::from_str::<Value>(&reply.body).unwrap(), expected(template, sample), "{line}");
        }
    }
}

#[tokio::test]
async fn a_wrong_method_is_405_and_an_unknown_path_404() {
    let server = github().await;
    for reply in server.on_both("PUT", "/repos/a/b").await {
        let mut allowed: Vec<_> = reply.header("allow").unwrap().split(", ").collect();
        allowed.sort_unstable();
        assert_eq!((reply.status, allowed), (405, vec!["DELETE", "GET", "HEAD", "PATCH"]));
    }
    for target in ["/nope", "/repos/a", "/repos/a/b/", "/repos//b"] {
        for reply in server.on_both("GET", target).await {
            assert_eq!(reply.summary(), (404, "The requested resource could not be found."), "{target}");
        }
    }
}

#[test]
fn the_route_field_is_the_template_as_it_was_written() {
    let rows = [
        ("/", "/"),
        ("/a/{b}/", "/a/%22%5C%2F/"),
        ("//a//", "//a//"),
        ("/café/{été}", "/caf%C3%A9/%C3%A9"),
        ("/a%20b/%7e", "/a%20b/~"),
        ("/(c|d)/*/:e/$f,g;h=i@j+k", "/(c|d)/*/:e/$f,g;h=i@j+k"),
        ("/{a}/{b}/{c}/{d}/{e}/{f}/{g}/{h}/{i}/{j}/{k}/{l}/{m}", "/1/2/3/4/5/6/7/8/9/10/11/12/13"),
    ];
    let text: String = rows.iter().map(|(template, sample)| format!("M-SEARCH\t{template}\t{sample}\n")).collect();
    let route = table::route(&table::parse(text.as_bytes()).unwrap());
    for (template, sample) in rows {
        let checked = testkit::request("M-SEARCH", sample).run(&route);
        assert_eq!(serde_json::from_str::<Value>(checked.text()).ok(), Some(expected(template, sample)));
    }
}

#[test]
fn a_table_reads_alike_however_it_was_saved() {
    let clean = "GET\t/é\t/é\nPUT\t/{a}\t/b\n";
    let marked = format!("\u{feff}{clean}");
    let forms = [
        clean.trim_end().into(),
        clean.replace('\n', "\r\n\r\n").into_bytes(),
        clean.replace('\n', "\r").into_bytes(),
        clean.replace('\t', " \t ").replace('\n', "\t\t\n\t\t\n").into_bytes(),
        clean.replace("/é", "\"/é\"").into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        marked.into_bytes(),
    ];
    for form in forms {
        let rows = table::parse(&form).unwrap();
        assert!(
            rows.iter().map(|row| format!("{} {}", row.method, row.template)).eq(["GET /é", "PUT /{a}"]),
            "{rows:?}"
        );
    }
}

#[test]
fn a_bad_row_is_an_error_that_names_its_line() {
    let rows: [(&[u8], &str); 11] = [
        (b"GET /a /a", "found 1"),
        (b"GET\t/a\t/a\tb", "found 4"),
        (b"G T\t/a\t/a", "not an HTTP method"),
        (b"get\t/a\t/a", "write GET"),
        (b"GET.\t/a\t/a", "write GET"),
        (b"**Post**\t/a\t/a", "write POST"),
        (b"*\t/a\t/a", "not an HTTP method"),
        (b"GET\ta\t/a", "does not start with `/`"),
        (b"GET\t/{a\t/a", "no partner"),
        (b"GET\t/a?b\t/a", "has a query"),
        (b"GET\t/caf\xE9\t/a", "not UTF-8"),
    ];
    for (row, cause) in rows {
        let error = table::parse(&[b"GET\t/\t/\r\n\r\n", row].concat()).unwrap_err();
        assert!(error.starts_with("line 3: ") && error.contains(cause), "{error}");
    }
    assert_eq!(table::parse(b"\n").unwrap_err(), "the table has no rows");
}

fn run(table: &str, flags: &[&str]) -> Result<report::Report, String> {
    report::report(&table::route(&table::parse(table.as_bytes()).unwrap()), "api", flags)
}

#[test]
fn list_gives_the_first_two_columns_back() {
    let odd = "PURGE\t/é/{a b}/\t/x\nGET\t/a b/%7e/(c|d)\t/x\nGET\t/\t/\nGET\t/\t/\nPUT\t/v{n}.json/{*rest}\t/x\n";
    for table in [&std::fs::read_to_string(GITHUB).unwrap(), odd] {
        let columns: Vec<_> = table.lines().map(|line| line.rsplit_once('\t').unwrap().0).collect();
        assert_eq!(run(table, &["--list"]).unwrap().text, columns.join("\n"));
    }
}

#[test]
fn lint_fails_and_names_both_rows_once_a_general_row_moves_up() {
    let github = std::fs::read_to_string(GITHUB).unwrap();
    let clean = run(&github, &["--lint"]).unwrap();
    assert_eq!((clean.success, &*clean.text), (true, "errors: 0, advice: 0"));

    let moved = run(&format!("GET\t/gists/{{id}}\t/gists/1\n{github}"), &["--lint"]).unwrap();
    assert!(!moved.success);
    assert!(moved.text.contains("GET /gists/public never matches, because GET /gists/{id} answers"), "{}", moved.text);
}

#[test]
fn openapi_has_an_operation_for_each_row() {
    let text = run(&std::fs::read_to_string(GITHUB).unwrap(), &["--openapi"]).unwrap().text;
    let document: Value = serde_json::from_str(&text).unwrap();
    let items = document["paths"].as_object().unwrap().values();
    assert_eq!(items.map(|item| item.as_object().unwrap().len()).sum::<usize>(), 1188);
}

#[test]
fn explain_names_the_row_and_refuses_what_is_no_request() {
    let table = "GET\t/a/{b}\t/a/1";
    assert!(run(table, &["--explain", "GET", "/a/1?c"]).unwrap().text.contains("/a/{b}: `handle` would run"));
    assert!(run(table, &["--explain", "PUT", "/a/1"]).unwrap().text.contains("=> 405"));
    let mistakes: [(&[&str], &str); 5] = [
        (&["--explain", "get", "/a"], "write GET"),
        (&["--explain", "GET", "a"], "does not start with `/`"),
        (&["--explain", "GET", "/a b"], "not a request target"),
        (&["--explain", "GET"], "usage"),
        (&["--lists"], "usage"),
    ];
    for (flags, cause) in mistakes {
        assert!(run(table, flags).unwrap_err().contains(cause), "{flags:?}");
    }
}
