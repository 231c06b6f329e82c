use crate::support::{answer, check, echo, with_form, with_query};
use pathrail::prelude::*;
use pathrail::rejection::{InvalidRequiredValueForQueryParam, MissingQueryParam};
use pathrail::value::CommaSeparated;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

const MISSING: &str = "404 The query parameter 'n' is missing.";
const MALFORMED: &str = "400 The query parameter 'n' is malformed: …";

#[test]
fn text_is_decoded_once_and_the_first_value_wins() {
    let cases = [
        ("n=a+b%2Bc", "200 <a b+c>"),
        ("n=+a+", "200 < a >"),
        ("n=%2541", "200 <%41>"),
        ("%6e=caf%c3%A9", "200 <café>"),
        ("n=café", "200 <café>"),
        ("n=%FF", "200 <\u{fffd}>"),
        ("n=a=b;c", "200 <a=b;c>"),
        ("&&x&n=1&n=2&", "200 <1>"),
        ("n=", "200 <>"),
        ("n", "200 <>"),
        ("N=1&nn=1&x=n", MISSING),
        ("", MISSING),
    ];
    check(&parameter("n").handle(echo), with_query, &cases);
    check(&parameter("a b").handle(echo), with_query, &[("a+b=1", "200 <1>"), ("%61%20b=2", "200 <2>")]);
}

#[test]
fn a_malformed_escape_rejects_only_where_it_is_read() {
    let named = "400 The query parameter 'n' is malformed: the percent escape at byte 3 lacks its two hex digits…";
    let cases = [("n=100%", named), ("n=%4", MALFORMED), ("n=%zz", MALFORMED), ("x=100%&%=%&n=1&n=%", "200 <1>")];
    check(&parameter("n").handle(echo), with_query, &cases);
    check(&parameter("n").optional().complete("ok"), with_query, &[("n=%", MALFORMED)]);
    check(&repeated_parameter("n").complete("ok"), with_query, &[("n=1&n=%", MALFORMED)]);
    check(
        &parameter_seq().complete("ok"),
        with_query,
        &[("n=%", MALFORMED), ("%z=1", "400 The query parameter '%z'…")],
    );
}

#[test]
fn a_typed_parameter_is_missing_if_empty_and_rejects_if_malformed() {
    let cases = [("n=%2B5", "200 5"), ("n=007", "200 7"), ("n=", MISSING), ("n&n=1", MISSING), ("n=+5", MALFORMED)];
    check(&parameter_as::<i32>("n").handle(|n: i32| n.to_string()), with_query, &cases);

    let optional = parameter_as::<i32>("n").optional().handle(|n: Option<i32>| format!("{n:?}"));
    let cases = [("n=-1", "200 Some(-1)"), ("n=", "200 None"), ("", "200 None"), ("n=2147483648", MALFORMED)];
    check(&optional, with_query, &cases);

    let defaulted = parameter_as("n").with_default(9).handle(|n: i32| n.to_string());
    check(&defaulted, with_query, &[("n=", "200 9"), ("n=1", "200 1"), ("n=x", MALFORMED)]);
}

#[test]
fn repeated_values_come_in_request_order_and_a_single_one_is_the_first() {
    let repeated = repeated_parameter_as::<i32>("id").handle(|ids: Vec<i32>| format!("{ids:?}"));
    let cases = [("id=1&id=2", "200 [1, 2]"), ("", "200 []"), ("id=&id=3", "200 [3]"), ("id=1&id=x", "400 …")];
    check(&repeated, with_query, &cases);

    let single = parameter_as::<i32>("id").handle(|id: i32| id.to_string());
    assert_eq!(testkit::get("/?id=1&id=2").run(&single).text(), "1");
    assert_eq!(testkit::get("/").run(&single).rejections(), [MissingQueryParam::new("id").into()]);

    let texts = repeated_parameter("t").handle(async |texts: Vec<&str>| texts.join("|"));
    check(&texts, with_query, &[("t=a+b&t&u=1&%74=c", "200 a b||c")]);
}

#[test]
fn a_required_value_picks_the_branch() {
    let route = concat([parameter_equals("do", "a b").complete("A"), parameter_equals("do", "c").complete("C")]);
    check(
        &route,
        with_query,
        &[("do=a+b", "200 A"), ("do=%63&do=a+b", "200 C"), ("", "404 The query parameter 'do' is…")],
    );
    let wrong = ["a b", "c"].map(|value| InvalidRequiredValueForQueryParam::new("do", value).into());
    assert_eq!(with_query("do=x").run(&route).rejections(), wrong);
}

