//! A strategy for bytes that stand for choices.
//!
//! proptest's `vec` drops one byte at a time, which shifts the meaning of all that follow, and is slow to draw
//! thousands. This one drops and clears whole runs, so that a generated part goes or becomes its simplest case.

use proptest::prelude::Rng;
use proptest::strategy::{NewTree, Strategy, ValueTree};
use proptest::test_runner::TestRunner;

/// Runs up to this length are tried at every place, and longer ones only end to end.
const SHORT: usize = 8;
/// Few choices have more alternatives than this.
const ALTERNATIVES: u8 = 32;

#[derive(Debug)]
pub struct Choices {
    pub size: usize,
}

impl Strategy for Choices {
    type Tree = Shrinking;
    type Value = Vec<u8>;

    fn new_tree(&self, runner: &mut TestRunner) -> NewTree<Self> {
        let mut current = vec![0; self.size];
        runner.rng().fill_bytes(&mut current);
        Ok(Shrinking { current, failing: Vec::new(), edits: Box::new(std::iter::empty()), improved: false })
    }
}

pub struct Shrinking {
    current: Vec<u8>,
    /// The least input known to fail.
    failing: Vec<u8>,
    /// What is left of this pass.
    edits: Box<dyn Iterator<Item = Edit>>,
    /// Whether this pass has found a lesser input, so that another is worth making.
    improved: bool,
}

impl ValueTree for Shrinking {
    type Value = Vec<u8>;

    fn current(&self) -> Vec<u8> {
        self.current.clone()
    }

    fn simplify(&mut self) -> bool {
        (self.failing, self.improved) = (self.current.clone(), true);
        self.complicate()
    }

    /// Goes back to the failing input, and tries the next edit of it.
    fn complicate(&mut self) -> bool {
        loop {
            if let Some(lesser) = self.edits.find_map(|edit| edit.apply(&self.failing)) {
                self.current = lesser;
                return true;
            }
            if !std::mem::take(&mut self.improved) {
                self.current = self.failing.clone();
                return false;
            }
            self.edits = Box::new(edits(self.failing.len()));
        }
    }
}

/// A change at the byte `at`.
#[derive(Clone, Copy)]
struct Edit {
    at: usize,
    change: Change,
}

#[derive(Clone, Copy)]
enum Change {
    Drop(usize),
    Clear(usize),
    /// Takes one off a count, and drops this many bytes after it.
    Shorten(usize),
    Lower(u8),
}

/// One pass over `length` bytes: long runs first, and each kind from the end, where it disturbs least.
fn edits(length: usize) -> impl Iterator<Item = Edit> {
    let everywhere = move |step: usize, change| (0..length).step_by(step).rev().map(move |at| Edit { at, change });
    let long = (SHORT.ilog2()..=length.max(1).ilog2()).rev().map(|power| 2 << power);
    let runs = long.map(|run| (run, run)).chain((1..=SHORT).rev().map(|run| (1, run)));
    (runs.flat_map(move |(step, run)| everywhere(step, Change::Drop(run)).chain(everywhere(step, Change::Clear(run)))))
        .chain((1..ALTERNATIVES).flat_map(move |value| everywhere(1, Change::Lower(value))))
        .chain((0..=SHORT).flat_map(move |run| everywhere(1, Change::Shorten(run))))
}

impl Edit {
    /// The edited bytes, if they are fewer or lower. So shrinking ends.
    fn apply(self, bytes: &[u8]) -> Option<Vec<u8>> {
        let (at, first) = (self.at, *bytes.get(self.at)?);
        let run = |from: usize, length: usize| from..bytes.len().min(from + length);
        let mut edited = bytes.to_vec();
        match self.change {
            Change::Drop(length) => drop(edited.drain(run(at, length))),
            Change::Clear(length) => edited[run(at, length)].fill(0),
            Change::Shorten(length) => drop(edited.splice(run(at, length + 1), [first.checked_sub(1)?])),
            Change::Lower(value) => edited[at] = value,
        }
        ((edited.len(), &*edited) < (bytes.len(), bytes)).then_some(edited)
    }
}
