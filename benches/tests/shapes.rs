//! Both sides of every service shape give the right answers, and the program prints what the chart reads.

use std::collections::HashSet;
use std::io::Write;
use std::process::{Command, Output, Stdio};

use pathrail_benches::shapes::Shape;

fn shapes(args: &[&str]) -> Output {
    Command::new(env!("CARGO_BIN_EXE_shapes")).args(args).output().unwrap()
}

#[test]
fn every_shape_has_its_own_name_and_answers_rightly() {
    let mut names = HashSet::new();
    for shape in Shape::all() {
        assert!(names.insert(shape.name), "{} is there twice", shape.name);
        for mut workload in shape.workloads().unwrap_or_else(|error| panic!("{error}")) {
            workload.run(&[0, workload.samples() - 1]);
        }
    }
}

#[test]
fn an_unknown_shape_is_refused_with_the_known_ones() {
    let output = shapes(&["json-gets"]);
    assert!(!output.status.success());
    assert!(String::from_utf8_lossy(&output.stderr).contains("no shape `json-gets` among json-get, "));
}

#[test]
fn a_profile_runs_the_side_asked_for() {
    let output = shapes(&["--profile", "typed", "--count", "20", "--peer"]);
    assert!(String::from_utf8_lossy(&output.stdout).starts_with("typed, axum: 20 times"), "{output:?}");
}

#[test]
fn the_chart_leads_with_the_json_service() {
    let table =
        r#"{"table":"t.tsv","rows":3,"lookup_ns":{"pathrail":10,"matchit":25},"request_ns":{"pathrail":1,"axum":4}}"#;
    let mut chart =
        Command::new(env!("CARGO_BIN_EXE_chart")).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let measured = shapes(&["typed", "json-get", "--seconds", "0"]).stdout;
    chart.stdin.take().unwrap().write_all(&[table.as_bytes(), b"\n", &measured].concat()).unwrap();
    let svg = String::from_utf8(chart.wait_with_output().unwrap().stdout).unwrap();
    let places =
        ["JSON GET", "Typed routes", "t.tsv, 3 routes", "25 ns (2.5×)"].map(|text| svg.find(text).expect(text));
    assert!(places.is_sorted(), "{svg}");
}