#[test]
fn sibling_branches_share_a_parameter() {
    let route = parameter("n").to(concat([post().handle(|_: &str| "posted"), get().handle(echo)]));
    assert_eq!(answer(with_query("n=a%20b"), &route), "200 <a b>");
}

#[test]
fn ten_thousand_pairs_are_all_read() {
    let query = format!("{}z=1", "n=%31&".repeat(10_000));
    let route = (parameter("z") & repeated_parameter_as::<usize>("n") & parameter_seq()).handle(
        |z: &str, ones: Vec<usize>, all: Vec<(&str, &str)>| format!("{z} {} {}", ones.iter().sum::<usize>(), all.len()),
    );
    assert_eq!(answer(with_query(&query), &route), "200 1 10000 10001");
}

pub const BOOLEANS: [(&str, &str); 11] = [
    ("n=true", "200 true"),
    ("n=True", "200 true"),
    ("n=1", "200 true"),
    ("n=YES", "200 true"),
    ("n=oN", "200 true"),
    ("n=False", "200 false"),
    ("n=0", "200 false"),
    ("n=no", "200 false"),
    ("n=OFF", "200 false"),
    ("n=maybe", MALFORMED),
    ("n=", MISSING),
];

#[test]
fn a_boolean_takes_every_usual_spelling() {
    check(&parameter_as("n").handle(|n: bool| n.to_string()), with_query, &BOOLEANS);
    let repeated = repeated_parameter_as::<bool>("n").handle(|all: Vec<bool>| format!("{all:?}"));
    check(&repeated, with_query, &[("n=1&n=off", "200 [true, false]"), ("n=2", MALFORMED)]);
}

#[test]
fn a_comma_separated_list_is_split_after_decoding() {
    let numbers = parameter_as("n").handle(|n: CommaSeparated<u8>| format!("{:?}", n.0));
    let cases = [("n=1,2%2C3&n=4", "200 [1, 2, 3]"), ("n=7", "200 [7]"), ("n=", MISSING), ("n=1,,2", MALFORMED)];
    check(&numbers, with_query, &cases);
    assert_eq!("a,, b,".parse(), Ok(CommaSeparated(["a", "", " b", ""].map(String::from).into())));
    assert_eq!("1,No".parse(), Ok(CommaSeparated(vec![true, false])));
    assert_eq!(",".repeat(99_999).parse().map(|all: CommaSeparated<String>| all.len()), Ok(100_000));
    assert!(",".repeat(100_000).parse::<CommaSeparated<String>>().is_err());
}

/// Text, and one of the ways to write it in a query.
fn spelled() -> impl Strategy<Value = (String, String)> {
    let letter = (select(&["a", "Z", "4", "1", " ", "+", "%", "&", "=", "é", "€", "\n"][..]), any::<bool>());
    vec(letter, 1..12).prop_map(|letters| {
        let spell_byte = |byte: u8, short: bool| match (byte, short) {
            (b' ', true) => "+".to_owned(),
            (_, true) if byte.is_ascii_alphanumeric() => char::from(byte).into(),
            (_, true) => format!("%{byte:02x}"),
            (_, false) => format!("%{byte:02X}"),
        };
        let spell =
            |(letter, short): (&str, bool)| letter.bytes().map(|byte| spell_byte(byte, short)).collect::<String>();
        letters.into_iter().map(|letter| (letter.0, spell(letter))).unzip()
    })
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 500, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn any_spelling_of_a_pair_reads_back((name, sent_name) in spelled(), (value, sent_value) in spelled()) {
        let query = format!("{sent_name}={sent_value}");
        let all = parameter_seq().handle(|pairs: Vec<(&str, &str)>| format!("{pairs:?}"));
        prop_assert_eq!(answer(with_query(&query), &all), format!("200 {:?}", [(&name, &value)]));
        let expected = format!("200 {}", echo(&value));
        prop_assert_eq!(&answer(with_query(&query), &parameter(name.clone()).handle(echo)), &expected);
        let large_form = format!("{}{query}", "x=1&".repeat(300));
        prop_assert_eq!(&answer(with_form(&large_form), &form_field(name).handle(echo)), &expected);
    }

    #[test]
    fn junk_is_never_a_server_error(junk in vec(select(&["n", "=", "&", "%", "%F", "%e2", "+", "é", "0"][..]), 0..12)) {
        let route = (parameter("n").optional() & parameter_seq()).complete("ok");
        let answer = answer(with_query(&junk.concat()), &route);
        prop_assert!(answer == "200 ok" || answer.starts_with("400") && answer.contains("percent escape"), "{answer}");
    }
}
