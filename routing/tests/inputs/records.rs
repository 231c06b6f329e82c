use crate::support::{answer, check, with_form, with_query};
use pathrail::prelude::*;
use pathrail::value::CommaSeparated;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use std::collections::BTreeMap;
use std::fmt::Debug;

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

#[derive(Deserialize)]
struct One<T> {
    n: T,
}

fn one<T: DeserializeOwned + Debug + Send + 'static>() -> Route {
    parameters::<One<T>>().handle(|one: One<T>| format!("{:?}", one.n))
}

#[test]
fn a_boolean_field_takes_every_usual_spelling() {
    check(&one::<bool>(), with_query, &crate::parameters::BOOLEANS);
    check(&one::<Vec<bool>>(), with_query, &[("n=1&n=&n=No", "200 [true, false]")]);
}

#[test]
fn every_integer_width_is_read_to_its_ends() {
    macro_rules! ends {
        ($($type:ty),*) => {$(
            for end in [<$type>::MIN, <$type>::MAX] {
                assert_eq!(answer(with_query(&format!("n={end}")), &one::<$type>()), format!("200 {end}"));
            }
            assert_eq!(with_query(&format!("n={}0", <$type>::MAX)).run(&one::<$type>()).status(), 400);
        )*};
    }
    ends!(u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize);
}

#[test]
fn a_field_may_be_a_comma_separated_list() {
    let cases = [
        ("n=up,down&n=up", "200 CommaSeparated([Up, Down])"),
        ("n=", "200 CommaSeparated([])"),
        ("n=up,left", "400 The query parameter 'n' is malformed: item 2: unknown variant `left`…"),
    ];
    check(&one::<CommaSeparated<Order>>(), with_query, &cases);
}

#[test]
fn a_newtype_is_read_as_what_it_wraps() {
    #[derive(Debug, Deserialize)]
    struct New<T>(T);
    check(&one::<New<u8>>(), with_query, &[("n=1&n=2", "200 New(1)"), ("n=", "404 …")]);
    check(&one::<New<Vec<u8>>>(), with_query, &[("n=1&n=2", "200 New([1, 2])")]);
}

#[test]
fn an_empty_option_is_none_unless_it_holds_text() {
    check(&one::<Option<String>>(), with_query, &[("n=", r#"200 Some("")"#), ("", "200 None")]);
    check(&one::<Option<Vec<u8>>>(), with_query, &[("n=&n=1", "200 Some([1])"), ("n=&n=", "200 None")]);
    check(&one::<Vec<Option<u8>>>(), with_query, &[("n=&n=1", "200 [None, Some(1)]")]);
}

#[test]
fn a_list_of_pairs_keeps_their_order() {
    let route = parameters::<Vec<(String, u8)>>().handle(|pairs: Vec<(String, u8)>| format!("{pairs:?}"));
    check(&route, with_query, &[("b=1&a=2&b=3", r#"200 [("b", 1), ("a", 2), ("b", 3)]"#)]);
}

#[test]
fn the_number_of_fields_is_capped() {
    let route = form_fields::<Search>().handle(show);
    assert_eq!(with_form(&"q&".repeat(100_000)).run(&route).status(), 200);
    assert!(answer(with_form(&"q&".repeat(100_001)), &route).ends_with("it has more than 100000 fields"));
}
