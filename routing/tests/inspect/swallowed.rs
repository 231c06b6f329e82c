use crate::support::ok;
use pathrail::inspect::{Lint, lint};
use pathrail::prelude::*;

fn feed() -> Directive {
    path(lit("articles") / "feed") & get()
}

fn article() -> Directive<(Text,)> {
    path("articles" / segment()) & get()
}

fn token() -> Directive {
    authenticate_bearer("api", |token: Secret| token.verify("t"))
}

#[test]
fn a_wider_path_that_answers_for_a_rejection_is_reported() {
    let guarded = [
        ok(feed() & token()),
        ok(feed() & parameter_as::<u8>("limit").optional()),
        ok(feed() & authorize(false)),
        ok(feed() & header("x-key") & pass().commit()),
    ];
    for first in guarded {
        let route = concat([first, article().complete("an article")]);
        assert_eq!(testkit::get("/articles/feed?limit=x").run(&route).text(), "an article");
        let findings = lint(&route);
        let [finding] = &findings[..] else { panic!("{findings}") };
        assert_eq!((finding.lint(), finding.is_error()), (Lint::SwallowedRejection, false));
        assert!(
            finding.to_string().contains("for GET /articles/feed, GET /articles/{segment} answers it"),
            "{finding}"
        );
    }
}

#[test]
fn so_is_a_wider_path_for_which_the_same_credentials_are_optional() {
    let route = concat([ok(feed() & token()), ok(article() & token().optional())]);
    assert_eq!(testkit::get("/articles/feed").run(&route).status(), 200);
    assert_eq!(lint(&route)[0].lint(), Lint::SwallowedRejection);
    lint(&concat([ok(feed() & token().optional()), ok(article() & token().optional())])).assert_clean();
}

#[test]
fn a_rejection_that_reaches_the_client_is_not() {
    let pairs = [
        (ok(feed().commit() & token()), ok(article())),
        (feed().to(seal(ok(token()))), ok(article())),
        (ok(feed() & handle_rejections(RejectionHandler::standard()) & token()), ok(article())),
        (ok(feed() & token()), ok(article() & token())),
        (ok(feed() & token()), ok(path("articles" / int()) & get())),
        (ok(feed() & token()), ok(path("articles" / segment()) & put())),
    ];
    for (first, second) in pairs {
        let route = concat([first, second]);
        assert_eq!(testkit::get("/articles/feed").run(&route).status(), 401);
        lint(&route).assert_clean();
    }
}

#[test]
fn falling_through_on_purpose_is_not() {
    lint(&concat([ok(feed() & token()), ok(feed())])).assert_clean();
    lint(&concat([ok(feed() & token()), complete("a fallback")])).assert_clean();
    lint(&concat([ok(feed() & parameter("tag").optional()), ok(article())])).assert_clean();
}
