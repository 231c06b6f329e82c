//! The nodes of a route, and what running a leaf gives.

use super::op::{Op, Origin};
use crate::context::RequestContext;
use crate::message::{BoxFuture, Offer, Response};
use crate::result::{Error, RouteResult};
use pathrail_matcher::__private::{Reader, Stack};
use std::any::Any;
use std::sync::atomic::AtomicBool;
use std::sync::{Arc, OnceLock};

/// A result now, or a future of it.
#[allow(missing_debug_implementations, reason = "it is not exported")]
pub enum Step<'r, T> {
    Ready(T),
    Pending(BoxFuture<'r, T>),
}

/// What a handler decided.
#[allow(missing_debug_implementations, reason = "it is not exported")]
// A tag of its own keeps the response in one piece. A copy that starts inside it stalls the processor.
#[repr(u64)]
pub enum Verdict {
    Complete(Response),
    Stop(Error),
    /// A handler clause does not apply. From a leaf it is the empty rejection.
    Decline,
    /// A route built for this request.
    Continue(Box<Node>),
}

impl From<RouteResult> for Verdict {
    fn from(result: RouteResult) -> Self {
        match result {
            RouteResult::Complete(response) => Self::Complete(response),
            RouteResult::Rejected(rejections) => Self::Stop(rejections.into()),
            RouteResult::Failed(failure) => Self::Stop(failure.into()),
        }
    }
}

/// What is known about a leaf without running it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Ending {
    /// It completes or fails.
    Answers,
    /// It may also reject.
    MayReject,
    /// It may go on with a route built for the request.
    Opaque,
    /// It hands the request to a tower service, if the path so far has ended with a segment.
    Mounted,
    /// It always rejects.
    Rejects,
}

pub(crate) trait Run: Send + Sync {
    fn run<'r>(&'r self, cx: &RequestContext<'r>, stack: &mut Stack<'r>) -> Step<'r, Verdict>;
}

pub(crate) struct Leaf<R: ?Sized = dyn Run> {
    pub(crate) origin: Origin,
    pub(crate) ending: Ending,
    #[cfg_attr(not(feature = "openapi"), allow(dead_code))]
    pub(crate) offer: Offer,
    /// Whether it runs a user's code, which an explanation must not.
    pub(crate) is_handler: bool,
    pub(crate) run: R,
}

/// Makes the values in scope safe to give to several branches.
pub(crate) type Share = fn(&mut Reader<'_, '_>) -> Option<()>;

pub(crate) struct Concat {
    pub(crate) branches: Vec<Node>,
    pub(crate) share: Option<Share>,
    /// What the compiler has made of this choice. It lives here so that all copies of a route share it.
    pub(crate) compiled: OnceLock<Box<dyn Any + Send + Sync>>,
    /// Whether a request has come here while it was not compiled.
    pub(crate) visited: AtomicBool,
}

#[derive(Clone)]
pub(crate) enum End {
    Leaf(Arc<Leaf>),
    Concat(Arc<Concat>),
}

#[derive(Clone)]
#[allow(missing_debug_implementations, reason = "it is not exported")]
pub struct Node {
    pub(crate) ops: Vec<Op>,
    pub(crate) end: End,
}

impl Node {
    /// A choice of `nodes`. Those that are bare choices are opened up, so folding adds no depth.
    pub(crate) fn concat(mut nodes: Vec<Self>, share: Option<Share>) -> Self {
        if nodes.iter().any(|node| node.ops.is_empty() && matches!(node.end, End::Concat(_))) {
            nodes = nodes.into_iter().fold(Vec::new(), Self::add_to);
        }
        let concat = Concat { branches: nodes, share, compiled: OnceLock::new(), visited: AtomicBool::new(false) };
        Self { ops: Vec::new(), end: End::Concat(Arc::new(concat)) }
    }

    fn add_to(mut branches: Vec<Self>, node: Self) -> Vec<Self> {
        match node {
            Self { ops, end: End::Concat(concat) } if ops.is_empty() => match Arc::try_unwrap(concat) {
                Ok(owned) if branches.is_empty() => branches = owned.branches,
                Ok(owned) => branches.extend(owned.branches),
                Err(shared) => branches.extend_from_slice(&shared.branches),
            },
            node => branches.push(node),
        }
        branches
    }
}
