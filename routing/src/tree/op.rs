//! The steps that directives are made of.

use super::need::{Need, Note};
use super::node::{Step, Verdict};
use super::path::PathOp;
use super::shapes::Shapes;
use super::wrap::Wrap;
use crate::context::{MethodSet, RequestContext};
use crate::message::BoxFuture;
use crate::rejection::Cancel;
use crate::result::{Error, RouteResult};
use pathrail_matcher::__private::Stack;
use std::borrow::Borrow;
use std::panic::Location;
use std::sync::Arc;
use std::task::{Context, Poll};

/// Which function of the API made something, and where the user called it.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Origin {
    pub(crate) name: &'static str,
    pub(crate) location: &'static Location<'static>,
}

impl Origin {
    #[track_caller]
    pub(crate) fn here(name: &'static str) -> Self {
        Self { name, location: Location::caller() }
    }
}

#[derive(Clone)]
pub(crate) struct Op {
    pub(crate) action: Action,
    pub(crate) origin: Origin,
    pub(crate) need: Option<Arc<Need>>,
}

/// May push values and change the context for the inner route, or stop.
pub(crate) type Filter = dyn for<'r> Fn(&mut RequestContext<'r>, &mut Stack<'r>) -> Result<(), Error> + Send + Sync;

/// Pushes values, which may borrow from the route itself.
pub(crate) trait Push: Send + Sync {
    fn push<'r>(&'r self, cx: &RequestContext<'r>, stack: &mut Stack<'r>);
}

/// A [`Filter`] that is run again until it is ready.
pub(crate) type Polling =
    dyn for<'r> Fn(&RequestContext<'r>, &mut Stack<'r>, &mut Context<'_>) -> Poll<Result<(), Error>> + Send + Sync;

/// A [`Filter`] that may give a future.
pub(crate) trait WaitingFilter: Send + Sync {
    fn apply<'a, 'r>(&'a self, cx: &'a mut RequestContext<'r>, stack: &'a mut Stack<'r>)
    -> Step<'a, Result<(), Error>>;
}

/// The inner route of an [`Around`], which has not started.
pub(crate) trait Inner: Send {
    fn run(&mut self) -> BoxFuture<'_, RouteResult>;

    /// Runs it, perhaps not for the first time, for a request with this head, and with this body if one is given.
    #[cfg(feature = "layer")]
    fn run_for(&mut self, head: http::request::Parts, body: Option<crate::message::Body>)
    -> BoxFuture<'_, RouteResult>;
}

/// Decides whether and when its inner route runs.
pub(crate) trait Around: Send + Sync {
    fn run<'a>(&'a self, cx: RequestContext<'a>, inner: &'a mut dyn Inner) -> BoxFuture<'a, Verdict>;
}

/// Runs the filters. If they find something absent, it supplies a value in the place of theirs.
pub(crate) struct Optional {
    pub(crate) filters: Box<[Arc<Filter>]>,
    pub(crate) absent: Arc<dyn Push>,
    /// Whether the filters are all tests.
    pub(crate) is_pure: bool,
}

impl Optional {
    /// Gives the rejection that it has forgiven, if any.
    #[inline]
    pub(crate) fn apply<'r>(
        &'r self,
        cx: &mut RequestContext<'r>,
        stack: &mut Stack<'r>,
    ) -> Result<Option<Error>, Error> {
        let (before, height) = (*cx, stack.height());
        match self.filters.iter().try_for_each(|filter| filter(cx, stack)) {
            Err(error) if error.is_absence() => {
                *cx = before;
                stack.truncate(height);
                self.absent.push(cx, stack);
                Ok(Some(error))
            }
            other => other.map(|()| None),
        }
    }
}

#[derive(Clone)]
pub(crate) enum Action {
    Path(Arc<PathOp>),
    Method(MethodSet),
    /// Passes requests for one of these hosts, and misses with the empty rejection.
    Host(Arc<[Box<str>]>),
    /// Pushes values. It never stops, changes nothing, runs no user code, and reads at most the request's head.
    Value(Arc<dyn Push>),
    /// Like a value, but it may reject. Two that are `told_by_need` are the same if their names and needs are.
    Test {
        test: Arc<Filter>,
        told_by_need: bool,
    },
    Filter(Arc<Filter>),
    /// What the compiler makes of a forgiving choice between filters and a value.
    Optional(Arc<Optional>),
    Polling(Arc<Polling>),
    WaitingFilter(Arc<dyn WaitingFilter>),
    Wrap(Arc<Wrap>),
    Around(Arc<dyn Around>),
    Cancel(Cancel),
    /// Starts a choice. The first arm is the next `first` ops, of which the last is a [`Action::Chosen`].
    /// If it rejects before that, the second arm runs. A forgiving choice goes on only if something was
    /// absent, and forgets that rejection.
    Choice {
        first: usize,
        forgiving: bool,
    },
    /// Ends the first arm of a choice, and skips the `second` ops of the other.
    Chosen {
        second: usize,
    },
    /// Runs the inner route again, with the trailing slash flipped, if it finds nothing.
    FlipSlash,
    /// Misses if the path is a [disguise](super::Disguise) of one that an earlier branch takes. The `Arc` tells copies of one op.
    Undisguised(Arc<()>),
    /// Misses unless the unmatched path starts with one of these. It stands in front of what does nothing for others.
    #[cfg_attr(not(feature = "layer"), expect(dead_code))]
    Gate(Arc<Shapes>),
    /// Forgets the rejections so far, and all the other branches that are left to try.
    Commit,
    /// Does nothing, and the compiler drops it. It never stands inside a choice.
    Note(Arc<Note>),
}

impl Action {
    /// Whether it chooses between this branch and others, by the path, the method or the host.
    pub(crate) fn is_condition(&self) -> bool {
        matches!(self, Self::Path(_) | Self::Method(_) | Self::Host(_) | Self::Gate(_) | Self::Choice { .. })
    }
}

/// One op, or one whole choice between directives.
pub(crate) enum Stage<'o, T> {
    Op(&'o T),
    Choice { first: &'o [T], second: &'o [T], forgiving: bool },
}

/// The stages of `ops`, each with the ops that it is made of.
pub(crate) fn stages<T: Borrow<Op>>(mut ops: &[T]) -> impl Iterator<Item = (Stage<'_, T>, &[T])> {
    std::iter::from_fn(move || {
        let (stage, length) = match ops.first()?.borrow().action {
            Action::Choice { first, forgiving } => {
                let Action::Chosen { second } = ops[first].borrow().action else { return None };
                let end = first + 1 + second;
                (Stage::Choice { first: &ops[1..first], second: &ops[first + 1..end], forgiving }, end)
            }
            _ => (Stage::Op(&ops[0]), 1),
        };
        Some((stage, ops.split_off(..length)?))
    })
}
