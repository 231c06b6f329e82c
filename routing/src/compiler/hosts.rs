//! A choice between hosts, as a map.

use super::fold::fuse;
use super::program::entrance;
use crate::context::RequestContext;
use crate::tree::{Action, Concat, Effect, Node, Origin};
use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};
use std::sync::Arc;

/// Fewer branches than this are quicker to test one by one.
pub(super) const FEWEST: usize = 3;

/// For each host, the branches that are for it.
pub(crate) struct Hosts {
    nodes: HashMap<Box<[u8]>, Node, BuildHasherDefault<Words>>,
    /// The first of the directives.
    pub(crate) origin: Origin,
}

/// The hosts to which a branch is confined, and the rest of it.
pub(super) struct Confined {
    names: Arc<[Box<str>]>,
    origin: Origin,
    rest: Node,
}

impl Confined {
    /// Gives `None` unless `branch` does nothing at all for any other host.
    pub(super) fn of(branch: &Node) -> Option<Self> {
        branch.ops.iter().find(|op| op.effect() == Effect::Selects)?;
        let mut ops = fuse(&branch.ops);
        let is_silent =
            |effect| matches!(effect, Effect::Advances | Effect::Supplies | Effect::Wraps | Effect::IgnoresMisses);
        let op = ops.remove(ops.iter().position(|op| !is_silent(op.effect()))?);
        let Action::Host(names) = op.action else { return None };
        Some(Self { names, origin: op.origin, rest: Node { ops, end: branch.end.clone() } })
    }
}

impl Hosts {
    /// Gives `None` unless each branch is confined to some hosts.
    pub(super) fn of(concat: &Concat) -> Option<Self> {
        let confined: Vec<Confined> = concat.branches.iter().map(Confined::of).collect::<Option<_>>()?;
        let origin = confined.first().filter(|_| confined.len() >= FEWEST)?.origin;
        let mut by_host = HashMap::<&str, Vec<usize>>::new();
        for (number, name) in confined.iter().enumerate().flat_map(|(n, one)| one.names.iter().map(move |it| (n, it))) {
            let numbers = by_host.entry(name).or_default();
            numbers.extend((numbers.last() != Some(&number)).then_some(number));
        }
        let node = |numbers: Vec<usize>| match numbers[..] {
            [only] => entrance(&confined[only].rest),
            _ => Node::concat(numbers.iter().map(|&number| confined[number].rest.clone()).collect(), concat.share),
        };
        let nodes = by_host.into_iter().map(|(name, numbers)| (name.as_bytes().into(), node(numbers))).collect();
        Some(Self { nodes, origin })
    }

    #[inline]
    pub(crate) fn find(&self, cx: &RequestContext<'_>) -> Option<&Node> {
        cx.find_host(|host| self.nodes.get(host))
    }

    pub(super) fn nodes(&self) -> impl Iterator<Item = &Node> {
        self.nodes.values()
    }
}

/// Hashes eight bytes at a time. Clients cannot add keys, so they cannot make them collide.
#[derive(Default)]
struct Words(u64);

impl Hasher for Words {
    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        let (words, rest) = bytes.as_chunks();
        let last = rest.iter().fold(0, |word, &byte| word << 8 | u64::from(byte));
        for word in words.iter().map(|&word| u64::from_le_bytes(word)).chain([last]) {
            let wide = u128::from(self.0 ^ word) * 0x9e37_79b9_7f4a_7c15;
            self.0 = (wide >> 64) as u64 ^ wide as u64;
        }
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.0
    }
}
