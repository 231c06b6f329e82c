//! Finds, among many paths, the few that may cover a given one.

use super::case::Atom;
use std::collections::{BTreeSet, HashMap, VecDeque};

/// How many values one node keeps. Forgetting the oldest keeps the time linear, and can only lose a finding.
const KEPT: usize = 32;

/// Values by path, with an edge for each segment.
pub(super) struct Trie<T>(Vec<Node<T>>);

struct Node<T> {
    values: VecDeque<T>,
    exact: HashMap<String, usize>,
    /// The edges for segments of which only a start is known, which may be empty.
    starts: HashMap<String, usize>,
    start_lengths: BTreeSet<usize>,
}

impl<T> Default for Node<T> {
    fn default() -> Self {
        Self { values: VecDeque::new(), exact: HashMap::new(), starts: HashMap::new(), start_lengths: BTreeSet::new() }
    }
}

impl<T> Default for Trie<T> {
    fn default() -> Self {
        Self(vec![Node::default()])
    }
}

impl<T: Copy + Ord> Trie<T> {
    pub(super) fn insert(&mut self, path: &[Atom<'_>], value: T) {
        let mut at = 0;
        for (text, is_exact) in segments(path) {
            let fresh = self.0.len();
            let node = &mut self.0[at];
            node.start_lengths.extend((!is_exact).then_some(text.len()));
            at = *(if is_exact { &mut node.exact } else { &mut node.starts }).entry(text).or_insert(fresh);
            if at == fresh {
                self.0.push(Node::default());
            }
        }
        let values = &mut self.0[at].values;
        if values.back() != Some(&value) {
            values.push_back(value);
        }
        if values.len() > KEPT {
            values.pop_front();
        }
    }

    /// The values, in order, whose paths agree with `path` or with a start of it.
    pub(super) fn candidates(&self, path: &[Atom<'_>]) -> Vec<T> {
        let (mut found, mut level) = (Vec::new(), vec![0]);
        for (text, is_exact) in segments(path) {
            let mut next = Vec::new();
            for node in level.iter().map(|&at| &self.0[at]) {
                next.extend(node.exact.get(&text).filter(|_| is_exact));
                next.extend(node.start_lengths.range(..=text.len()).filter_map(|&n| node.starts.get(text.get(..n)?)));
            }
            found.extend(next.iter().flat_map(|&at: &usize| &self.0[at].values));
            level = next;
        }
        found.sort_unstable();
        found.dedup();
        found
    }
}

/// The literal start of each segment up to the first unknown place, and whether that is all of the segment.
fn segments(path: &[Atom<'_>]) -> Vec<(String, bool)> {
    let (mut segments, mut text, mut is_exact) = (Vec::new(), String::new(), true);
    for atom in path {
        match atom {
            Atom::Char(c) => text.extend(is_exact.then_some(c)),
            Atom::Text(_) => is_exact = false,
            Atom::Boundary => {}
            Atom::Slash => segments.push((std::mem::take(&mut text), std::mem::replace(&mut is_exact, true))),
            Atom::Any | Atom::End => {
                segments.push((text, is_exact && matches!(atom, Atom::End)));
                break;
            }
        }
    }
    segments
}
