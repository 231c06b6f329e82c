use super::directive::Directive;
use super::outcome::Outcome;
use super::route::Route;
use crate::message::{Offer, Reply, Response, StatusError};
use crate::rejection::{Implied, RejectionKind, Rejections, default};
use crate::result::{Error, RouteResult, Stop};
use crate::tree::{Catch, Caught, Next, Verdict};
use std::fmt;
use std::sync::Arc;

/// How often a handler may run for one request, if its own routes keep rejecting.
const MAX_ROUNDS: u8 = 8;

type Clause = Arc<dyn Fn(&Rejections, Implied) -> Verdict + Send + Sync>;

/// Turns rejections into a response. Give it to [`handle_rejections`](crate::handle_rejections) or
/// [`seal_with`](crate::seal_with).
///
/// The first clause that applies wins, whatever the order of the rejections. A clause returns a
/// reply or a whole [`Route`], or `None` to leave the rejection to later clauses. If its route
/// rejects, the handler runs again on the new list; after 8 such rounds the request fails.
///
/// ```
/// use pathrail::prelude::*;
/// use pathrail::rejection::{MissingCookie, UnsupportedMethod};
///
/// let handler = RejectionHandler::new()
///     .handle(|cookie: &MissingCookie| (StatusCode::BAD_REQUEST, format!("no {}", cookie.name)))
///     .handle_all(|all: &[&UnsupportedMethod]| (StatusCode::METHOD_NOT_ALLOWED, format!("{} others", all.len())))
///     .handle_not_found(complete((StatusCode::NOT_FOUND, "not here")));
///
/// let route = handle_rejections(handler).to((path("a") & (put() | post())).complete("done"));
/// assert_eq!(testkit::get("/a").run(&route).text(), "2 others");
/// assert_eq!(testkit::get("/b").run(&route).text(), "not here");
/// ```
#[derive(Clone)]
#[must_use]
pub struct RejectionHandler {
    clauses: Vec<Clause>,
    /// Whether a clause may answer the empty list.
    takes_not_found: bool,
    /// What the clauses take and answer, for OpenAPI.
    pub(crate) catches: Vec<Catch>,
}

impl RejectionHandler {
    /// A handler without clauses, which takes nothing.
    #[doc(alias = "newBuilder")]
    #[allow(clippy::new_without_default, reason = "`default` would be mistaken for `standard`")]
    pub fn new() -> Self {
        Self { clauses: Vec::new(), takes_not_found: false, catches: Vec::new() }
    }

    /// The handler that a server falls back on. It answers every predefined rejection in plain text.
    ///
    /// On a list of only your own rejections it fails, unless one has a
    /// [`default_answer`](crate::Reject::default_answer).
    #[doc(alias = "default", alias = "defaultHandler")]
    pub fn standard() -> Self {
        Self::new().catching::<StatusError>(Caught::Rejections).with_not_found(true).clause(|rejections, implied| {
            match rejections.is_not_found() || default::deciding(rejections).is_some() {
                true => Verdict::Complete(rejections.answer(implied)),
                false => Verdict::Stop(rejections.unhandled().into()),
            }
        })
    }

    /// Like [`standard`](Self::standard), but `render` makes the body and the content type of each answer.
    ///
    /// The status and the headers, such as `Allow`, stay the standard ones. It takes every list: one that
    /// the standard handler fails on is logged, and rendered as a 500.
    ///
    /// ```
    /// use pathrail::prelude::*;
    ///
    /// let handler = RejectionHandler::standard_with(|error| Html(format!("<h1>{}</h1>", error.status())));
    /// let checked = testkit::get("/").run(&(handle_rejections(handler) & post()).complete("ok"));
    /// assert_eq!(checked.text(), "<h1>405 Method Not Allowed</h1>");
    /// assert_eq!((checked.status().as_u16(), checked.header("allow")), (405, Some("POST")));
    /// ```
    pub fn standard_with<R: Reply>(render: impl Fn(&StatusError) -> R + Send + Sync + 'static) -> Self {
        Self::new().catching::<R>(Caught::Rejections).with_not_found(true).clause(move |rejections, implied| {
            Verdict::Complete(rejections.rendered(implied, |error| (error.status(), render(&error)).into_response()))
        })
    }

    fn catching<R: Outcome>(mut self, what: Caught) -> Self {
        self.catches.push(Catch { what, offer: Offer::lazy(R::outcomes) });
        self
    }

    fn with_not_found(mut self, takes: bool) -> Self {
        self.takes_not_found |= takes;
        self
    }

    pub(crate) fn takes_not_found(&self) -> bool {
        self.takes_not_found
    }

    fn clause(mut self, clause: impl Fn(&Rejections, Implied) -> Verdict + Send + Sync + 'static) -> Self {
        self.clauses.push(Arc::new(clause));
        self
    }

