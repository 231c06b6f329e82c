//! The steps that directives are made of.

use super::need::{Need, Note};
use super::node::{Node, Step, Verdict};
use super::path::PathOp;
use crate::context::{MethodSet, RequestContext};
use crate::message::BoxFuture;
use crate::rejection::Cancel;
use crate::result::{Error, RouteResult};
use pathrail_matcher::__private::Stack;
use std::panic::Location;
use std::sync::Arc;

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

/// A [`Filter`] that may have to wait.
pub(crate) type WaitingFilter =
    dyn for<'a, 'r> Fn(&'a mut RequestContext<'r>, &'a mut Stack<'r>) -> Step<'a, Result<(), Error>> + Send + Sync;

/// Sees the inner route's result. The number counts the recovery routes that it has run already.
pub(crate) type After = dyn Fn(RequestContext<'_>, RouteResult, u8) -> Next + Send + Sync;

/// Gets the inner route as a future that has not started.
pub(crate) type Around =
    dyn for<'a> Fn(RequestContext<'a>, BoxFuture<'a, RouteResult>) -> BoxFuture<'a, Verdict> + Send + Sync;

/// What an [`After`] wants done.
pub(crate) enum Next {
    /// Hand this outwards, or run this route in the inner route's place.
    Verdict(Verdict),
    /// Run this route in the inner route's place, and show me its result too, with this count.
    Round(Node, u8),
}

#[derive(Clone)]
pub(crate) enum Action {
    Path(Arc<PathOp>),
    Method(Arc<MethodSet>),
    Filter(Arc<Filter>),
    /// A filter that only pushes values: it never stops, changes nothing, and runs no user code.
    /// The index may skip it, or run it more than once.
    Value(Arc<dyn Push>),
    WaitingFilter(Arc<WaitingFilter>),
    After(Arc<After>),
    /// An [`After`] that leaves all but responses alone, so the index may move it behind path directives.
    OnResponse(Arc<After>),
    Around(Arc<Around>),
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
    /// Does nothing, and flattening drops it. It never stands inside a choice.
    Note(Arc<Note>),
}
