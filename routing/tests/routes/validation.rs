use pathrail::prelude::*;
use pathrail::rejection::ValidationFailed;

#[test]
fn validate_checks_each_request() {
    let route = validate(|cx: RequestContext| cx.uri().path().len() < 3, "too long").complete("short");
    assert_eq!(testkit::get("/a").run(&route).text(), "short");
    assert_eq!(testkit::get("/abc").run(&route).rejections(), [ValidationFailed::new("too long").into()]);
}

#[test]
fn a_validation_of_values_keeps_them_may_wait_and_passes_its_error_on() {
    let even = async |text: &str| text.parse::<u8>().map(|number| number % 2 == 0);
    let route = path(segment()).validate(even, "odd".to_owned()).handle(|text: String| text);
    assert_eq!(testkit::get("/2").run(&route).text(), "2");
    assert_eq!(testkit::get("/3").run(&route).rejections(), [pathrail::rejection::ValidationFailed::new("odd").into()]);
    assert!(testkit::get("/x").run(&route).failure().is_some());
}
