//! Builds a tree with the public API. All user code in it writes what it sees to one log.

use super::paths::{Capture, Path};
use super::scope::{Extractor, Scope, Show, Tag};
use super::tree::{Clause, Effect, Extraction, Inner, Reason, Recovery, Step, Test, Tree};
use pathrail::http::{HeaderValue, Method, StatusCode};
use pathrail::prelude::*;
use pathrail::rejection::{AuthorizationFailed, MissingCookie, UnsupportedMethod};
use pathrail::value::Join;
use pathrail::{Error, InnerRoute};
use std::future::poll_fn;
use std::mem::{discriminant, replace, take};
use std::pin::Pin;
use std::sync::{Arc, Mutex};
use std::task::Poll;
use std::time::Duration;

/// A handler's body, given its arguments as text.
pub type Leaf = Arc<dyn Fn(&[String]) -> Result<String, Error> + Send + Sync>;

#[derive(Clone, Default)]
pub struct Builder(Arc<Mutex<Vec<String>>>);

#[derive(Debug, PartialEq)]
struct Own(u8);

impl Reject for Own {}

/// Waits once.
pub async fn pause() {
    let mut waited = false;
    poll_fn(|task| {
        task.waker().wake_by_ref();
        if replace(&mut waited, true) { Poll::Ready(()) } else { Poll::Pending }
    })
    .await;
}

impl Builder {
    /// The side effects since the last call, in order.
    pub fn take_log(&self) -> Vec<String> {
        take(&mut self.0.lock().unwrap())
    }

    fn log(&self, id: usize, seen: impl std::fmt::Display) {
        self.0.lock().unwrap().push(format!("{id}: {seen}"));
    }

    pub fn route<S: Scope>(&self, tree: &Tree) -> Route<S> {
        match tree {
            Tree::Complete(id) => complete(id.to_string()),
            &Tree::Handle { id, waits, effect } => S::handler(self.leaf(id, effect), waits),
            Tree::Reject(reasons) => reject(reasons.iter().map(|reason| reason.rejection()).collect::<Rejections>()),
            Tree::PerRequest { id, fresh, inner } => self.per_request(*id, *fresh, inner).ignore_values(),
            Tree::Concat(branches) => concat(branches.iter().map(|branch| self.route(branch)).collect::<Vec<_>>()),
            Tree::Guarded(step, inner) => self.step(step).to::<S>(self.route(inner)),
            Tree::Extracting(extraction, inner) => S::extend(self, self.extractor(extraction), inner),
            Tree::IgnoreTrailingSlash(inner) => ignore_trailing_slash(self.route(inner)),
            &Tree::FormatErrors(id, ref inner) => {
                self.route(inner).format_errors(move |error| format!("{id}: {error}"))
            }
            Tree::Layer(id, inner) => self.layered(*id, self.route(inner)),
            Tree::Seal(clauses, inner) if clauses.is_empty() => seal(self.route(inner)),
            Tree::Seal(clauses, inner) => seal_with(self.handler(clauses), ExceptionHandler::new(), self.route(inner)),
        }
    }

    #[cfg(feature = "layer")]
    fn layered<S>(&self, id: usize, route: Route<S>) -> Route<S> {
        let this = self.clone();
        let stamp = move |response: &Response| {
            this.log(id, response.status());
            Some(HeaderValue::from(id))
        };
        route.layer(tower_http::set_header::SetResponseHeaderLayer::appending("layered".parse().unwrap(), stamp))
    }

    #[cfg(not(feature = "layer"))]
    fn layered<S>(&self, _: usize, route: Route<S>) -> Route<S> {
        route
    }

    fn leaf(&self, id: usize, effect: Effect) -> Leaf {
        let this = self.clone();
        Arc::new(move |values| {
            let text = values.join(", ");
            this.log(id, &text);
            effect.apply(id).map(|()| format!("{id}: {text}"))
        })
    }

    fn per_request(&self, id: usize, fresh: bool, tree: &Tree) -> Route {
        let (this, built, tree) = (self.clone(), self.route::<()>(tree), tree.clone());
        handle(move || {
            this.log(id, "builds a route");
            if fresh { this.route::<()>(&tree) } else { built.clone() }
        })
    }

    fn steps(&self, steps: &[Step]) -> Directive {
        steps.iter().map(|step| self.step(step)).reduce(|all, next| all & next).unwrap_or(raw_path_prefix(neutral()))
    }

