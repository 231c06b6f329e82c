//! Routes on which the evaluators once differed.

use pathrail::prelude::*;

#[track_caller]
fn assert_both_answer(route: &Route, target: &str, text: &str) {
    assert_eq!(testkit::get(target).without_index().run(route).text(), text, "plain");
    assert_eq!(testkit::get(target).run(route).text(), text, "indexed");
}

#[test]
fn a_context_between_two_paths_has_the_template_so_far() {
    let route = (path_prefix("a") & extract_request_context() & path("b"))
        .handle(|cx: RequestContext<'_>| cx.matched_template().map(str::to_owned));
    assert_both_answer(&route, "/a/b", "/a");
}

#[test]
fn an_around_in_the_first_arm_of_a_choice_sees_the_end_of_its_inner_route() {
    let wrapper = around(async |_: RequestContext<'_>, inner: pathrail::InnerRoute<'_>| match inner.await {
        RouteResult::Complete(_) => "completed",
        _ => "not completed",
    });
    let route = (wrapper | post()).to(concat([path("a").complete("A"), not_found(), complete("B")]));
    assert_both_answer(&route, "/b", "completed");
}
