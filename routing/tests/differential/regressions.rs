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
