use crate::context::RequestContext;
use crate::message::Offer;
use crate::tree::{End, Ending, Leaf, Node, Origin, Run, Step, Verdict};
use pathrail_matcher::__private::Stack;
use pathrail_matcher::value::{Shared, Values};
use std::fmt;
use std::marker::PhantomData;
use std::sync::Arc;

/// Answers a request, rejects it, or fails. It is data, built once and cheap to clone.
///
/// `Outer` is what the directives around it must have extracted. A whole service is a plain `Route`.
///
/// ```
/// use pathrail::prelude::*;
///
/// fn org_routes() -> Route<(Text,)> {
///     concat([
///         path_end().handle(|org: &str| format!("about {org}")),
///         path("teams" / int()).handle(|org: &str, team: i32| format!("team {team} of {org}")),
///     ])
/// }
///
/// let route: Route = path_prefix("orgs" / segment()).to(org_routes());
/// assert_eq!(testkit::get("/orgs/acme/teams/3").run(&route).text(), "team 3 of acme");
/// ```
#[must_use = "a route does nothing until it is served"]
pub struct Route<Outer = ()> {
    pub(crate) node: Node,
    outer: PhantomData<fn(Outer)>,
}

impl<Outer> Route<Outer> {
    pub(crate) fn from_node(node: Node) -> Self {
        Self { node, outer: PhantomData }
    }

    fn from_leaf(leaf: Arc<Leaf>) -> Self {
        Self::from_node(Node { ops: Vec::new(), end: End::Leaf(leaf) })
    }

    /// A leaf that reads the stack by itself, and calls a user's code.
    #[track_caller]
    pub(crate) fn from_run(name: &'static str, ending: Ending, offer: Offer, run: impl Run + 'static) -> Self {
        Self::from_leaf(Arc::new(Leaf { origin: Origin::here(name), ending, offer, is_handler: true, run }))
    }

    /// A leaf that takes no values, and whose verdict is fixed.
    #[track_caller]
    pub(crate) fn from_fn(
        name: &'static str,
        ending: Ending,
        offer: Offer,
        verdict: impl Fn() -> Verdict + Send + Sync + 'static,
    ) -> Self {
        struct Fixed<F>(F);
        impl<F: Fn() -> Verdict + Send + Sync> Run for Fixed<F> {
            fn run<'r>(&'r self, _: &RequestContext<'r>, _: &mut Stack<'r>) -> Step<'r, Verdict> {
                Step::Ready(self.0())
            }
        }
        let run = Fixed(verdict);
        Self::from_leaf(Arc::new(Leaf { origin: Origin::here(name), ending, offer, is_handler: false, run }))
    }

    pub(crate) fn from_handler(handler: HandlerLeaf) -> Self {
        Self::from_leaf(handler.0)
    }
}

/// A handler whose type is erased, so that the code which builds on it is not compiled once for each.
#[allow(missing_debug_implementations, reason = "it is not exported")]
pub struct HandlerLeaf(pub(super) Arc<Leaf>);

impl<Outer: Shared> Route<Outer> {
    pub(crate) fn from_branches(branches: Vec<Node>) -> Self {
        Self::from_node(Node::concat(branches, (!Outer::is_copied()).then_some(Outer::share)))
    }

    /// Tries `self`, and `next` if that rejects: [`concat`](crate::concat) of two, and Akka's `~`.
    ///
    /// ```
    /// use pathrail::prelude::*;
    ///
    /// let route = path("a").complete("A").or(complete("anything else"));
    /// assert_eq!(testkit::get("/b").run(&route).text(), "anything else");
    /// ```
    pub fn or(self, next: Self) -> Self {
        Self::from_branches(vec![self.node, next.node])
    }
}

impl Route {
    /// Lets a route that needs no values stand where there are some.
    ///
    /// ```
    /// use pathrail::prelude::*;
    ///
    /// let health: Route = path("health").handle(|| "ok");
    /// let route = path_prefix(segment()).to(health.ignore_values());
    /// assert_eq!(testkit::get("/any/health").run(&route).text(), "ok");
    /// ```
    pub fn ignore_values<Outer: Values>(self) -> Route<Outer> {
        Route::from_node(self.node)
    }
}

impl<Outer> Clone for Route<Outer> {
    fn clone(&self) -> Self {
        Self::from_node(self.node.clone())
    }
}

impl<Outer> fmt::Debug for Route<Outer> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Route(")?;
        self.node.ops.iter().try_for_each(|op| write!(f, "{} -> ", op.origin.name))?;
        match &self.node.end {
            End::Leaf(leaf) => write!(f, "{})", leaf.origin.name),
            End::Concat(concat) => write!(f, "concat of {})", concat.branches.len()),
        }
    }
}
