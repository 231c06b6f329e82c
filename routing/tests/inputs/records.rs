use crate::support::{answer, check, with_form, with_query};
use pathrail::prelude::*;
use serde::Deserialize;
use std::collections::BTreeMap;

#[derive(Debug, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Order {
    Up,
    Down,
}

#[derive(Deserialize)]
struct Search {
    #[serde(alias = "query")]
    q: String,
    #[serde(default)]
    page: u32,
    order: Option<Order>,
    #[serde(default, rename = "id")]
    ids: Vec<u8>,
}

fn show(search: Search) -> String {
    format!("{:?} {} {:?} {:?}", search.q, search.page, search.order, search.ids)
}

#[test]
fn a_struct_follows_the_rules_of_single_parameters_and_fields() {
    let cases = [
        ("q=a+%26%2B%2541%3Dé&page=2&order=up&id=1&x&id=2", r#"200 "a &+%41=é" 2 Some(Up) [1, 2]"#),
        ("q=&page=&order=&id=&id=3", r#"200 "" 0 None [3]"#),
        ("q=a&q=b&page=1&page=x&order=down&order=up", r#"200 "a" 1 Some(Down) []"#),
        ("query=a&query=b&page=&page=5", r#"200 "a" 0 None []"#),
        ("q=a&utm=100%&%=1", r#"200 "a" 0 None []"#),
    ];
    check(&parameters::<Search>().handle(show), with_query, &cases);
    check(&form_fields::<Search>().handle(show), with_form, &cases);
}

#[test]
fn errors_name_the_field() {
    let cases = [
        ("page=1", "404 The query parameter 'q' is missing."),
        ("q=a&page=-1", "400 The query parameter 'page' is malformed: invalid digit…"),
        ("q=a&order=left", "400 The query parameter 'order' is malformed: unknown variant `left`…"),
        ("q=a&id=1&id=&id=300", "400 The query parameter 'id' is malformed: number too large…"),
        ("q=100%", "400 The query parameter 'q' is malformed: the percent escape…"),
        ("q=a&query=b", "400 The request's content is malformed: duplicate field `q`"),
    ];
    check(&parameters::<Search>().handle(show), with_query, &cases);
    let cases = [("", "400 The form field 'q' is missing."), ("q=a&page=x", "400 The form field 'page' is malformed…")];
    check(&form_fields::<Search>().handle(show), with_form, &cases);
}

#[test]
fn a_strict_struct_names_the_unknown_field() {
    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Strict {
        n: u8,
    }
    let cases = [
        ("n=1", "200 1"),
        ("n=", "404 The query parameter 'n' is missing."),
        ("n=1&m=", "400 The query parameter 'm' is malformed: unknown field…"),
    ];
    check(&parameters::<Strict>().handle(|strict: Strict| strict.n.to_string()), with_query, &cases);
}

#[test]
fn a_map_takes_every_name() {
    let route = parameters::<BTreeMap<String, u8>>().handle(|map: BTreeMap<String, u8>| format!("{map:?}"));
    let cases = [
        ("b=2&a=1", r#"200 {"a": 1, "b": 2}"#),
        ("a=1&a=2", "400 The query parameter 'a' is malformed: it must be given only once"),
        ("a=%", "400 The query parameter 'a' is malformed: the percent escape…"),
    ];
    check(&route, with_query, &cases);
}

#[test]
fn ten_thousand_surplus_values_are_dropped() {
    let body = "q=a&page=&id=&order=&".repeat(2_500);
    assert_eq!(answer(with_form(&body), &form_fields::<Search>().handle(show)), r#"200 "a" 0 None []"#);
}
