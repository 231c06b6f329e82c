//! Makes one op of several.

use crate::tree::{Action, Effect, Filter, Op, Optional, Stage, stages};
use std::sync::Arc;

/// Drops the ops that do nothing, and replaces each choice between directives that needs no frame by one op.
pub(super) fn fuse(ops: &[Op]) -> Vec<Op> {
    let mut fused = Vec::with_capacity(ops.len());
    for (stage, ops) in stages(ops) {
        match stage {
            Stage::Op(op) => fused.extend((op.effect() != Effect::None).then(|| op.clone())),
            Stage::Choice { first, second, forgiving } => match choice(&fuse(first), &fuse(second), forgiving) {
                Some(op) => fused.push(op),
                None => fused.extend_from_slice(ops),
            },
        }
    }
    fused
}

fn choice(first: &[Op], second: &[Op], forgiving: bool) -> Option<Op> {
    let action = match (first, second) {
        ([Op { action: Action::Host(a), .. }], [Op { action: Action::Host(b), .. }]) if !forgiving => {
            Action::Host([&**a, b].concat().into())
        }
        (_, [Op { action: Action::Value(_), .. }]) if forgiving => optional(first, &second[0])?,
        _ => return None,
    };
    Some(Op { action, ..first.first()?.clone() })
}

/// Runs `present`, or else supplies `absent`, if `present` is only tests and filters.
fn optional(present: &[Op], absent: &Op) -> Option<Action> {
    let filter = |op: &Op| match &op.action {
        Action::Test { test: filter, .. } | Action::Filter(filter) => Some(Arc::clone(filter)),
        _ => None,
    };
    let filters: Box<[Arc<Filter>]> = present.iter().map(filter).collect::<Option<_>>()?;
    let Action::Value(absent) = &absent.action else { return None };
    let is_pure = present.iter().all(|op| op.effect() < Effect::Observable);
    Some(Action::Optional(Arc::new(Optional { filters, absent: Arc::clone(absent), is_pure })))
}

/// Folds each run of wraps into one.
pub(super) fn fold_wraps(ops: Vec<Op>) -> Vec<Op> {
    let (mut folded, mut follows_wrap) = (Vec::<Op>::with_capacity(ops.len()), false);
    for (stage, ops) in stages(&ops) {
        let inner = if let Stage::Op(Op { action: Action::Wrap(wrap), .. }) = stage { Some(wrap) } else { None };
        match (folded.last_mut().map(|op| &mut op.action), inner) {
            (Some(Action::Wrap(outer)), Some(inner)) if follows_wrap => Arc::make_mut(outer).append(inner),
            _ => folded.extend_from_slice(ops),
        }
        follows_wrap = inner.is_some();
    }
    folded
}
