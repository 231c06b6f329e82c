//! What surrounds an inner route: settings for it, and code that sees how it ends.

use super::node::{Node, Verdict};
use super::op::Origin;
use crate::context::{RequestContext, Timeout};
use crate::message::Response;
use crate::result::RouteResult;
use std::sync::Arc;

/// Changes or reads a response.
pub(crate) type Change = dyn Fn(RequestContext<'_>, &mut Response) + Send + Sync;

/// Sees the inner route's result. The number counts the recovery routes that it has run already.
pub(crate) type After = dyn Fn(RequestContext<'_>, RouteResult, u8) -> Next + Send + Sync;

/// Makes the response for a request that is out of time.
pub(crate) type LateAnswer = Arc<dyn Fn(RequestContext<'_>) -> Response + Send + Sync>;

/// What an [`After`] wants done.
pub(crate) enum Next {
    /// Hand this outwards, or run this route in the inner route's place.
    Verdict(Verdict),
    /// Run this route in the inner route's place, and show me its result too, with this count.
    Round(Box<Node>, u8),
}

/// The results that an [`After`] is shown. All others pass it by.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sight {
    /// Failures, and replies that could not be made. If it `resumes`, it may reject or go on with a route.
    Failures { resumes: bool },
    /// Rejections, which it resolves before it looks at them. It passes the empty list on, unless it `takes_not_found`.
    Rejections { takes_not_found: bool },
    /// Those, and failures.
    Unanswered,
    /// Every result, and rejections as they are.
    All,
}

#[derive(Clone)]
pub(crate) enum Watch {
    /// Sees the inner route's response.
    Response(Arc<Change>),
    /// Sees that, or else the answer that is given in its place: to its rejections, a failure, a timeout or a panic.
    Answer(Arc<Change>),
    Result(Arc<After>, Sight),
}

#[derive(Clone)]
pub(crate) struct Watcher {
    pub(crate) watch: Watch,
    pub(crate) origin: Origin,
    /// What its wrap has set in front of it.
    pub(crate) settings: Settings,
}

/// What is set for an inner route. Whatever is `None` stays as it is.
#[derive(Clone, Default)]
pub(crate) struct Settings {
    pub(crate) size_limit: Option<u64>,
    pub(crate) timeout: Option<Timeout>,
    pub(crate) late_answer: Option<LateAnswer>,
}

impl Settings {
    fn then(&self, inner: &Self) -> Self {
        Self {
            size_limit: inner.size_limit.or(self.size_limit),
            timeout: inner.timeout.or(self.timeout),
            late_answer: inner.late_answer.as_ref().or(self.late_answer.as_ref()).cloned(),
        }
    }
}

/// Settings and watchers. A directive makes a wrap of one, and the compiler folds neighbours into one wrap.
#[derive(Clone, Default)]
pub(crate) struct Wrap {
    pub(crate) settings: Settings,
    /// The outermost comes first.
    pub(crate) watchers: Vec<Watcher>,
    /// Whether an ordinary response has to come back here.
    pub(crate) sees_responses: bool,
    /// Whether a watcher sees rejections before they are resolved.
    pub(crate) sees_raw_rejections: bool,
}

impl Wrap {
    pub(crate) fn watching(watch: Watch, origin: Origin) -> Self {
        let sees_all = matches!(watch, Watch::Result(_, Sight::All));
        Self {
            settings: Settings::default(),
            sees_responses: sees_all || !matches!(watch, Watch::Result(..)),
            sees_raw_rejections: sees_all,
            watchers: vec![Watcher { watch, origin, settings: Settings::default() }],
        }
    }

    /// Takes in a wrap that stands directly inside this one.
    pub(crate) fn append(&mut self, inner: &Self) {
        let within = |one: &Watcher| Watcher { settings: self.settings.then(&one.settings), ..one.clone() };
        self.watchers.extend(inner.watchers.iter().map(within));
        self.settings = self.settings.then(&inner.settings);
        self.sees_responses |= inner.sees_responses;
        self.sees_raw_rejections |= inner.sees_raw_rejections;
    }
}
