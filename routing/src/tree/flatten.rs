//! Turns nested choices into rows, as far as nothing observable lies between them.

use super::node::{Concat, End, Node};
use super::op::{Action, Op};
use super::path::Direction;
use super::row::{Entry, Probe, Row};
use super::template::Template;
use crate::context::{MethodClass, MethodSet};
use pathrail_matcher::__private::{Outline, Pattern};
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
    /// The path and method ops, and the values and shares between them.
    entry: Vec<Entry>,
    /// The values after the last path op, and the ops that only touch responses.
    postponed: Vec<Op>,
    /// The same for two ways whose path and method ops are the same.
    identity: usize,
}

#[derive(Default)]
struct Flattener {
    flat: Flat,
    identities: usize,
    /// The identity of a way after a method directive, for each way and directive seen so far.
    probed: HashMap<(usize, Arc<MethodSet>), usize>,
}

pub(super) fn flatten(concat: &Concat) -> Flat {
    let mut flattener = Flattener::default();
    concat.branches.iter().for_each(|branch| flattener.follow(branch, Way::default()));
    flattener.flat
}

impl Flattener {
    fn follow(&mut self, node: &Node, mut way: Way) {
        for (position, op) in node.ops.iter().enumerate() {
            match &op.action {
                Action::Path(path) if path.advances() => {
                    way.settle_values();
                    way.outline.push(&path.shape);
                    way.template.push_str(path.template.as_str());
                    way.entry.push(Entry::Op(op.action.clone()));
                    way.identity = self.new_identity();
                }
                Action::Method(methods) => {
                    way.identity = self.probe(&way, methods);
                    way.entry.push(Entry::Op(op.action.clone()));
                }
                Action::Value(_) | Action::OnResponse(_) => way.postponed.push(op.clone()),
                Action::Note(_) => {}
                _ => return self.add_row(way, &node.ops[position..], &node.end),
            }
        }
        let End::Concat(concat) = &node.end else { return self.add_row(way, &[], &node.end) };
        if let Some(share) = concat.share {
            way.settle_values();
            way.entry.push(Entry::Share(share));
        }
        concat.branches.iter().for_each(|branch| self.follow(branch, way.clone()));
    }

    fn new_identity(&mut self) -> usize {
        self.identities += 1;
        self.identities
    }

    fn probe(&mut self, way: &Way, methods: &Arc<MethodSet>) -> usize {
        let key = (way.identity, methods.clone());
        if let Some(&identity) = self.probed.get(&key) {
            self.flat.drops_repeats = true;
            return identity;
        }
        let decides = |entry: &&Entry| matches!(entry, Entry::Op(Action::Path(_) | Action::Method(_)));
        let entry = way.entry.iter().filter(decides).cloned().collect();
        self.flat.probes.push(Probe { position: self.flat.rows.len(), entry, methods: methods.clone() });
        self.flat.probe_patterns.push(way.outline.patterns());
        let identity = self.new_identity();
        self.probed.insert(key, identity);
        identity
    }

    fn add_row(&mut self, way: Way, rest: &[Op], end: &End) {
        let Way { mut outline, template, entry, postponed, .. } = way;
        let needs_entry = entry.iter().any(|entry| match entry {
            Entry::Op(Action::Method(methods)) => methods.has_class(MethodClass::OTHER),
            // Each row extracts its own values, so it need not share them.
            Entry::Op(_) | Entry::Share(_) => false,
            Entry::Value(..) => true,
        });
        let mut plan = outline.plan().filter(|_| !needs_entry);
        if let Some(Action::Path(test)) = rest.first().map(|op| &op.action)
            && test.direction == Direction::Forward
        {
            outline.push(&test.shape);
            plan = None;
        }
        self.flat.row_patterns.push(outline.patterns());
        self.flat.classes.push(entry.iter().fold(u16::MAX, |classes, entry| match entry {
            Entry::Op(Action::Method(methods)) => classes & methods.classes,
            _ => classes,
        }));
        self.flat.rows.push(Row {
            end: end.clone(),
            ops: postponed
                .into_iter()
                .chain(rest.iter().filter(|op| !matches!(op.action, Action::Note(_))).cloned())
                .collect(),
            plan,
            template: Template::new(&template),
            entry: entry.into(),
        });
    }
}

impl Way {
    /// Puts the postponed values into the entry, because what comes next depends on their order.
    fn settle_values(&mut self) {
        let values = self.postponed.extract_if(.., |op| matches!(op.action, Action::Value(_)));
        self.entry.extend(values.map(|op| Entry::Value(op.action, Arc::new(Template::new(&self.template)))));
    }
}
