//! Records a run of the machine.

use crate::compiler::Compiled;
use crate::context::{MethodClass, RequestContext};
use crate::engine::{Event, Observer};
use crate::message::Response;
use crate::rejection::Rejections;
use crate::result::{Error, RouteResult, Stop};
use crate::tree::{Action, Concat, Ending, Leaf, Op, Origin, Verdict};
use http::{Method, StatusCode};
use std::mem::discriminant;
use std::ops::Range;
use std::ptr;
use std::sync::Arc;

/// What path and method directives saw at one place.
#[derive(Clone)]
pub(super) struct Seen {
    pub(super) template: Option<Arc<str>>,
    pub(super) unmatched: Arc<str>,
    pub(super) host: Option<Box<str>>,
    pub(super) method: Method,
    pub(super) class: MethodClass,
}

pub(super) enum Step {
    /// A path or method directive did not pass.
    Missed(Seen, Origin, Action),
    /// The index passed over these rows.
    Skipped(Seen, Arc<Concat>, Range<usize>),
    /// Another directive or a leaf did something, perhaps with the rejections of its inner route.
    Did { template: Option<Arc<str>>, origin: Origin, deed: Deed, given: Option<Box<Rejections>> },
    /// A forgiving choice forgot the step before.
    Forgiven,
    /// The inner route runs again for this path.
    Flipped(Arc<str>),
}

#[derive(Clone)]
pub(super) enum Deed {
    Answered(StatusCode),
    Rejected(Rejections),
    Failed(String),
    /// It went on with a route built for the request.
    Continued,
    /// A handler was kept from running.
    WouldRun(Ending),
}

impl Deed {
    fn of(verdict: &Verdict) -> Self {
        match verdict {
            Verdict::Complete(response) => Self::Answered(response.status()),
            Verdict::Stop(Error(Stop::Reply(response))) => Self::Answered(response.status()),
            Verdict::Decline | Verdict::Stop(Error(Stop::NotFound)) => Self::Rejected(Rejections::new()),
            Verdict::Stop(Error(Stop::Rejection(rejection))) => Self::Rejected(rejection.clone().into()),
            Verdict::Stop(Error(Stop::Rejections(rejections))) => Self::Rejected((**rejections).clone()),
            Verdict::Stop(Error(Stop::Failure(failure))) => Self::Failed(failure.to_string()),
            Verdict::Continue(_) => Self::Continued,
        }
    }

    /// Whether a directive that ends so after its inner route has ended as `inner` has only passed that on.
    fn passes_on(&self, inner: &Self) -> bool {
        match (self, inner) {
            (Self::Answered(status), Self::Answered(inner)) => status == inner,
            (Self::Continued, _) => false,
            _ => discriminant(self) == discriminant(inner),
        }
    }
}

/// Whom the next verdict comes from.
enum Actor {
    Condition(Seen, Origin, Action),
    Code(Origin),
    /// A directive whose inner route has ended, with these rejections if it rejected.
    Wrapper(Origin, Option<Box<Rejections>>),
}

/// An observer that keeps the steps of a run.
pub(crate) struct Tracer<const INDEXED: bool> {
    pub(super) steps: Vec<Step>,
    runs_handlers: bool,
    actor: Option<Actor>,
    last_deed: Option<Deed>,
    unmatched: Arc<str>,
    choices: Vec<Arc<Concat>>,
}

impl<const INDEXED: bool> Tracer<INDEXED> {
    pub(crate) fn watching() -> Self {
        let (steps, choices) = (Vec::new(), Vec::new());
        Self { steps, runs_handlers: true, actor: None, last_deed: None, unmatched: Arc::default(), choices }
    }

    /// A tracer that gives an empty response in the place of each handler's.
    pub(crate) fn without_handlers() -> Self {
        Self { runs_handlers: false, ..Self::watching() }
    }

