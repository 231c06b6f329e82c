#![expect(dead_code, reason = "the fields are read by `Debug`")]

use crate::support::{answer, check, with_form, with_query};
use pathrail::prelude::*;
use pathrail::value::CommaSeparated;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use std::collections::BTreeMap;
use std::fmt::Debug;

#[derive(Debug, Deserialize)]
struct Paging {
    page: u32,
    cursor: String,
}

#[derive(Debug, Deserialize)]
struct Outer<T> {
    #[serde(default)]
    own: u8,
    #[serde(flatten)]
    inner: T,
}

fn inner<T: DeserializeOwned + Debug + Send + 'static>() -> Route {
    parameters::<Outer<T>>().handle(|outer: Outer<T>| format!("{:?}", outer.inner))
}

const BAD_PAGE: &str = "400 The query parameter 'page' is malformed: …";

#[test]
fn each_field_gets_the_type_that_it_wants() {
    let filled = r#"200 Paging { page: 2, cursor: "007" }"#;
    let cases = [
        ("page=2&cursor=007", filled),
        ("x=1&cursor=007&own=&page=%32&y=2", filled),
        ("cursor=2&page=2", r#"200 Paging { page: 2, cursor: "2" }"#),
        ("cursor=&page=2", r#"200 Paging { page: 2, cursor: "" }"#),
        ("cursor=x&page=x", r#"400 The query parameter 'page' is malformed: invalid type: string "x", expected u32"#),
        ("cursor=-1&page=-1&z=-1", "400 The query parameter 'page' is malformed: invalid value: integer `-1`…"),
        ("page=1.5&cursor=a", BAD_PAGE),
        ("page=1&page=2&cursor=a", BAD_PAGE),
        ("page=&page=2&cursor=a", BAD_PAGE),
        ("page=&cursor=a", "404 The query parameter 'page' is missing."),
        ("page=2", "404 The query parameter 'cursor' is missing."),
        ("page=2&cursor=a&own=x", "400 The query parameter 'own' is malformed: …"),
    ];
    check(&inner::<Paging>(), with_query, &cases);
    let route = form_fields().handle(|outer: Outer<Paging>| format!("{:?}", outer.inner));
    check(&route, with_form, &[("page=2&cursor=007", filled), ("page=x", "400 The form field 'page' is malformed…")]);
}

#[test]
fn an_option_is_none_only_if_none_of_its_fields_is_sent() {
    let cases = [
        ("page=2&cursor=007", r#"200 Some(Paging { page: 2, cursor: "007" })"#),
        ("", "200 None"),
        ("own=1&x=2&page=", "200 None"),
        ("page=x&cursor=a", BAD_PAGE),
        ("cursor=a&page=4294967296", BAD_PAGE),
        ("page=2", "404 The query parameter 'cursor' is missing."),
        ("x=1&cursor=a", "404 The query parameter 'page' is missing."),
    ];
    check(&inner::<Option<Paging>>(), with_query, &cases);
}

#[test]
fn every_kind_of_field_can_be_flattened() {
    #[derive(Debug, Deserialize)]
    enum Order {
        Up,
    }
    #[derive(Debug, Default, Deserialize)]
    #[serde(default)]
    struct All {
        b: bool,
        f: f32,
        i: Option<i8>,
        o: Option<Order>,
        n: Vec<u8>,
        t: Vec<String>,
        c: CommaSeparated<bool>,
    }
    #[derive(Debug, Deserialize)]
    struct Both {
        #[serde(flatten)]
        paging: Option<Paging>,
        #[serde(flatten)]
        all: All,
    }
    let route = parameters().handle(|outer: Outer<Both>| {
        let Both { paging, all: All { b, f, i, o, n, t, c } } = outer.inner;
        format!("{:?} {b} {f} {i:?} {o:?} {n:?} {t:?} {:?}", paging.map(|paging| paging.page), c.0)
    });
    let cases = [
        (
            "b=1&f=1&i=-1&o=Up&n=1&t=1&c=1,no&page=1&cursor=1",
            r#"200 Some(1) true 1 Some(-1) Some(Up) [1] ["1"] [true, false]"#,
        ),
        ("b=Off&f=.5&i=&o=&n=1&n=&n=2&t=a&t=b", r#"200 None false 0.5 None None [1, 2] ["a", "b"] []"#),
        ("b=maybe", "400 The query parameter 'b' is malformed: …"),
        ("b=1&i=128&f=128", "400 The query parameter 'i' is malformed: …"),
        ("t=Down&o=Down&b=0", "400 The query parameter 'o' is malformed: unknown variant `Down`…"),
        ("n=1&n=x&t=x", r#"400 The query parameter 'n' is malformed: invalid type: string "x", expected u8"#),
        ("c=1,2", "400 The query parameter 'c' is malformed: item 2…"),
    ];
    check(&route, with_query, &cases);
}

#[test]
fn enums_and_maps_can_be_flattened() {
    #[derive(Debug, Deserialize)]
    #[serde(tag = "by")]
    enum Tagged {
        Id { key: u8 },
        Name { key: String },
    }
    let cases = [
        ("by=Id&key=07", "200 Id { key: 7 }"),
        ("key=07&by=Name", r#"200 Name { key: "07" }"#),
        ("key=x&by=Id", "400 The query parameter 'key' is malformed: …"),
        ("key=1&by=x", "400 The query parameter 'by' is malformed: …"),
    ];
    check(&inner::<Tagged>(), with_query, &cases);

    #[derive(Debug, Deserialize)]
    #[serde(untagged)]
    enum Untagged {
        Id { id: u8 },
        Name { name: String },
    }
    let cases = [
        ("id=1", "200 Id { id: 1 }"),
        ("id=x&name=a", r#"200 Name { name: "a" }"#),
        ("name=1", r#"200 Name { name: "1" }"#),
    ];
    check(&inner::<Untagged>(), with_query, &cases);

    #[derive(Debug, Deserialize)]
    struct Both {
        #[serde(flatten)]
        paging: Option<Paging>,
        #[serde(flatten)]
        key: Untagged,
    }
    let cases = [("name=a&page=x&cursor=a", BAD_PAGE), ("name=a&page=1&cursor=a", "200 Both { paging: Some…")];
    check(&inner::<Both>(), with_query, &cases);

    #[derive(Debug, Deserialize)]
    #[serde(untagged)]
    enum Either {
        Number(u8),
        Text(String),
    }
    #[derive(Debug, Deserialize)]
    struct Loose {
        a: Either,
    }
    check(&inner::<Loose>(), with_query, &[("a=%32&y=2&z=x", r#"200 Loose { a: Text("2") }"#)]);

    let cases = [("a=1&b=2", r#"200 {"a": 1, "b": 2}"#), ("a=1&b=300&c=300", "400 The query parameter 'b' is…")];
    check(&inner::<BTreeMap<String, u8>>(), with_query, &cases);
}

#[test]
fn a_wide_integer_that_serde_cannot_buffer_is_refused_by_name() {
    #[derive(Debug, Deserialize)]
    struct Wide {
        n: u128,
    }
    let refused = [("x=1&n=1", "400 The query parameter 'n' is malformed: u128 is not supported")];
    check(&inner::<Wide>(), with_query, &refused);
    check(&inner::<Option<Wide>>(), with_query, &refused);
}

#[test]
fn the_search_for_the_right_types_is_bounded() {
    let many: String = (0..5000).map(|n| format!("&k{n}=1")).collect();
    assert!(answer(with_query(&format!("page=2&cursor=a{many}")), &inner::<Paging>()).starts_with("200"));
    let answer = answer(with_query(&many), &inner::<BTreeMap<String, u8>>());
    assert!(answer.starts_with("400") && answer.contains("too many fields"), "{answer}");
}
