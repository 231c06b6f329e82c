use crate::support::answer;
use pathrail::prelude::*;
use pathrail::rejection::MissingCookie;

fn articles(feed: Route) -> Route {
    concat([
        (path(["articles", "feed"]) & header("x-old")).complete("old feed"),
        feed,
        path("articles" / segment()).handle(|slug: &str| format!("article {slug}")),
    ])
}

#[test]
fn a_committed_branch_keeps_its_own_rejections_from_all_siblings() {
    let feed = ((path(["articles", "feed"]) & get()).commit() & cookie("sid")).complete("feed");
    let route = concat([ignore_trailing_slash(articles(feed)), complete("fallback")]);
    for request in [testkit::get("/articles/feed"), testkit::get("/articles/feed/").without_index()] {
        assert_eq!(request.run(&route).rejections(), [MissingCookie::new("sid").into()]);
    }
    assert_eq!(answer(testkit::get("/articles/feed").header("cookie", "sid=1"), &route).1, "feed");
    assert_eq!(answer(testkit::post("/articles/feed"), &route).1, "article feed");
}

#[test]
fn the_outer_handlers_answer_it_and_choices_inside_still_work() {
    let inside = concat([post().complete("posted"), (get() & cookie("sid")).complete("feed")]);
    let handler = RejectionHandler::new().handle(|missing: &MissingCookie| format!("no {}", missing.name));
    let route = handle_rejections(handler).to(articles(path(["articles", "feed"]).commit().to(inside)));
    assert_eq!(answer(testkit::get("/articles/feed"), &route).1, "no sid");
    assert_eq!(answer(testkit::post("/articles/feed"), &route).1, "posted");
    assert_eq!(answer(testkit::put("/articles/feed"), &route).0, 405);
}
