//! Paths that a mounted service may read otherwise than the route in front of it.
//!
//! To a route, `//private/x` and `/private%2Fx` do not lie under `/private`. A file server decodes a path and merges
//! its slashes, so it would serve what an earlier branch was meant to guard.

use super::node::{End, Node};
use super::op::{Action, Op, Stage, stages};
use super::path::Direction;
use pathrail_matcher::__private::Stack;
use percent_encoding::percent_decode_str;
use std::sync::Arc;

/// A path as it was sent, and as a lenient service reads it.
pub(crate) struct Disguise<'p> {
    sent: &'p str,
    plain: String,
}

/// What is left of both paths at one place of a route. The sent one may have missed already.
type Rests<'p> = (Option<&'p str>, &'p str);

impl<'p> Disguise<'p> {
    /// Gives `None` if the path has only one reading.
    pub(crate) fn of(sent: &'p str) -> Option<Self> {
        let bytes = sent.as_bytes();
        let is_odd = |(&a, &b): (&u8, &u8)| (a == b'/') & (b == b'/') | (a == b'%') | (a == b'\\') | (b == b'\\');
        if !bytes.iter().zip(bytes.get(1..)?).fold(false, |any, pair| any | is_odd(pair)) {
            return None;
        }
        let split = ["%2F", "%2f", "%5C", "%5c", "\\"].iter().fold(sent.to_owned(), |path, it| path.replace(it, "/"));
        let mut segments = Vec::new();
        for segment in split.split('/') {
            match &*percent_decode_str(segment).collect::<Vec<u8>>() {
                b"" | b"." => {}
                b".." => drop(segments.pop()),
                _ => segments.push(segment),
            }
        }
        let mut plain: String = segments.iter().flat_map(|segment| ["/", segment]).collect();
        plain.extend(split.ends_with('/').then_some('/'));
        let plain = if split.starts_with('/') { plain } else { plain.trim_start_matches('/').to_owned() };
        (plain != sent).then_some(Self { sent, plain })
    }

    /// Whether a branch of `root` in front of the op `until` takes the plain path, but not the one that was sent.
    pub(crate) fn evades(&self, root: &Node, until: &Arc<()>) -> bool {
        let mut pending = vec![(root, vec![(Some(self.sent), self.plain.as_str())])];
        while let Some((node, outer)) = pending.pop() {
            let mut evaded = false;
            let rests = follow(&node.ops, outer, &mut evaded);
            let is_goal = |op: &Op| matches!(&op.action, Action::Undisguised(own) if Arc::ptr_eq(own, until));
            if node.ops.iter().any(is_goal) && rests.iter().any(|(sent, _)| sent.is_some()) {
                return evaded;
            }
            match &node.end {
                _ if evaded => return true,
                End::Leaf(_) if has_parted(&rests) => return true,
                End::Concat(concat) if !rests.is_empty() => {
                    pending.extend(concat.branches.iter().rev().map(|branch| (branch, rests.clone())));
                }
                _ => {}
            }
        }
        false
    }
}

fn has_parted(rests: &[Rests<'_>]) -> bool {
    let is_between_segments = |rest: &str| rest.is_empty() || rest.starts_with('/');
    // A prefix takes the start of `private%2Fx` too, but what is behind it sees no whole segment.
    let has_missed = |sent: &str, plain| is_between_segments(plain) && !is_between_segments(sent);
    !rests.is_empty() && rests.iter().all(|&(sent, plain)| sent.is_none_or(|sent| has_missed(sent, plain)))
}

/// The ways in which the plain path passes `ops`. It has `evaded` an op that may answer if it alone gets there.
fn follow<'p>(ops: &[Op], mut rests: Vec<Rests<'p>>, evaded: &mut bool) -> Vec<Rests<'p>> {
    for (stage, _) in stages(ops) {
        match stage {
            Stage::Op(Op { action: Action::Path(path), .. }) if path.direction == Direction::Forward => {
                let step = |rest: &'p str| {
                    path.shape.apply(rest, &mut Stack::default()).map(|after| if path.consumes { after } else { rest })
                };
                rests =
                    rests.into_iter().filter_map(|(sent, plain)| Some((sent.and_then(step), step(plain)?))).collect();
            }
            Stage::Op(op) => *evaded |= op.effect() == super::Effect::Observable && has_parted(&rests),
            Stage::Choice { first, second, .. } => {
                let taken = follow(first, rests.clone(), evaded);
                let is_decided = first.iter().all(|op| !matches!(op.action, Action::Method(_) | Action::Host(_)));
                rests = if is_decided && has_parted(&taken) {
                    taken
                } else {
                    [taken, follow(second, rests, evaded)].concat()
                };
                rests.sort_unstable();
                rests.dedup();
            }
        }
    }
    rests
}
