//! Gives the automaton's states their slots.

use super::key::{self, EXACT_BELOW, Key};
use super::tables::{Details, Found, Index, Slot, Spill, State, text_at};
use alloc::collections::BTreeMap;
use alloc::rc::Rc;
use alloc::vec;
use alloc::vec::Vec;
use core::mem;
use core::ops::Range;

/// The slots that states may have beyond eight for each literal. They buy freedom from collisions.
const SPARE_SLOTS: usize = 1 << 17;
/// The most literals for which a table without collisions is sought.
const MAX_PERFECT: usize = 256;

/// A state before it has slots.
pub(super) struct Node<'p> {
    /// How many pieces have been read.
    pub(super) depth: usize,
    /// The patterns that fit them, in order.
    pub(super) alive: Rc<[u32]>,
    pub(super) literals: Vec<(&'p str, usize)>,
    pub(super) prefixes: Vec<(&'p str, usize)>,
    pub(super) otherwise: usize,
    /// Whether the budget ran out here, so that every live pattern stays a candidate.
    pub(super) gave_up: bool,
}

/// Lays out `nodes`, each with its candidates. The first is the start.
pub(super) fn lay_out(nodes: &[Node<'_>], candidates: impl Fn(&Node<'_>) -> Vec<u32>) -> Index {
    let mut index = Index::default();
    let (mut states, mut sizes) = (Vec::with_capacity(nodes.len()), Vec::with_capacity(nodes.len()));
    let (mut total, mut spare) = (0, SPARE_SLOTS);
    // States without edges of their own share one slot for each state that they lead to.
    let mut shared = BTreeMap::new();
    for node in nodes {
        let (mut state, mut size) = choose_hash(node, &mut spare);
        state.base = total as u32;
        if node.literals.is_empty() {
            state.base = *shared.entry(node.otherwise).or_insert(state.base);
            size = usize::from(state.base == total as u32);
        }
        state.found = index.add_details(node, candidates(node));
        state.reads_text = node.literals.iter().any(|(text, _)| !text.is_empty());
        states.push(state);
        sizes.push(size);
        total += size;
    }
    index.slots.reserve_exact(total);
    index.literals.resize(total, 0..0);
    for ((node, state), size) in nodes.iter().zip(&states).zip(sizes) {
        index.add_edges(node, state, size, &states);
    }
    index.start = states[0];
    index.rooted = *index.step(&index.start, b"");
    index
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
    let state = |bits: u32, attempt: u32| State {
        factor: key::mix(attempt.into(), bits.into()) | 1,
        shift: 64 - bits as u8,
        ..State::default()
    };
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
        let miss = State { in_doubt: !node.prefixes.is_empty(), ..states[node.otherwise] };
        self.slots.resize(self.slots.len() + size, Slot { key: Key::VACANT, hit: miss, miss });
        let from = state.found.state;
        for &(text, target) in &node.literals {
            let (key, span) = (Key::of(text.as_bytes()), self.add_text(text));
            let slot = &mut self.slots[state.slot(key)];
            if slot.key == Key::VACANT {
                (slot.key, slot.hit) = (key, State { in_doubt: text.len() >= EXACT_BELOW, ..states[target] });
                self.literals[state.slot(key)] = span;
            } else {
                slot.miss.in_doubt = true;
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
        start..self.text.len() as u32
    }

    fn add_spill(&mut self, spill: Spill) {
        let hash = |spill: &Spill| key::full_hash(spill.from, text_at(&self.text, &spill.text));
        self.spills.insert_unique(hash(&spill), spill, hash);
    }

    fn add_details(&mut self, node: &Node<'_>, candidates: Vec<u32>) -> Found {
        let first = if node.gave_up { Found::UNKNOWN } else { candidates.first().copied().unwrap_or(Found::NONE) };
        let mut prefix_lengths: Vec<usize> = node.prefixes.iter().map(|(text, _)| text.len()).collect();
        prefix_lengths.sort_unstable_by(|a, b| b.cmp(a));
        prefix_lengths.dedup();
        let start = self.candidates.len() as u32;
        self.candidates.extend(candidates);
        let candidates = start..self.candidates.len() as u32;
        self.details.push(Details { candidates, prefix_lengths: prefix_lengths.into() });
        Found { first, state: self.details.len() as u32 - 1 }
    }
}
