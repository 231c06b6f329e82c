use crate::support::{answer, check, echo, random_text, with_query};
use pathrail::prelude::*;
use pathrail::rejection::{InvalidRequiredValueForQueryParam, MissingQueryParam};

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

#[test]
fn any_spelling_of_a_pair_reads_back() {
    let mut rng = fastrand::Rng::with_seed(1);
    let all = parameter_seq().handle(|pairs: Vec<(&str, &str)>| format!("{pairs:?}"));
    for _ in 0..500 {
        let pieces = ["a", "Z", "4", "1", " ", "+", "%", "&", "=", "é", "€", "\n"];
        let (name, value) = (format!("k{}", random_text(&mut rng, &pieces)), random_text(&mut rng, &pieces));
        let mut spell = |text: &str| -> String {
            let spell_byte = |byte: u8| match (byte, rng.bool()) {
                (b' ', true) => "+".to_owned(),
                (_, true) if byte.is_ascii_alphanumeric() => char::from(byte).into(),
                (_, true) => format!("%{byte:02x}"),
                (_, false) => format!("%{byte:02X}"),
            };
            text.bytes().map(spell_byte).collect()
        };
        let query = format!("{}={}", spell(&name), spell(&value));
        assert_eq!(with_query(&query).run(&all).text(), format!("{:?}", [(&name, &value)]), "{query}");
        assert_eq!(with_query(&query).run(&parameter(name).handle(echo)).text(), echo(&value), "{query}");
    }
}

#[test]
fn junk_is_never_a_server_error() {
    let mut rng = fastrand::Rng::with_seed(2);
    let route = (parameter("n").optional() & parameter_seq()).complete("ok");
    for _ in 0..2000 {
        let query = random_text(&mut rng, &["n", "=", "&", "%", "%F", "%e2", "+", "é", "0"]);
        let answer = answer(with_query(&query), &route);
        assert!(
            answer == "200 ok" || answer.starts_with("400") && answer.contains("percent escape"),
            "{query}: {answer}"
        );
    }
}
