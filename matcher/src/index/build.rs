//! Builds the automaton from patterns by subset construction, within a budget.

use super::key::{self, EXACT, Key};
use super::pattern::{Pattern, Step};
use super::walk::{Accept, Details, Found, Index, Slot, Spill, State};
use alloc::collections::BTreeMap;
use alloc::rc::Rc;
use alloc::vec;
use alloc::vec::Vec;
use core::ops::Range;

/// The work allowed, in pattern references, is this much plus [`BUDGET_PER_STEP`] for each step.
const BUDGET: usize = 1 << 20;
const BUDGET_PER_STEP: usize = 32;
/// What one new state costs beyond its patterns.
const STATE_COST: usize = 16;
/// Each edge keeps a copy of its literal, and this many bytes of it cost one reference.
const TEXT_PER_COST: usize = 16;

/// A state before it has slots.
struct Node<'p> {
    /// How many pieces have been read.
    depth: usize,
    /// The patterns that fit them, in order.
    alive: Rc<[u32]>,
    literals: Vec<(&'p str, usize)>,
    prefixes: Vec<(&'p str, usize)>,
    otherwise: usize,
    /// Whether the budget ran out here, so that every live pattern stays a candidate.
    gave_up: bool,
}

struct Builder<'p> {
    patterns: Vec<(u32, &'p Pattern)>,
    nodes: Vec<Node<'p>>,
    known: BTreeMap<(usize, Rc<[u32]>), usize>,
    budget: usize,
}

impl Index {
    /// Builds the index of `rows`, each a number and its patterns, in ascending order of number.
    pub fn new<'p>(rows: impl IntoIterator<Item = (usize, &'p [Pattern])>) -> Self {
        let patterns: Vec<_> = rows
            .into_iter()
            .flat_map(|(row, patterns)| patterns.iter().map(move |pattern| (row as u32, pattern)))
            .collect();
        let steps: usize = patterns.iter().map(|(_, pattern)| pattern.steps.len()).sum();
        let budget = (BUDGET + BUDGET_PER_STEP * steps).min(State::MAX_SLOTS / 4 * STATE_COST);
        let all = (0..patterns.len() as u32).collect();
        let mut builder = Builder { patterns, nodes: Vec::new(), known: BTreeMap::new(), budget };
        builder.node(0, all);
        let mut next = 0;
        while next < builder.nodes.len() {
            builder.expand(next);
            next += 1;
        }
        builder.lay_out()
    }
}

impl<'p> Builder<'p> {
    fn pattern(&self, number: u32) -> &'p Pattern {
        self.patterns[number as usize].1
    }

    fn node(&mut self, depth: usize, mut alive: Vec<u32>) -> usize {
        alive.sort_unstable();
        let settled = |&number: &u32| self.pattern(number).open && self.pattern(number).steps.len() <= depth;
        let depth = if alive.iter().all(settled) { usize::MAX } else { depth };
        let alive = Rc::<[u32]>::from(alive);
        *self.known.entry((depth, alive.clone())).or_insert_with(|| {
            let otherwise = self.nodes.len();
            self.nodes.push(Node {
                depth,
                alive,
                literals: Vec::new(),
                prefixes: Vec::new(),
                otherwise,
                gave_up: false,
            });
            otherwise
        })
    }

    fn expand(&mut self, id: usize) {
        let (depth, alive) = (self.nodes[id].depth, self.nodes[id].alive.clone());
        if depth == usize::MAX {
            return;
        }
        let (mut literals, mut prefixes) = (BTreeMap::<&str, Vec<u32>>::new(), BTreeMap::<&str, Vec<u32>>::new());
        let (mut non_empty, mut any) = (Vec::new(), Vec::new());
        for &number in alive.iter() {
            let pattern = self.pattern(number);
            match pattern.steps.get(depth) {
                Some(Step::Literal(text)) => literals.entry(text).or_default().push(number),
                Some(Step::Prefix(text)) => prefixes.entry(text).or_default().push(number),
                Some(Step::NonEmpty) => non_empty.push(number),
                Some(Step::Any) => any.push(number),
                None if pattern.open => any.push(number),
                None => {}
            }
        }
        // A prefix usually meets its own text, which deserves a slot. The empty piece needs an edge
        // of its own wherever it leads somewhere else than other text does.
        for text in prefixes.keys().copied().chain((!non_empty.is_empty()).then_some("")) {
            literals.entry(text).or_default();
        }
        let groups = |text: &'p str, exact: bool| {
            let starts =
                (1..=text.len()).filter(|_| !prefixes.is_empty()).filter_map(|len| prefixes.get(text.get(..len)?));
            let others =
                [literals.get(text).filter(|_| exact), Some(&non_empty).filter(|_| !text.is_empty()), Some(&any)];
            starts.chain(others.into_iter().flatten()).collect::<Vec<_>>()
        };
        let edges = || literals.keys().map(|&text| (text, true)).chain(prefixes.keys().map(|&text| (text, false)));
        let size = |(text, exact): (&'p str, bool)| {
            STATE_COST + text.len() / TEXT_PER_COST + groups(text, exact).iter().map(|group| group.len()).sum::<usize>()
        };
        let mut costs = edges().map(size).chain([STATE_COST + alive.len()]);
        let Some(budget) = costs.try_fold(self.budget, usize::checked_sub) else {
            self.nodes[id].gave_up = true;
            return;
        };
        self.budget = budget;
        for (text, exact) in edges() {
            let target = self.node(depth + 1, groups(text, exact).into_iter().flatten().copied().collect());
            let node = &mut self.nodes[id];
            if exact { &mut node.literals } else { &mut node.prefixes }.push((text, target));
        }
        self.nodes[id].otherwise = self.node(depth + 1, [non_empty, any].concat());
    }

    fn lay_out(self) -> Index {
        // Every state needs a slot, and the rest are handed out while they last.
        let (mut base, mut spare) = (0, State::MAX_SLOTS - self.nodes.len());
        let mut states = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            let hashes: Vec<u64> = node.literals.iter().map(|(text, _)| Key::of(text.as_bytes()).hash()).collect();
            let (bits, rotation) = choose_hash(hashes, (spare + 1).ilog2().min(State::MAX_BITS));
            states.push((State::new(base, bits, rotation), 1 << bits));
            base += 1 << bits;
            spare -= (1 << bits) - 1;
        }
        let mut index = Index { start: states[0].0, ..Index::default() };
        index.slots.reserve_exact(base);
        index.accepts.reserve_exact(base);
        for (node, &(state, size)) in self.nodes.iter().zip(&states) {
            index.add_edges(node, state, size, |target| states[target].0);
            index.add_details(node, size, self.candidates(node));
        }
        index.rooted = index.after(index.start, "");
        index
    }

    fn candidates(&self, node: &Node<'_>) -> Vec<u32> {
        let live = node.alive.iter().map(|&number| self.patterns[number as usize]);
        let mut rows: Vec<u32> =
            live.filter(|(_, pattern)| node.gave_up || pattern.steps.len() <= node.depth).map(|(row, _)| row).collect();
        rows.dedup();
        rows
    }
}

