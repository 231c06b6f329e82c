use crate::common::chunked;
use pathrail::prelude::*;
use pathrail::rejection::RequestEntityExpected;

#[test]
fn a_body_of_unknown_length_counts_as_present() {
    let (empty, present) = (request_entity_empty().complete(()), request_entity_present().complete(()));
    assert_eq!(testkit::post("/").body(chunked("", 1)).run(&empty).rejections(), []);
    assert!(testkit::post("/").body(chunked("", 1)).run(&present).handled());
    assert_eq!(testkit::post("/").run(&present).rejections(), [RequestEntityExpected::new().into()]);
}

#[test]
fn an_empty_response_hands_over_to_the_next_branch() {
    let text =
        |first: Route| testkit::get("/").run(&reject_empty_response().to(first).or(complete("next"))).text().to_owned();
    assert_eq!(text(complete("")), "next");
    assert_eq!(text(complete("first")), "first");
    assert_eq!(text(redirect("/a", StatusCode::FOUND)), "");
    assert_eq!(text(handle(|| chunked("", 1))), "");
}