    fn step(&self, step: &Step) -> Directive {
        let this = self.clone();
        match step {
            Step::Path(path) => path.directive(neutral()),
            Step::PathEnd => path_end(),
            Step::PathEndOrSingleSlash => path_end_or_single_slash(),
            Step::Method(name) => method(name.parse().unwrap()),
            &Step::Filter { id, waits, effect } => self.filter(id, waits, effect),
            Step::Or(first, second) => self.steps(first) | self.steps(second),
            Step::Optional(steps) => self.steps(steps).optional(),
            &Step::Cancel(reason) => cancel_rejections(move |rejection: &Rejection| reason.is_kind_of(rejection)),
            Step::RedirectToSlash => redirect_to_trailing_slash_if_missing(StatusCode::FOUND),
            &Step::OnResponse(id) => on_response(move |cx, _| this.log(id, cx.show())),
            &Step::MapResponse(id) => map_response(move |mut response| {
                this.log(id, response.status());
                response.headers_mut().append("mapped", HeaderValue::from(id));
                response
            }),
            Step::MapResult(id, recovery) => {
                let recover = self.recovery(*id, recovery);
                map_route_result(move |result| recover(result))
            }
            Step::Around { id, waits, inner, then } => self.around(*id, *waits, *inner, then),
            Step::HandleRejections(clauses) => handle_rejections(self.handler(clauses)),
            Step::HandleExceptions(id, tree) => {
                let (id, route) = (*id, self.route::<()>(tree));
                handle_exceptions(ExceptionHandler::new().handle_any(move |failure| {
                    this.log(id, failure);
                    route.clone()
                }))
            }
            &Step::AnswerExceptions { id, applies } => {
                handle_exceptions(ExceptionHandler::new().handle_any(move |failure| {
                    this.log(id, failure);
                    applies.then(|| (StatusCode::CONFLICT, id.to_string()))
                }))
            }
            Step::Commit => pass().commit(),
            &Step::Host(name) => host(name),
            &Step::SizeLimit(bytes) => with_size_limit(bytes),
            &Step::Timeout(seconds) => {
                seconds.map(Duration::from_secs).map_or_else(without_request_timeout, with_request_timeout)
            }
            &Step::Test(Test::Header(name)) => header(name).ignore_values(),
            &Step::Test(Test::OptionalHeader(name)) => header(name).optional().ignore_values(),
            &Step::Test(Test::Scheme(name)) => scheme(name),
            &Step::Test(Test::ParameterEquals(value)) => parameter_equals("n", value),
            &Step::SetPath(path) => map_request_context(move |cx| cx.with_unmatched_path(path)),
            &Step::SetMethod(name) => map_request_context(move |cx| {
                let mut head = cx.head().clone();
                head.method = name.parse().unwrap();
                cx.with_head(head)
            }),
        }
    }

    fn filter(&self, id: usize, waits: bool, effect: Effect) -> Directive {
        let leaf = self.leaf(id, effect);
        if !waits {
            return extract_request_context().require(move |cx: RequestContext<'_>| leaf(&[cx.show()]).map(drop));
        }
        extract_request_context().require(async move |cx: RequestContext<'_>| {
            pause().await;
            leaf(&[cx.show()]).map(drop)
        })
    }

    fn around(&self, id: usize, waits: bool, use_of_inner: Inner, then: &Recovery) -> Directive {
        let (this, recover) = (self.clone(), self.recovery(id, then));
        around(async move |cx: RequestContext<'_>, mut inner: InnerRoute<'_>| {
            this.log(id, cx.show());
            if waits {
                pause().await;
            }
            let result = match use_of_inner {
                Inner::Await => Poll::Ready(inner.await),
                Inner::Skip => Poll::Pending,
                Inner::Abandon => poll_fn(|task| Poll::Ready(Pin::new(&mut inner).poll(task))).await,
            };
            recover(if let Poll::Ready(result) = result { result } else { RouteResult::Rejected(Own(2).into()) })
        })
    }

    /// A function of a result that logs it, and may put a route in its place.
    fn recovery(
        &self,
        id: usize,
        recovery: &Recovery,
    ) -> Arc<dyn Fn(RouteResult) -> Result<Route, Error> + Send + Sync> {
        let (this, resolves) = (self.clone(), matches!(recovery, Recovery::Resolve));
        let route = if let Recovery::Route(tree) = recovery { Some(self.route::<()>(tree)) } else { None };
        Arc::new(move |result| {
            this.log(id, format_args!("{result:?}"));
            let error = match result {
                RouteResult::Complete(response) => return Err(Error::reply(response)),
                RouteResult::Rejected(rejections) if resolves => rejections.resolve().into(),
                RouteResult::Rejected(rejections) => rejections.into(),
                RouteResult::Failed(failure) => failure.into(),
            };
            route.clone().ok_or(error)
        })
    }