/// Finds the smallest table, and a rotation, in which no two hashes collide. If that table would be
/// too sparse, it settles for few collisions.
fn choose_hash(mut hashes: Vec<u64>, max_bits: u32) -> (u32, u32) {
    hashes.sort_unstable();
    hashes.dedup();
    let least = hashes.len().next_power_of_two().ilog2().min(max_bits);
    let (most, rotations) = if hashes.len() <= 256 { (least + 5, 64) } else { (least + 3, 1) };
    let mut best = (usize::MAX, 0, 0);
    for bits in least..=most.min(max_bits) {
        let mut seen_in = vec![u32::MAX; 1 << bits];
        for rotation in 0..rotations {
            let state = State::new(0, bits, rotation);
            let collides = |hash: &&u64| core::mem::replace(&mut seen_in[state.slot(**hash)], rotation) == rotation;
            match hashes.iter().filter(collides).take(best.0).count() {
                0 => return (bits, rotation),
                collisions if collisions < best.0 => best = (collisions, bits, rotation),
                _ => {}
            }
        }
    }
    (best.1, best.2)
}

impl Index {
    fn add_edges(&mut self, node: &Node<'_>, state: State, size: usize, state_of: impl Fn(usize) -> State) {
        let (miss, check_miss) = (state_of(node.otherwise), !node.prefixes.is_empty());
        // No piece has this key: the empty one has a head of zero.
        let vacant = Slot { head: 1, miss, check_miss, ..Slot::default() };
        self.slots.resize(self.slots.len() + size, vacant);
        for &(text, target) in &node.literals {
            let (key, span) = (Key::of(text.as_bytes()), self.add_text(text));
            let slot = &mut self.slots[state.slot(key.hash())];
            match u16::try_from(key.len) {
                Ok(len) if (slot.head, slot.len) == (vacant.head, vacant.len) => {
                    let (head, tail, hit) = (key.head, key.tail, state_of(target));
                    *slot = Slot { head, tail, len, hit, text: span.start, check_hit: key.len > EXACT, ..*slot };
                }
                _ => {
                    slot.check_miss = true;
                    self.add_spill(Spill { from: state, to: state_of(target), text: span, is_prefix: false });
                }
            }
        }
        for &(text, target) in &node.prefixes {
            let text = self.add_text(text);
            self.add_spill(Spill { from: state, to: state_of(target), text, is_prefix: true });
        }
    }

    fn add_text(&mut self, text: &str) -> Range<u32> {
        let start = self.text.len() as u32;
        self.text.push_str(text);
        start..self.text.len() as u32
    }

    fn add_spill(&mut self, spill: Spill) {
        let hash = |spill: &Spill| {
            key::full_hash(
                spill.from.base() as u32,
                &self.text.as_bytes()[spill.text.start as usize..spill.text.end as usize],
            )
        };
        self.spills.insert_unique(hash(&spill), spill, hash);
    }

    fn add_details(&mut self, node: &Node<'_>, size: usize, candidates: Vec<u32>) {
        let first = if node.gave_up { Found::UNKNOWN } else { candidates.first().copied().unwrap_or(Found::NONE) };
        self.accepts.resize(self.accepts.len() + size, Accept { first, details: self.details.len() as u32 });
        let mut prefix_lengths: Vec<usize> = node.prefixes.iter().map(|(text, _)| text.len()).collect();
        prefix_lengths.sort_unstable_by(|a, b| b.cmp(a));
        prefix_lengths.dedup();
        let start = self.candidates.len() as u32;
        self.candidates.extend(candidates);
        self.details.push(Details {
            candidates: start..self.candidates.len() as u32,
            prefix_lengths: prefix_lengths.into(),
            has_text_edges: node.literals.iter().any(|(text, _)| !text.is_empty()),
        });
    }
}