    /// Adds a clause for the first rejection of type `T` that it does not decline.
    pub fn handle<T: RejectionKind, R: Outcome>(self, clause: impl Fn(&T) -> R + Send + Sync + 'static) -> Self {
        self.catching::<R>(Caught::SomeRejections).clause(move |rejections, _| {
            first_verdict(
                rejections
                    .iter()
                    .filter_map(|rejection| rejection.downcast_ref())
                    .map(|one| clause(one).into_verdict()),
            )
        })
    }

    /// Adds a clause for all the rejections of type `T`, if there is at least one.
    #[doc(alias = "handleAll")]
    pub fn handle_all<T: RejectionKind, R: Outcome>(self, clause: impl Fn(&[&T]) -> R + Send + Sync + 'static) -> Self {
        self.catching::<R>(Caught::SomeRejections).clause(move |rejections, _| {
            let all: Vec<&T> = rejections.iter().filter_map(|rejection| rejection.downcast_ref()).collect();
            if all.is_empty() { Verdict::Decline } else { clause(&all).into_verdict() }
        })
    }

    /// Adds a clause for the empty list.
    #[doc(alias = "handleNotFound", alias = "fallback")]
    pub fn handle_not_found(self, route: Route) -> Self {
        self.catching::<Route>(Caught::SomeRejections)
            .with_not_found(true)
            .clause(move |rejections, _| rejections.is_not_found().then(|| route.clone()).into_verdict())
    }

    /// Adds the clauses of `fallback` after this handler's.
    #[doc(alias = "withFallback")]
    pub fn with_fallback(mut self, fallback: Self) -> Self {
        self.clauses.extend(fallback.clauses);
        self.catches.extend(fallback.catches);
        self.with_not_found(fallback.takes_not_found)
    }

    /// Changes every response that the clauses so far make. To give the standard answers another
    /// format, [`standard_with`](Self::standard_with) is shorter.
    ///
    /// ```
    /// use pathrail::prelude::*;
    ///
    /// let loud = RejectionHandler::standard().map_rejection_response(|response| {
    ///     response.map(|body| body.as_text().unwrap_or_default().to_uppercase().into())
    /// });
    /// let text = testkit::get("/").run(&handle_rejections(loud).to(not_found())).text().to_owned();
    /// assert_eq!(text, "THE REQUESTED RESOURCE COULD NOT BE FOUND.");
    /// ```
    #[doc(alias = "mapRejectionResponse")]
    #[track_caller]
    pub fn map_rejection_response(self, map: impl Fn(Response) -> Response + Send + Sync + 'static) -> Self {
        let map = Arc::new(map);
        let for_routes = Arc::clone(&map);
        let mapping = Directive::from_response_map("map_rejection_response", move |response| for_routes(response));
        let catches = self.catches.iter().map(|&catch| Catch { offer: Offer::UNKNOWN, ..catch }).collect();
        Self { catches, ..Self::new() }.with_not_found(self.takes_not_found).clause(move |rejections, implied| {
            match self.verdict(rejections, implied) {
                Verdict::Complete(response) => Verdict::Complete(map(response)),
                Verdict::Stop(Error(Stop::Reply(response))) => Verdict::Complete(map(*response)),
                Verdict::Continue(node) => mapping.clone().to::<()>(Route::from_node(*node)).into_verdict(),
                other => other,
            }
        })
    }

    fn verdict(&self, rejections: &Rejections, implied: Implied) -> Verdict {
        first_verdict(self.clauses.iter().map(|clause| clause(rejections, implied)))
    }

    /// Handles the result of the inner route, or in later rounds that of a clause's route.
    pub(crate) fn after(&self, result: RouteResult, mut round: u8, implied: Implied) -> Next {
        let RouteResult::Rejected(mut rejections) = result else { return Next::Verdict(result.into()) };
        if round == 0 {
            rejections.resolve_in_place();
        }
        while round < MAX_ROUNDS {
            rejections = match self.verdict(&rejections, implied) {
                Verdict::Decline => return Next::Verdict(Verdict::Stop(rejections.into())),
                Verdict::Continue(node) => return Next::Round(node, round + 1),
                Verdict::Stop(error) => match error.into() {
                    RouteResult::Rejected(again) => again,
                    other => return Next::Verdict(other.into()),
                },
                complete => return Next::Verdict(complete),
            };
            round += 1;
        }
        let message = format!("a rejection handler rejected {MAX_ROUNDS} times in a row, last with {rejections:?}");
        Next::Verdict(Verdict::Stop(message.into()))
    }
}

/// The first verdict that does not decline.
pub(super) fn first_verdict(mut verdicts: impl Iterator<Item = Verdict>) -> Verdict {
    verdicts.find(|verdict| !matches!(verdict, Verdict::Decline)).unwrap_or(Verdict::Decline)
}

impl fmt::Debug for RejectionHandler {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("RejectionHandler").field("clauses", &self.clauses.len()).finish()
    }
}
