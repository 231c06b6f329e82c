//! A route as the list of its ways from the root to a leaf.

use crate::context::MethodSet;
use crate::tree::{Action, End, Leaf, Need, Node, Op};
use http::Method;
use std::{iter, ptr};

/// A leaf, and all the ops in front of it.
#[derive(Clone)]
pub(super) struct Branch<'t> {
    pub(super) ops: Vec<&'t Op>,
    pub(super) leaf: &'t Leaf,
}

impl<'t> Branch<'t> {
    /// The branches of `root`, in the order in which they are tried.
    pub(super) fn all(root: &'t Node) -> Vec<Self> {
        let (mut branches, mut ops, mut pending) = (Vec::new(), Vec::new(), vec![(root, 0)]);
        while let Some((node, outer)) = pending.pop() {
            ops.truncate(outer);
            ops.extend(&node.ops);
            match &node.end {
                End::Leaf(leaf) => branches.push(Self { ops: ops.clone(), leaf }),
                End::Concat(concat) => pending.extend(concat.branches.iter().rev().map(|inner| (inner, ops.len()))),
            }
        }
        branches
    }

    /// How many ops lie in front of the choice at which the two branches part.
    pub(super) fn shared_with(&self, other: &Self) -> usize {
        iter::zip(&self.ops, &other.ops).take_while(|(a, b)| ptr::eq(**a, **b)).count()
    }
}

/// Whether any of `ops` looks at the path or the method.
pub(super) fn routes(ops: &[&Op]) -> bool {
    ops.iter().any(|op| matches!(op.action, Action::Path(_) | Action::Method(_)))
}

/// Whether the path or the method behind `op` may be anything, whatever they were in front of it.
pub(super) fn rewrites(op: &Op) -> bool {
    matches!(op.need.as_deref(), Some(Need::Rewrite))
        || matches!(&op.action, Action::Path(path) if path.consumes && !path.advances())
}

/// Whether the methods are GET and HEAD. A service may let one request pass as both.
pub(super) fn are_get_and_head(a: &Method, b: &Method) -> bool {
    matches!((a, b), (&Method::GET, &Method::HEAD) | (&Method::HEAD, &Method::GET))
}

/// The methods that are left of `outer`, or of all if there is none, behind the directive for `inner`.
pub(super) fn narrow(outer: Option<&Method>, inner: &MethodSet) -> Vec<Method> {
    match outer {
        None => {
            let is_first = |&(position, method): &(usize, &Method)| !inner.methods[..position].contains(method);
            inner.methods.iter().enumerate().filter(is_first).map(|(_, method)| method.clone()).collect()
        }
        Some(outer) if inner.methods.contains(outer) => vec![outer.clone()],
        Some(outer) if inner.methods.iter().any(|method| are_get_and_head(outer, method)) => vec![Method::HEAD],
        Some(_) => Vec::new(),
    }
}