    fn seen(&mut self, cx: &RequestContext<'_>) -> Seen {
        if *self.unmatched != *cx.unmatched {
            self.unmatched = cx.unmatched.into();
        }
        let (template, unmatched) = (cx.template().cloned(), Arc::clone(&self.unmatched));
        Seen {
            template,
            unmatched,
            host: cx.normal_host().map(Into::into),
            method: cx.method().clone(),
            class: cx.class,
        }
    }

    /// Records that a rejection handler has gone on with a route of its own, which gives no verdict.
    fn leave_wrapper(&mut self, cx: &RequestContext<'_>) {
        if let Some(Actor::Wrapper(..)) = self.actor {
            self.record(Deed::Continued, cx);
        }
    }

    fn record(&mut self, deed: Deed, cx: &RequestContext<'_>) {
        let inner = self.last_deed.replace(deed.clone());
        let did = |origin, deed, given| Step::Did { template: cx.template().cloned(), origin, deed, given };
        self.steps.push(match self.actor.take() {
            Some(Actor::Condition(seen, origin, action)) => Step::Missed(seen, origin, action),
            Some(Actor::Code(origin)) => did(origin, deed, None),
            Some(Actor::Wrapper(..)) if inner.is_some_and(|inner| deed.passes_on(&inner)) => return,
            Some(Actor::Wrapper(origin, given)) => did(origin, deed, given),
            None => return,
        });
    }
}

impl<const INDEXED: bool> Observer for Tracer<INDEXED> {
    const USES_INDEX: bool = INDEXED;
    const SEES_SKIPS: bool = true;

    fn op(&mut self, op: &Op, cx: &RequestContext<'_>) {
        self.leave_wrapper(cx);
        self.actor = Some(match &op.action {
            Action::Path(_) | Action::Method(_) => Actor::Condition(self.seen(cx), op.origin, op.action.clone()),
            _ => Actor::Code(op.origin),
        });
        if let Action::Around(_) = op.action {
            self.last_deed = None;
        }
    }

    fn last_origin(&self) -> Option<Origin> {
        if let Some(Actor::Code(origin)) = self.actor { Some(origin) } else { None }
    }

    fn leaf(&mut self, leaf: &Leaf, cx: &RequestContext<'_>) -> Option<Verdict> {
        self.leave_wrapper(cx);
        self.actor = Some(Actor::Code(leaf.origin));
        (leaf.is_handler && !self.runs_handlers).then(|| {
            self.record(Deed::WouldRun(leaf.ending), cx);
            let mut response = Response::default();
            response.extensions_mut().insert(crate::message::StandIn);
            if leaf.ending == Ending::Rejects { Verdict::Decline } else { Verdict::Complete(response) }
        })
    }

    fn event(&mut self, event: Event<'_>, cx: &RequestContext<'_>) {
        match event {
            Event::Choice(concat) => {
                self.leave_wrapper(cx);
                self.actor = None;
                self.choices.push(Arc::clone(concat));
            }
            Event::Skipped(block, rows) => {
                let owns = |concat: &&Arc<Concat>| Compiled::block(concat).is_some_and(|own| ptr::eq(own, block));
                if let Some(concat) = self.choices.iter().rfind(owns).cloned() {
                    let seen = self.seen(cx);
                    self.steps.push(Step::Skipped(seen, concat, rows));
                }
            }
            Event::Verdict(verdict) => self.record(Deed::of(verdict), cx),
            Event::NoHost(origin) => self.actor = Some(Actor::Code(origin)),
            Event::BackAt(origin, inner) => {
                let given =
                    if let Some(RouteResult::Rejected(given)) = inner { Some(given.clone().into()) } else { None };
                self.actor = Some(Actor::Wrapper(origin, given));
            }
            Event::Forgiven => self.steps.push(Step::Forgiven),
            Event::Flipped => self.steps.push(Step::Flipped(cx.unmatched.into())),
        }
    }
}
