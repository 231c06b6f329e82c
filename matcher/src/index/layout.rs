//! Gives the automaton's states their slots.

use super::key::{self, EXACT_BELOW, Key};
use super::tables::{Details, Found, Index, Run, Slot, Spill, State, Stem, text_at};
use alloc::collections::BTreeMap;
use alloc::vec;
use alloc::vec::Vec;
use core::mem;
use core::ops::Range;

/// The slots that states may have beyond eight for each literal. They buy freedom from collisions.
const SPARE_SLOTS: usize = 1 << 17;
/// The most literals for which a table without collisions is sought.
const MAX_PERFECT: usize = 256;
/// The fewest pieces for which a run is quicker than single steps, unless one of them is long.
const MIN_RUN: usize = 4;

/// A state before it has slots.
pub(super) struct Node<'p> {
    /// How many pieces have been read.
    pub(super) depth: usize,
    /// Where the builder keeps the patterns that fit them.
    pub(super) alive: Range<usize>,
    pub(super) literals: Vec<(&'p str, usize)>,
    pub(super) prefixes: Vec<(&'p str, usize)>,
    pub(super) otherwise: usize,
    /// Whether the budget ran out here, so that every live pattern stays a candidate.
    pub(super) gave_up: bool,
}

impl Node<'_> {
    /// The one literal that a path must have here, where it leads, if no escape can hide in it.
    fn only_literal(&self, nodes: &[Self]) -> Option<(&str, usize)> {
        let [(text, target)] = self.literals[..] else { return None };
        let is_alone = self.prefixes.is_empty() && nodes[self.otherwise].alive.is_empty();
        (is_alone && !text.contains(['%', '/'])).then_some((text, target))
    }

    fn is_final(&self, nodes: &[Self]) -> bool {
        self.literals.is_empty() && nodes[self.otherwise].alive.is_empty()
    }
}

