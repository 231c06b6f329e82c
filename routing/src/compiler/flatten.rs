//! Turns nested choices into rows, as far as nothing observable lies between them.

use super::fold::{fold_wraps, fuse};
use super::hosts::{self, Confined};
use super::row::{Entry, Others, Probe, Row};
use crate::context::{MethodClass, MethodSet, Template};
use crate::rejection::Cancel;
use crate::tree::{Action, Concat, Direction, Effect, End, Need, Node, Op};
use pathrail_matcher::__private::{Outline, Part, Pattern};
use std::collections::HashMap;
use std::sync::Arc;

#[derive(Default)]
pub(super) struct Flat {
    pub(super) rows: Vec<Row>,
    pub(super) row_patterns: Vec<Vec<Pattern>>,
    /// For each row, the method classes that it lets pass, one bit each.
    pub(super) classes: Vec<u16>,
    pub(super) probes: Vec<Probe>,
    pub(super) probe_patterns: Vec<Vec<Pattern>>,
    pub(super) drops_repeats: bool,
}

/// The way from the outermost choice to the current node.
#[derive(Clone, Default)]
struct Way {
    outline: Outline,
    template: String,
    /// The conditions and the values.
    entry: Vec<Op>,
    /// The wraps, which move behind all of those.
    wraps: Vec<Op>,
    /// The same for two ways whose conditions are the same.
    identity: usize,
}

/// The same for two probes that say the same about any request.
#[derive(PartialEq, Eq, Hash)]
enum Likeness {
    Methods(MethodSet),
    Named(&'static str, Option<Arc<Need>>),
    Code(usize),
}

#[derive(Default)]
struct Flattener {
    flat: Flat,
    identities: usize,
    /// The identity of a way after a probe, for each way and probe seen so far.
    probed: HashMap<(usize, Likeness), usize>,
}

pub(super) fn flatten(concat: &Concat) -> Flat {
    let mut flattener = Flattener::default();
    flattener.branch(concat, &Way::default());
    flattener.flat
}

impl Flattener {
    fn branch(&mut self, concat: &Concat, way: &Way) {
        let branches: Vec<_> = concat.branches.iter().map(|node| (node, Confined::of(node).is_some())).collect();
        for run in branches.chunk_by(|(_, a), (_, b)| *a && *b) {
            if run.len() >= hosts::FEWEST {
                let by_host = Node::concat(run.iter().map(|&(node, _)| node.clone()).collect(), concat.share);
                self.add_row(way.clone(), &[], &by_host.end);
            } else {
                run.iter().for_each(|(node, _)| self.follow(&fuse(&node.ops), &node.end, way.clone()));
            }
        }
    }

    fn follow(&mut self, ops: &[Op], end: &End, mut way: Way) {
        let (passed, rest) = ops.split_at(reach(ops, end));
        passed.iter().for_each(|op| self.pass(op, &mut way));
        match end {
            End::Concat(concat) if rest.is_empty() => self.branch(concat, &way),
            _ => self.add_row(way, rest, end),
        }
    }

    fn pass(&mut self, op: &Op, way: &mut Way) {
        match op.effect() {
            Effect::Wraps => return way.wraps.push(op.clone()),
            Effect::Probes => way.identity = self.probe(way, op),
            Effect::Advances | Effect::Selects => way.identity = self.new_identity(),
            _ => {}
        }
        if let Action::Path(path) = &op.action {
            way.outline.push(&path.shape);
            way.template.push_str(&path.shape.to_string());
        }
        if !matches!(op.action, Action::Cancel(_)) {
            way.entry.push(op.clone());
        }
    }

    fn new_identity(&mut self) -> usize {
        self.identities += 1;
        self.identities
    }

    fn probe(&mut self, way: &Way, op: &Op) -> usize {
        let key = Likeness::of(op).map(|likeness| (way.identity, likeness));
        if let Some(&identity) = key.as_ref().and_then(|key| self.probed.get(key)) {
            self.flat.drops_repeats = true;
            return identity;
        }
        // A test may take the values of the ops in front of it.
        let needs_values =
            way.entry.iter().chain([op]).any(|op| matches!(op.action, Action::Test { .. } | Action::Optional(_)));
        let ops = way.entry.iter().filter(|op| needs_values || op.effect() != Effect::Supplies).cloned().collect();
        let entry = Entry::new(ops, &way.outline, |_| true);
        self.flat.probes.push(Probe { position: self.flat.rows.len(), entry, op: op.clone() });
        self.flat.probe_patterns.push(way.outline.patterns());
        let identity = self.new_identity();
        self.probed.extend(key.map(|key| (key, identity)));
        identity
    }

