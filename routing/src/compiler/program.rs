//! A whole route, and each choice in it, in compiled form.

use super::block::Block;
use super::fold::{fold_wraps, fuse};
use super::hosts::Hosts;
use crate::tree::{Concat, Effect, End, Node};
use std::sync::atomic::Ordering;

/// What a choice between branches compiles to.
#[expect(clippy::large_enum_variant, reason = "it is boxed as a whole, and nearly always a block")]
pub(crate) enum Compiled {
    Block(Block),
    Hosts(Hosts),
}

/// Gives the node to start from, and compiles every choice that can be reached from it.
pub(crate) fn compile(root: &Node) -> Node {
    let start = entrance(root);
    let mut pending = vec![&start.end];
    while let Some(end) = pending.pop() {
        if let End::Concat(concat) = end
            && Compiled::built(concat).is_none()
        {
            match Compiled::build(concat) {
                Some(Compiled::Block(block)) => pending.extend(block.rows.iter().map(|row| &row.end)),
                Some(Compiled::Hosts(hosts)) => pending.extend(hosts.nodes().map(|node| &node.end)),
                None => {}
            }
        }
    }
    start
}

/// A node that no index leads to. A prefix in front of its choice joins the index of that choice, if it can.
pub(super) fn entrance(node: &Node) -> Node {
    let ops = fuse(&node.ops);
    let joins = ops.iter().any(|op| op.effect() == Effect::Advances)
        && ops.iter().all(|op| op.effect() <= Effect::Wraps)
        && matches!(&node.end, End::Concat(concat) if concat.share.is_none());
    if joins { Node::concat(vec![node.clone()], None) } else { Node { ops: fold_wraps(ops), end: node.end.clone() } }
}

impl Compiled {
    /// The compiled form, if it has been made.
    #[inline]
    fn built(concat: &Concat) -> Option<&Self> {
        concat.compiled.get()?.downcast_ref()
    }

    /// The block, if that is the form that has been made.
    pub(crate) fn block(concat: &Concat) -> Option<&Block> {
        if let Self::Block(block) = Self::built(concat)? { Some(block) } else { None }
    }

    /// The compiled form. A route built for one request is not worth one, so it is made on the second visit.
    #[inline]
    pub(crate) fn of(concat: &Concat) -> Option<&Self> {
        Self::built(concat).or_else(|| Self::if_visited(concat))
    }

    #[inline(never)]
    fn if_visited(concat: &Concat) -> Option<&Self> {
        concat.visited.swap(true, Ordering::Relaxed).then(|| Self::build(concat)).flatten()
    }

    fn build(concat: &Concat) -> Option<&Self> {
        let compile = || Hosts::of(concat).map_or_else(|| Self::Block(Block::new(concat)), Self::Hosts);
        concat.compiled.get_or_init(|| Box::new(compile())).downcast_ref()
    }
}