/// Lays out `nodes`, each with its candidates. The first is the start.
pub(super) fn lay_out(
    nodes: &[Node<'_>],
    candidates: impl Fn(&Node<'_>) -> Vec<u32>,
    mut label: impl FnMut(&[u32]) -> u32,
) -> Index {
    let mut index = Index::default();
    let mut states = vec![State::default(); nodes.len()];
    let (order, runs) = (depth_first(nodes), runs(nodes));
    let (mut sizes, mut spare) = (Vec::with_capacity(nodes.len()), SPARE_SLOTS);
    for &id in &order {
        let node = &nodes[id];
        let (state, size) = choose_hash(node, &mut spare);
        let reads_text = node.literals.iter().any(|(text, _)| !text.is_empty());
        let base = index.owners.len();
        index.owners.resize(base + size, index.details.len() as u32);
        let candidates = candidates(node);
        let label = match &candidates[..] {
            _ if node.gave_up => Found::UNKNOWN,
            [] => Found::NONE,
            candidates => label(candidates),
        };
        index.add_details(node, candidates);
        states[id] =
            state.placed(base, label).with(State::READS_TEXT, reads_text).with(State::HAS_RUN, runs.contains_key(&id));
        sizes.push(size);
    }
    index.slots.reserve_exact(index.owners.len());
    index.literals.resize(index.owners.len(), 0..0);
    for (position, (&id, size)) in order.iter().zip(sizes).enumerate() {
        index.add_edges(&nodes[id], &states[id], size, &states);
        index.details[position].run = runs.get(&id).map(|(pieces, target)| Run::new(pieces, states[*target]));
    }
    index.start = states[0];
    index.rooted = index.step(index.start, b"");
    let (mut pieces, mut id) = (Vec::new(), 0);
    while pieces.len() < Stem::MOST_PIECES
        && let Some((text, target)) =
            nodes[id].only_literal(nodes).filter(|&(_, target)| !nodes[target].is_final(nodes))
    {
        pieces.push(text);
        id = target;
    }
    index.stem = matches!(pieces[..], ["", _, _, ..]).then(|| Stem::new(Run::new(&pieces, states[id]))).flatten();
    index
}

/// An order in which a path's states lie close together. Final states, whose slots a match never
/// reads, come last.
fn depth_first(nodes: &[Node<'_>]) -> Vec<usize> {
    let (mut order, mut pending, mut seen) = (Vec::with_capacity(nodes.len()), vec![0], vec![false; nodes.len()]);
    while let Some(id) = pending.pop() {
        if !mem::replace(&mut seen[id], true) {
            order.push(id);
            pending.extend(nodes[id].prefixes.iter().chain(&nodes[id].literals).map(|&(_, target)| target));
            pending.push(nodes[id].otherwise);
        }
    }
    order.sort_by_key(|&id| nodes[id].is_final(nodes));
    order
}

/// For each state that starts a run, its pieces and the state after them. No two runs share a state.
fn runs<'n>(nodes: &'n [Node<'_>]) -> BTreeMap<usize, (Vec<&'n str>, usize)> {
    let (mut runs, mut used) = (BTreeMap::new(), vec![false; nodes.len()]);
    for start in 1..nodes.len() {
        let (mut pieces, mut id) = (Vec::new(), start);
        while !mem::replace(&mut used[id], true)
            && let Some((text, target)) = nodes[id].only_literal(nodes)
            && !nodes[target].is_final(nodes)
        {
            pieces.push(text);
            id = target;
        }
        if pieces.len() >= MIN_RUN || pieces.iter().any(|piece| piece.len() >= EXACT_BELOW) {
            runs.insert(start, (pieces, id));
        }
    }
    runs
}

/// Finds a small table, and a factor, for which no two keys collide. If that table would be too
/// sparse, it settles for few collisions. Gives the table's size too.
fn choose_hash(node: &Node<'_>, spare: &mut usize) -> (State, usize) {
    let mut keys: Vec<Key> = node.literals.iter().map(|(text, _)| Key::of(text.as_bytes())).collect();
    keys.sort_unstable_by_key(|key| key.folded());
    keys.dedup_by_key(|key| key.folded());
    if keys.len() <= 1 {
        return (State::default(), 1);
    }
    let least = keys.len().next_power_of_two().ilog2();
    let state = |bits: u32, attempt: u32| State::new(key::mix(attempt.into(), bits.into()) | 1, bits);
    let collisions = |state: &State, seen_in: &mut [u32], attempt: u32, limit: usize| {
        keys.iter().filter(|&&key| mem::replace(&mut seen_in[state.slot(key)], attempt) == attempt).take(limit).count()
    };
    for bits in (least..=least + 5).filter(|_| keys.len() <= MAX_PERFECT) {
        let Some(left) = spare.checked_sub((1usize << bits).saturating_sub(8 * keys.len())) else { break };
        let mut seen_in = vec![u32::MAX; 1 << bits];
        if let Some(attempt) =
            (0..128).find(|&attempt| collisions(&state(bits, attempt), &mut seen_in, attempt, 1) == 0)
        {
            *spare = left;
            return (state(bits, attempt), 1 << bits);
        }
    }
    let bits = least + 2;
    let mut seen_in = vec![u32::MAX; 1 << bits];
    let best = (0..16).min_by_key(|&attempt| collisions(&state(bits, attempt), &mut seen_in, attempt, usize::MAX));
    (state(bits, best.unwrap_or(0)), 1 << bits)
}

impl Index {
    fn add_edges(&mut self, node: &Node<'_>, state: &State, size: usize, states: &[State]) {
        let miss = states[node.otherwise].with(State::IN_DOUBT, !node.prefixes.is_empty());
        self.slots.resize(self.slots.len() + size, Slot { key: Key::VACANT, hit: miss, miss });
        let from = state.base();
        for &(text, target) in &node.literals {
            let (key, span) = (Key::of(text.as_bytes()), self.add_text(text));
            let slot = &mut self.slots[state.slot(key)];
            if slot.key == Key::VACANT {
                (slot.key, slot.hit) = (key, states[target].with(State::IN_DOUBT, text.len() >= EXACT_BELOW));
                self.literals[state.slot(key)] = span;
            } else {
                slot.miss = miss.with(State::IN_DOUBT, true);
                self.add_spill(Spill { from, to: states[target], text: span, is_prefix: false });
            }
        }
        for &(text, target) in &node.prefixes {
            let text = self.add_text(text);
            self.add_spill(Spill { from, to: states[target], text, is_prefix: true });
        }
    }

    fn add_text(&mut self, text: &str) -> Range<u32> {
        let start = self.text.len() as u32;
        self.text.push_str(text);
        self.longest = self.longest.max(text.len());
        start..self.text.len() as u32
    }

    fn add_spill(&mut self, spill: Spill) {
        let hash = |spill: &Spill| key::full_hash(spill.from, text_at(&self.text, &spill.text));
        self.spills.insert_unique(hash(&spill), spill, hash);
    }

    fn add_details(&mut self, node: &Node<'_>, candidates: Vec<u32>) {
        let mut prefix_lengths: Vec<usize> = node.prefixes.iter().map(|(text, _)| text.len()).collect();
        prefix_lengths.sort_unstable_by(|a, b| b.cmp(a));
        prefix_lengths.dedup();
        let start = self.candidates.len() as u32;
        self.candidates.extend(candidates);
        let candidates = start..self.candidates.len() as u32;
        self.details.push(Details { candidates, prefix_lengths: prefix_lengths.into(), run: None });
    }
}
