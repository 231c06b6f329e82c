//! The endpoint that a refused request was meant for.

use crate::context::{MethodSet, RequestContext};
use crate::tree::{Action, End, Node, Shapes, Stage, stages};
use pathrail_matcher::__private::Shape;

/// The endpoints of a route that plain path directives lead to.
pub(super) struct Endpoints {
    shapes: Shapes,
    methods: Vec<Option<MethodSet>>,
}

impl Endpoints {
    pub(super) fn of(route: &Node) -> Self {
        let (mut found, mut pending) = (Vec::new(), vec![(route, Shape::default(), None)]);
        'nodes: while let Some((node, mut shape, mut methods)) = pending.pop() {
            for (stage, ops) in stages(&node.ops) {
                match (stage, &ops[0].action) {
                    (Stage::Op(_), Action::Path(path)) if path.advances() => {
                        shape.parts.extend_from_slice(&path.shape.parts)
                    }
                    (Stage::Op(_), Action::Method(set)) => methods = Some(set.clone()),
                    _ if ops.iter().any(|op| matches!(&op.action, Action::Path(path) if path.consumes)) => {
                        continue 'nodes;
                    }
                    _ => {}
                }
            }
            match &node.end {
                End::Concat(concat) => {
                    pending.extend(concat.branches.iter().rev().map(|branch| (branch, shape.clone(), methods.clone())));
                }
                End::Leaf(_) => found.extend((!shape.parts.is_empty()).then_some((shape, methods))),
            }
        }
        let (shapes, methods) = found.into_iter().unzip();
        Self { shapes: Shapes::new(shapes), methods }
    }

    /// The template of the first that takes `path` and the request's method, or else only the path.
    pub(super) fn template(&self, path: &str, cx: RequestContext<'_>) -> Option<String> {
        let is_other = |&at: &usize| self.methods[at].as_ref().is_some_and(|set| !set.admits(cx.class, cx.method()));
        self.shapes.matching(path).min_by_key(is_other).map(|at| self.shapes.all[at].to_string())
    }
}
