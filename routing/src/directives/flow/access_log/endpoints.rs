//! The endpoint that a refused request was meant for.

use crate::context::{MethodSet, RequestContext};
use crate::tree::{Action, End, Node, Shapes, Stage, stages};
use pathrail_matcher::__private::Shape;

/// The endpoints of a route that plain path directives lead to, and the ends of its committed branches.
pub(super) struct Endpoints {
    shapes: Shapes,
    marks: Vec<Mark>,
}

#[derive(Clone, Default)]
struct Mark {
    methods: Option<MethodSet>,
    /// Whether it stands behind the endpoints of a committed branch, and no request that it takes goes further.
    is_barrier: bool,
}

impl Endpoints {
    pub(super) fn of(route: &Node) -> Self {
        let (mut found, mut pending) = (Vec::new(), vec![(Some(route), Shape::default(), Mark::default())]);
        'nodes: while let Some((node, mut shape, mut mark)) = pending.pop() {
            let Some(node) = node else {
                found.push((shape, mark));
                continue;
            };
            for (stage, ops) in stages(&node.ops) {
                match (stage, &ops[0].action) {
                    (Stage::Op(_), Action::Path(path)) if path.advances() => {
                        shape.parts.extend_from_slice(&path.shape.parts)
                    }
                    (Stage::Op(_), Action::Method(set)) => mark.methods = Some(set.clone()),
                    (Stage::Op(_), Action::Commit) => {
                        pending.push((None, shape.clone(), Mark { is_barrier: true, ..mark.clone() }))
                    }
                    _ if ops.iter().any(|op| matches!(&op.action, Action::Path(path) if path.consumes)) => {
                        continue 'nodes;
                    }
                    _ => {}
                }
            }
            match &node.end {
                End::Concat(concat) => {
                    pending
                        .extend(concat.branches.iter().rev().map(|branch| (Some(branch), shape.clone(), mark.clone())));
                }
                End::Leaf(_) => found.extend((!shape.parts.is_empty()).then_some((shape, mark))),
            }
        }
        let (shapes, marks) = found.into_iter().unzip();
        Self { shapes: Shapes::new(shapes), marks }
    }

    /// The template of the first that takes `path` and the request's method, or else only the path.
    pub(super) fn template(&self, path: &str, cx: RequestContext<'_>) -> Option<String> {
        let is_other =
            |&at: &usize| self.marks[at].methods.as_ref().is_some_and(|set| !set.admits(cx.class, cx.method()));
        let reached = self.shapes.matching(path).take_while(|at| !self.marks[*at].is_barrier || is_other(at));
        let endpoint = reached.filter(|&at| !self.marks[at].is_barrier).min_by_key(is_other)?;
        Some(self.shapes.all[endpoint].to_string())
    }
}
