//! Builds the automaton from patterns by subset construction, within a budget.

use super::layout::{Node, lay_out};
use super::pattern::{Pattern, Step};
use super::tables::{Index, State};
use alloc::collections::BTreeMap;
use alloc::rc::Rc;
use alloc::vec::Vec;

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
    known: BTreeMap<(usize, Rc<[u32]>), usize>,
    budget: usize,
}

impl Index {
    /// Builds the index of `rows`, each a number and its patterns, in ascending order of number.
    ///
    /// A walk's [label](super::Found::label) is its first candidate.
    pub fn new<'p>(rows: impl IntoIterator<Item = (usize, &'p [Pattern])>) -> Self {
        Self::labelled(rows, |candidates| candidates[0])
    }

    /// Like [`new`](Self::new), with a label of the caller's for each list of candidates that is not empty.
    pub fn labelled<'p>(
        rows: impl IntoIterator<Item = (usize, &'p [Pattern])>,
        label: impl FnMut(&[u32]) -> u32,
    ) -> Self {
        let patterns: Vec<_> = rows
            .into_iter()
            .flat_map(|(row, patterns)| patterns.iter().map(move |pattern| (row as u32, pattern)))
            .collect();
        let steps: usize = patterns.iter().map(|(_, pattern)| pattern.steps.len()).sum();
        // An edge takes at most nine slots, and a few more are spare.
        let budget = (BUDGET + BUDGET_PER_STEP * steps).min(State::MAX_SLOTS / 10 * STATE_COST);
        let all = (0..patterns.len() as u32).collect();
        let mut builder = Builder { patterns, nodes: Vec::new(), known: BTreeMap::new(), budget };
        builder.node(0, all);
        let mut next = 0;
        while next < builder.nodes.len() {
            builder.expand(next);
            next += 1;
        }
        lay_out(&builder.nodes, |node| builder.candidates(node), label)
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

    fn candidates(&self, node: &Node<'_>) -> Vec<u32> {
        let live = node.alive.iter().map(|&number| self.patterns[number as usize]);
        let mut rows: Vec<u32> =
            live.filter(|(_, pattern)| node.gave_up || pattern.steps.len() <= node.depth).map(|(row, _)| row).collect();
        rows.dedup();
        rows
    }
}