    fn handler(&self, clauses: &[Clause]) -> RejectionHandler {
        clauses.iter().fold(RejectionHandler::new(), |handler, clause| {
            let this = self.clone();
            match clause {
                &Clause::First(id, reason, ref tree) => {
                    let route = self.route::<()>(tree);
                    handler.handle(move |rejection: &Rejection| {
                        this.log(id, format_args!("{rejection:?}"));
                        reason.is_kind_of(rejection).then(|| route.clone())
                    })
                }
                &Clause::All(id, ref tree) => {
                    let route = self.route::<()>(tree);
                    handler.handle_all(move |all: &[&Rejection]| {
                        this.log(id, format_args!("{all:?}"));
                        route.clone()
                    })
                }
                Clause::NotFound(tree) => handler.handle_not_found(self.route(tree)),
                Clause::Standard => handler.with_fallback(RejectionHandler::standard()),
            }
        })
    }

    fn extractor(&self, extraction: &Extraction) -> Extractor {
        let this = self.clone();
        match extraction {
            Extraction::Path(path, capture) => captured(path, None, *capture),
            Extraction::EitherPath(first, second, capture) => captured(first, Some(second), *capture),
            Extraction::WithDefault(path) => Extractor::Number(path.directive(int()).with_default(-1)),
            Extraction::OptionalText(path) => {
                Extractor::Tag(path.directive(segment()).optional().map(|text: Option<&str>| Tag(format!("{text:?}"))))
            }
            Extraction::Provided(id) => Extractor::Tag(provide(Tag(id.to_string()))),
            &Extraction::Header(name) => Extractor::Text(header(name)),
            Extraction::Parameter => Extractor::Number(parameter_as("n").with_default(-1)),
            Extraction::Timeout => {
                Extractor::Tag(extract_request_timeout().map(|timeout: Option<Duration>| Tag(format!("{timeout:?}"))))
            }
            Extraction::Context => Extractor::Context(extract_request_context()),
            &Extraction::User { id, waits: false } => Extractor::Tag(extract(move |cx| {
                this.log(id, cx.show());
                Tag(id.to_string())
            })),
            &Extraction::User { id, waits: true } => {
                Extractor::Tag(extract_unmatched_path().try_map(async move |rest: UriPath<'_>| {
                    pause().await;
                    this.log(id, rest);
                    Ok::<_, Error>(Tag(rest.to_string()))
                }))
            }
        }
    }
}

fn captured(first: &Path, second: Option<&Path>, capture: Capture) -> Extractor {
    fn either<V: Join<(), Output = V>>(first: &Path, second: Option<&Path>, matcher: Matcher<V>) -> Directive<V>
    where
        (): Join<V, Output = V>,
    {
        second
            .into_iter()
            .fold(first.directive(matcher.clone()), |first, second| first | second.directive(matcher.clone()))
    }
    let text = |matcher| Extractor::Text(either(first, second, matcher));
    let number = |matcher| Extractor::Number(either(first, second, matcher));
    let tag = |matcher| Extractor::Tag(either(first, second, matcher));
    match capture {
        Capture::Segment => text(segment()),
        Capture::Suffixed => text(segment_with_suffix(".json")),
        Capture::Remaining => text(remaining()),
        Capture::Int => number(int()),
        Capture::Keys => number(one_of([("v1", 1), ("v10", 10)])),
        Capture::Mapped => tag(segment().map(Tag)),
        Capture::Filtered => tag(segment().filter_map(|text: String| (text != "b").then_some(Tag(text)))),
        Capture::Segments => tag(segment().repeat(0..=2, slash()).map(|texts: Vec<&str>| Tag(texts.join("+")))),
        Capture::Template => Extractor::Texts(either(first, second, template("{x}/{y}").unwrap())),
    }
}

impl Effect {
    fn apply(self, id: usize) -> Result<(), Error> {
        Err(match self {
            Self::Pass => return Ok(()),
            Self::NotFound => Error::not_found(),
            Self::Reject(reason) => Error::reject(reason.rejection()),
            Self::Fail => format!("failure {id}").into(),
            Self::Reply => Error::reply((StatusCode::ACCEPTED, format!("early {id}"))),
        })
    }
}

impl Reason {
    fn rejection(self) -> Rejection {
        match self {
            Self::Method => UnsupportedMethod::new(Method::PUT).into(),
            Self::Cookie(name) => MissingCookie::new(name).into(),
            Self::Authorization => AuthorizationFailed::new().into(),
            Self::Own(number) => Own(number).into(),
        }
    }

    fn is_kind_of(self, rejection: &Rejection) -> bool {
        discriminant(rejection) == discriminant(&self.rejection())
    }
}