    fn add_row(&mut self, way: Way, rest: &[Op], end: &End) {
        let patterns = patterns_ahead(&way.outline, rest, end);
        let methods =
            way.entry.iter().filter_map(|op| if let Action::Method(set) = &op.action { Some(set) } else { None });
        self.flat.classes.push(methods.clone().fold(u16::MAX, |classes, set| classes & set.classes));
        self.flat.rows.push(Row {
            has_method: methods.count() > 0,
            end: end.clone(),
            ops: fold_wraps([&way.wraps, rest].concat()).into(),
            entry: Entry::new(way.entry, &way.outline, |set| set.has_class(MethodClass::OTHER)),
            template: Template::new(&way.template),
        });
        self.flat.row_patterns.push(patterns.unwrap_or_else(|| way.outline.patterns()));
    }
}

/// How many of `ops` become part of the way. A test with no path behind it gains nothing there, and stays in its row.
fn reach(ops: &[Op], end: &End) -> usize {
    let movable = ops.iter().take_while(|op| op.effect() <= Effect::Wraps).count();
    if movable == ops.len() && matches!(end, End::Concat(_)) {
        return movable;
    }
    let paths = ops[..movable].iter().rposition(|op| op.effect() == Effect::Advances).map_or(0, |last| last + 1);
    let is_free =
        |op: &&Op| matches!(op.action, Action::Method(_)) || matches!(op.effect(), Effect::Supplies | Effect::Wraps);
    let methods =
        ops[paths..movable].iter().take_while(is_free).enumerate().filter(|(_, op)| op.effect() == Effect::Probes);
    paths + methods.last().map_or(0, |(last, _)| last + 1)
}

/// The patterns of a row whose own ops do nothing for other paths, if those are fewer than the way's.
fn patterns_ahead(outline: &Outline, rest: &[Op], end: &End) -> Option<Vec<Pattern>> {
    let start = rest.iter().position(|op| !matches!(op.effect(), Effect::Supplies | Effect::Wraps))?;
    let (mut outline, later) = (outline.clone(), &rest[start + 1..]);
    match &rest[start].action {
        Action::Path(test) if test.direction == Direction::Forward => {
            outline.push(&test.shape);
            Some(outline.patterns())
        }
        Action::Gate(shapes) => {
            let mut patterns = Vec::new();
            for shape in &shapes.all {
                let mut outline = outline.clone();
                outline.push(shape);
                patterns.extend(outline.patterns());
            }
            Some(patterns)
        }
        _ if rest[start].effect() == Effect::IgnoresMisses => {
            let mut inner = Flattener::default();
            inner.follow(later, end, Way { outline, ..Way::default() });
            Some([inner.flat.row_patterns, inner.flat.probe_patterns].concat().concat())
        }
        _ => None,
    }
}

impl Likeness {
    fn of(op: &Op) -> Option<Self> {
        match &op.action {
            Action::Method(methods) => Some(Self::Methods(methods.clone())),
            Action::Test { told_by_need: true, .. } | Action::Cancel(Cancel::Kinds(_)) => {
                Some(Self::Named(op.origin.name, op.need.clone()))
            }
            // The way or a probe keeps it alive, so no other test gets its address.
            Action::Test { test, .. } => Some(Self::Code(Arc::as_ptr(test).addr())),
            _ => None,
        }
    }
}

impl Entry {
    /// `is_open` tells the method directives that have yet to be tested when the plan is used.
    fn new(ops: Vec<Op>, outline: &Outline, is_open: impl Fn(&MethodSet) -> bool) -> Self {
        let captures = |op: &Op| match &op.action {
            Action::Path(path) => path.shape.parts.iter().any(|part| matches!(part, Part::Element(_) | Part::Count(_))),
            _ => false,
        };
        let others = |ops: &[Op]| -> Box<[Op]> {
            let stays = |op: &&Op| match &op.action {
                Action::Path(_) => false,
                Action::Method(methods) => is_open(methods),
                _ => true,
            };
            ops.iter().filter(stays).cloned().collect()
        };
        let first = ops.iter().position(captures).unwrap_or(0);
        let past_last = ops.iter().rposition(captures).map_or(0, |last| last + 1);
        // The plan pushes all the captures at once, so no other value can go between them.
        let is_between = |op: &Op| !matches!(op.action, Action::Path(_) | Action::Method(_) | Action::Host(_));
        let plan = outline.plan().filter(|_| !ops[first..past_last].iter().any(is_between));
        let (before_plan, after_plan) = (others(&ops[..first]), others(&ops[first..]));
        let has_others = !before_plan.is_empty() || !after_plan.is_empty();
        Self { plan, others: has_others.then(|| Box::new(Others { before_plan, after_plan })), ops: ops.into() }
    }
}
