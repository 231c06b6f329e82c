//! Handling rejections and failures.

use crate::dsl::{Directive, ExceptionHandler, RejectionHandler, Route};
use crate::tree::{Need, Next, Sight, Verdict};
use pathrail_matcher::value::Join;

/// Gives the inner route's rejections to `handler`. What it does not take travels outwards.
///
/// Cancellations are resolved here and used up, even if the handler takes nothing.
///
/// ```
/// use pathrail::prelude::*;
///
/// let handler = RejectionHandler::new().handle_not_found(complete("no such document"));
/// let route = (path_prefix("docs") & handle_rejections(handler) & path("index")).complete("the index");
/// assert_eq!(testkit::get("/docs/other").run(&route).text(), "no such document");
/// assert_eq!(testkit::get("/other").run(&route).status(), 404);
/// ```
#[doc(alias = "handleRejections")]
#[track_caller]
pub fn handle_rejections(handler: RejectionHandler) -> Directive {
    let sight = Sight::Rejections { takes_not_found: handler.takes_not_found() };
    let need = Need::Catches(handler.catches.clone());
    Directive::from_recovery("handle_rejections", sight, move |cx, result, round| {
        handler.after(result, round, cx.exchange.implied)
    })
    .needing(need)
}

/// Gives a failure of the inner route to `handler`. What it does not take travels outwards.
///
/// A panic is not a failure: the service answers it with a 500.
///
/// ```
/// use pathrail::prelude::*;
///
/// let handler = ExceptionHandler::new().handle_any(|failure| format!("caught: {failure}"));
/// assert_eq!(testkit::get("/").run(&handle_exceptions(handler).to(fail("boom"))).text(), "caught: boom");
/// ```
#[doc(alias = "handleExceptions")]
#[track_caller]
pub fn handle_exceptions(handler: ExceptionHandler) -> Directive {
    let sight = Sight::Failures { resumes: handler.resumes() };
    let need = Need::Catches(handler.catches.clone());
    Directive::from_recovery("handle_exceptions", sight, move |_, result, _| Next::Verdict(handler.after(result)))
        .needing(need)
}

/// Makes `route` always answer, by the standard handlers, so that no sibling is tried after it.
///
/// A server does this to the whole route anyway.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = concat([path("save").to(seal(post().complete("saved"))), complete("a page")]);
/// assert_eq!(testkit::get("/save").run(&route).status(), 405);
/// ```
#[track_caller]
pub fn seal<Outer: Join<(), Output = Outer>>(route: Route<Outer>) -> Route<Outer> {
    let seal = Directive::from_recovery("seal", Sight::Unanswered, |cx, result, _| {
        Next::Verdict(Verdict::Complete(result.seal(cx.exchange.implied)))
    });
    seal.needing(Need::Seal).to(route)
}

/// Like [`seal`], but tries the given handlers before the standard ones.
///
/// ```
/// use pathrail::prelude::*;
///
/// let rejections = RejectionHandler::new().handle_not_found(complete("lost?"));
/// let route = seal_with(rejections, ExceptionHandler::new(), (path("a") & post()).complete("A"));
/// assert_eq!(testkit::get("/b").run(&route).text(), "lost?");
/// assert_eq!(testkit::get("/a").run(&route).status(), 405);
/// ```
#[track_caller]
pub fn seal_with<Outer: Join<(), Output = Outer>>(
    rejections: RejectionHandler,
    exceptions: ExceptionHandler,
    route: Route<Outer>,
) -> Route<Outer> {
    let rejections = handle_rejections(rejections.with_fallback(RejectionHandler::standard()));
    // The outer seal answers whatever an exception clause's own route leaves unanswered.
    seal((handle_exceptions(exceptions) & rejections).to::<Outer>(route))
}
