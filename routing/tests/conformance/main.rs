//! The results recorded from Akka HTTP in `data/conformance`, replayed.

#[path = "../../examples/replay/case/mod.rs"]
mod case;
mod compare;

use case::Case;
use pathrail::testkit::TestRequest;
use serde_json::{Value, json};

/// Replays a file, and gives the number of inputs.
fn replay(file: &str, prepare: fn(TestRequest) -> TestRequest) -> usize {
    let text = std::fs::read_to_string(format!("{}/../data/conformance/{file}", env!("CARGO_MANIFEST_DIR"))).unwrap();
    let (mut count, mut failures) = (0, Vec::new());
    for line in text.lines() {
        let json: Value = serde_json::from_str(line).unwrap();
        let case = Case::build(&json).unwrap();
        for (number, input) in case::inputs(&json).unwrap().iter().enumerate() {
            let (expected, actual) = (&json["expect"][number], case.run(input, prepare).unwrap());
            let agrees = match case {
                Case::Matcher(_) => compare::matches_agree(input.as_str().unwrap(), expected, &actual),
                Case::Route(_) => compare::responses_agree(&json["ast"], expected, &actual),
            };
            if !agrees {
                failures.push(format!("{} on {input}\n  expected {expected}\n  but got  {actual}", json["name"]));
            }
            count += 1;
        }
    }
    assert!(failures.is_empty(), "{} differ, first:\n{}", failures.len(), failures[..failures.len().min(5)].join("\n"));
    count
}

#[test]
fn matchers() {
    assert_eq!(replay("matchers.jsonl", |request| request), 5006);
}

#[test]
fn routes_through_the_index() {
    assert_eq!(replay("routes.jsonl", |request| request), 4003);
}

#[test]
fn routes_branch_by_branch() {
    assert_eq!(replay("routes.jsonl", TestRequest::without_index), 4003);
}

fn run(kind: &str, ast: Value, input: Value) -> Value {
    Case::build(&json!({ "kind": kind, "ast": ast })).unwrap().run(&input, |request| request).unwrap()
}

#[test]
fn an_element_that_consumes_nothing_repeats_up_to_the_maximum() {
    let found = run("matcher", json!(["repeat", ["optional", ["int"]], 0, 5000, ["neutral"]]), json!("7x"));
    assert_eq!((&found[0], found[1][0].as_array().unwrap().len()), (&json!("x"), 5000));

    let found = run("matcher", json!(["repeat", ["int"], 0, i32::MAX, ["slash"]]), json!("1/2/"));
    assert_eq!(found, json!(["/", [[[1], [2]]]]));
}

#[test]
fn patterns_are_read_as_java_reads_them() {
    assert_eq!(run("matcher", json!(["regex", r"[\d.]+"]), json!("1.%D9%A3")), json!(["%D9%A3", ["1."]]));
    assert_eq!(run("matcher", json!(["regex", r".*"]), json!("a%0Db")), json!(["%0Db", ["a"]]));
}

#[test]
fn the_scope_keeps_its_order_at_any_depth() {
    let clause = json!(["handle_rejections", ["handler", ["not_found", ["complete", 1]]], ["reject"]]);
    let ast = (0..20).fold(clause, |inner, _| json!(["path_prefix", ["int"], inner]));
    let target: String = (0..20).map(|number| format!("/{number}")).collect();
    let body = json!([1, Vec::from_iter(0..20), ""]).to_string();
    assert_eq!(run("route", ast, json!(["GET", target]))[3], body);
}

#[test]
fn a_malformed_case_is_an_error_that_quotes_it() {
    for (ast, quoted) in [(json!(["path", ["lit"], ["reject"]]), r#"["lit"]"#), (json!(["redirect", 200, "/"]), "200")]
    {
        let error = Case::build(&json!({ "kind": "route", "ast": ast })).err().unwrap();
        assert!(error.to_string().starts_with(quoted), "{error}");
    }
}
