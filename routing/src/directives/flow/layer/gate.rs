//! The paths for which a route may do anything at all.

use crate::dsl::Directive;
use crate::tree::{Action, Effect, End, Node, Shapes};
use pathrail_matcher::__private::Shape;
use std::sync::Arc;

/// A directive that misses wherever `route` would miss without a trace.
#[track_caller]
pub(super) fn before(route: &Node) -> Directive {
    let (mut shapes, mut pending) = (Vec::new(), vec![(route, Shape::default())]);
    while let Some((node, mut shape)) = pending.pop() {
        let is_silent = |effect| !matches!(effect, Effect::Probes | Effect::Observable);
        let (silent, rest) = node.ops.split_at(node.ops.iter().take_while(|op| is_silent(op.effect())).count());
        for op in silent {
            if let Action::Path(path) = &op.action {
                shape.parts.extend_from_slice(&path.shape.parts);
            }
        }
        match (rest.first().map(|op| &op.action), &node.end) {
            (Some(Action::Gate(inner)), _) => {
                shapes.extend(inner.all.iter().map(|more| Shape { parts: [&shape.parts[..], &more.parts].concat() }));
            }
            (None, End::Concat(concat)) => pending.extend(concat.branches.iter().map(|branch| (branch, shape.clone()))),
            _ => shapes.push(shape),
        }
    }
    if shapes.iter().any(|shape| shape.parts.is_empty()) {
        return Directive::from_ops(Vec::new());
    }
    Directive::from_action("layer", Action::Gate(Arc::new(Shapes::new(shapes))))
}
