use crate::support::{answer, check};
use pathrail::http::Method;
use pathrail::prelude::*;

#[test]
fn a_parameter_overrides_the_method() {
    let route = (override_method_with_parameter("m") & extract_method()).handle(|method: &Method| method.to_string());
    let cases = [
        ("m=pUt", "200 PUT"),
        ("m=query", "200 QUERY"),
        ("m=", "200 POST"),
        ("", "200 POST"),
        ("m=melt", "501 The query parameter 'm' names no method…"),
        ("m=%", "400 The query parameter 'm' is malformed…"),
    ];
    check(&route, |query| testkit::post(format!("/?{query}")), &cases);
}

#[test]
fn only_the_inner_route_sees_the_override_with_or_without_the_index() {
    let inner =
        (0..20).flat_map(|n| [get(), delete()].map(|method| (path(format!("r{n}")) & method).complete("inner")));
    let route = concat([
        override_method_with_parameter("m").to(concat(inner)),
        extract_method().handle(|method: &Method| format!("outer {method}")),
    ]);
    for (target, expected) in
        [("/r7?m=delete", "200 inner"), ("/r7?m=put", "200 outer POST"), ("/r7", "200 outer POST")]
    {
        assert_eq!(answer(testkit::post(target), &route), expected, "{target}");
        assert_eq!(answer(testkit::post(target).without_index(), &route), expected, "{target}");
    }
}
