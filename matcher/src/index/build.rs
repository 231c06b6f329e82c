//! Builds the automaton from patterns by subset construction, within a budget.

use super::key::mix;
use super::layout::{Node, lay_out};
use super::pattern::{Pattern, Step};
use super::tables::{Index, State};
use alloc::vec::Vec;
use core::ops::Range;
use hashbrown::HashTable;
use hashbrown::hash_table::Entry;

/// The work allowed, in pattern references, is this much plus [`BUDGET_PER_STEP`] for each step.
const BUDGET: usize = 1 << 20;
const BUDGET_PER_STEP: usize = 128;
/// What one new state costs beyond its patterns.
const STATE_COST: usize = 16;
/// Each edge keeps a copy of its literal, and this many bytes of it cost one reference.
const TEXT_PER_COST: usize = 16;

struct Builder<'p> {
    patterns: Vec<(u32, &'p Pattern)>,
    nodes: Vec<Node<'p>>,
    /// The live patterns of every node, one run after another.
    alive: Vec<u32>,
    /// The hash of each node's depth and live patterns, and its number.
    known: HashTable<(u64, usize)>,
    budget: usize,
}

/// A state's live patterns, by what they ask of the next piece. The texts are sorted.
#[derive(Default)]
struct Demands<'p> {
    literals: Vec<(&'p str, u32)>,
    prefixes: Vec<(&'p str, u32)>,
    non_empty: Vec<u32>,
    any: Vec<u32>,
    /// The text of each edge, and whether it is a whole piece rather than a prefix.
    edges: Vec<(&'p str, bool)>,
}

impl<'p> Demands<'p> {
    fn gather(&mut self, patterns: impl Iterator<Item = (u32, &'p Pattern)>, depth: usize) {
        let Self { literals, prefixes, non_empty, any, edges } = self;
        literals.clear();
        prefixes.clear();
        non_empty.clear();
        any.clear();
        edges.clear();
        for (number, pattern) in patterns {
            match pattern.steps.get(depth) {
                Some(Step::Literal(text)) => literals.push((text, number)),
                Some(Step::Prefix(text)) => prefixes.push((text, number)),
                Some(Step::NonEmpty) => non_empty.push(number),
                Some(Step::Any) => any.push(number),
                None if pattern.open => any.push(number),
                None => {}
            }
        }
        literals.sort_unstable();
        prefixes.sort_unstable();
        // A prefix usually meets its own text, which deserves a slot. The empty piece needs an edge
        // of its own wherever it leads somewhere else than other text does.
        edges.extend((!non_empty.is_empty()).then_some(("", true)));
        edges.extend(literals.iter().chain(&*prefixes).map(|&(text, _)| (text, true)));
        edges.extend(prefixes.iter().map(|&(text, _)| (text, false)));
        if !prefixes.is_empty() {
            edges.sort_unstable();
        }
        edges.dedup();
    }

    /// Adds the patterns that stay alive along an edge to `alive`.
    fn follow(&self, (text, is_whole): (&str, bool), alive: &mut Vec<u32>) {
        let mut add = |sorted: &[(&str, u32)], text: &str| {
            let from = &sorted[sorted.partition_point(|&(other, _)| other < text)..];
            alive.extend(from.iter().take_while(|&&(other, _)| other == text).map(|&(_, number)| number));
        };
        if !self.prefixes.is_empty() {
            (1..=text.len()).filter_map(|len| text.get(..len)).for_each(|start| add(&self.prefixes, start));
        }
        if is_whole {
            add(&self.literals, text);
        }
        if !text.is_empty() {
            alive.extend(&self.non_empty);
        }
        alive.extend(&self.any);
    }
}

/// The patterns that stay alive along each edge of a state, one run after another.
#[derive(Default)]
struct Targets {
    alive: Vec<u32>,
    runs: Vec<Range<usize>>,
}

impl Index {
    /// Builds the index of `rows`, each a number and its patterns, in ascending order of number.
    ///
    /// `label` gives the [label](super::Found::label) of each list of candidates that is not empty.
    pub fn new<'p>(rows: impl IntoIterator<Item = (usize, &'p [Pattern])>, label: impl FnMut(&[u32]) -> u32) -> Self {
        let patterns: Vec<_> = rows
            .into_iter()
            .flat_map(|(row, patterns)| patterns.iter().map(move |pattern| (row as u32, pattern)))
            .collect();
        let steps: usize = patterns.iter().map(|(_, pattern)| pattern.steps.len()).sum();
        // An edge takes at most nine slots, and a few more are spare.
        let budget = (BUDGET + BUDGET_PER_STEP * steps).min(State::MAX_SLOTS / 10 * STATE_COST);
        let mut all: Vec<u32> = (0..patterns.len() as u32).collect();
        let mut builder = Builder { patterns, nodes: Vec::new(), alive: Vec::new(), known: HashTable::new(), budget };
        builder.node(0, &mut all);
        let (mut next, mut demands, mut targets) = (0, Demands::default(), Targets::default());
        while next < builder.nodes.len() {
            builder.expand(next, &mut demands, &mut targets);
            next += 1;
        }
        lay_out(&builder.nodes, |node| builder.candidates(node), label)
    }
}

impl<'p> Builder<'p> {
    fn pattern(&self, number: u32) -> &'p Pattern {
        self.patterns[number as usize].1
    }

    fn node(&mut self, depth: usize, alive: &mut [u32]) -> usize {
        alive.sort_unstable();
        let settled = |&number: &u32| self.pattern(number).open && self.pattern(number).steps.len() <= depth;
        let depth = if alive.iter().all(settled) { usize::MAX } else { depth };
        let hash = alive.iter().fold(mix(depth as u64, 0), |hash, &number| mix(hash, number.into()));
        let is_same = |&(other, id): &(u64, usize)| {
            other == hash && self.nodes[id].depth == depth && self.alive[self.nodes[id].alive.clone()] == *alive
        };
        match self.known.entry(hash, is_same, |&(hash, _)| hash) {
            Entry::Occupied(known) => known.get().1,
            Entry::Vacant(vacant) => {
                let (id, start) = (self.nodes.len(), self.alive.len());
                vacant.insert((hash, id));
                self.alive.extend_from_slice(alive);
                let (alive, literals, prefixes) = (start..self.alive.len(), Vec::new(), Vec::new());
                self.nodes.push(Node { depth, alive, literals, prefixes, otherwise: id, gave_up: false });
                id
            }
        }
    }

    fn expand(&mut self, id: usize, demands: &mut Demands<'p>, targets: &mut Targets) {
        let (depth, alive) = (self.nodes[id].depth, self.nodes[id].alive.clone());
        if depth == usize::MAX {
            return;
        }
        demands.gather(self.alive[alive.clone()].iter().map(|&number| (number, self.pattern(number))), depth);
        targets.alive.clear();
        targets.runs.clear();
        let costs = demands.edges.iter().map(|&edge| {
            let start = targets.alive.len();
            demands.follow(edge, &mut targets.alive);
            targets.runs.push(start..targets.alive.len());
            STATE_COST + edge.0.len() / TEXT_PER_COST + (targets.alive.len() - start)
        });
        let Some(budget) = costs.chain([STATE_COST + alive.len()]).try_fold(self.budget, usize::checked_sub) else {
            self.nodes[id].gave_up = true;
            return;
        };
        self.budget = budget;
        self.nodes[id].literals.reserve_exact(demands.edges.len());
        for (&(text, is_whole), run) in demands.edges.iter().zip(&targets.runs) {
            let target = self.node(depth + 1, &mut targets.alive[run.clone()]);
            let node = &mut self.nodes[id];
            if is_whole { &mut node.literals } else { &mut node.prefixes }.push((text, target));
        }
        targets.alive.clear();
        targets.alive.extend(demands.non_empty.iter().chain(&demands.any));
        self.nodes[id].otherwise = self.node(depth + 1, &mut targets.alive);
    }

    fn candidates(&self, node: &Node<'_>) -> Vec<u32> {
        let live = self.alive[node.alive.clone()].iter().map(|&number| self.patterns[number as usize]);
        let mut rows: Vec<u32> =
            live.filter(|(_, pattern)| node.gave_up || pattern.steps.len() <= node.depth).map(|(row, _)| row).collect();
        rows.dedup();
        rows
    }
}
