//! The choice between branches: by an index, by the host, or one by one.

use super::machine::{Machine, Position, Rows, Scrutiny, Task};
use super::observer::{Event, Observer};
use crate::compiler::{Block, Compiled, Entry, First, Probe, Row};
use crate::rejection::Mark;
use crate::tree::{Action, Concat, Node, Op};
use pathrail_matcher::__private::Bounds;
use std::ops::Range;
use std::sync::Arc;

impl<'r, O: Observer> Machine<'r, O> {
    #[inline(always)]
    pub(super) fn first_branch(&mut self, concat: &'r Arc<Concat>) -> Option<Position<'r>> {
        self.observer.event(Event::Choice(concat), &self.cx);
        if let Some(share) = concat.share {
            share(&mut self.stack.reader());
        }
        match if O::USES_INDEX { Compiled::of(concat) } else { None } {
            Some(Compiled::Block(block)) if !block.drops_repeats || self.scrutiny < Scrutiny::Repeats => {
                self.first_row(block)
            }
            Some(Compiled::Hosts(hosts)) => {
                let node = hosts.find(&self.cx);
                if node.is_none() {
                    self.observer.event(Event::NoHost(hosts.origin), &self.cx);
                }
                node.map(Into::into)
            }
            _ => self.next_branch(&concat.branches),
        }
    }

    #[inline(never)]
    pub(super) fn next_branch(&mut self, branches: &'r [Node]) -> Option<Position<'r>> {
        let (next, later) = branches.split_first()?;
        if !later.is_empty() {
            self.push(Task::Branches(later));
        }
        Some(next.into())
    }

    #[inline(always)]
    fn first_row(&mut self, block: &'r Block) -> Option<Position<'r>> {
        let mut bounds = Bounds::default();
        let (found, first) = block.find(&self.cx, &mut bounds);
        if found.is_empty() {
            self.observer.event(Event::Skipped(block, 0..block.rows.len()), &self.cx);
            return None;
        }
        let rows = Rows { block, found, row: 0, probed: 0, has_method: false };
        let from = match first {
            // There is nothing to come back for, so it needs no frame.
            Some(First::Only(number)) if self.scrutiny == Scrutiny::Resolved && !O::SEES_SKIPS => {
                let (row, unmatched, height) = (&block.rows[number as usize], self.cx.unmatched, self.stack.height());
                if self.enter(&row.entry, Some(&bounds)).is_some() {
                    if row.has_method {
                        self.rejections.cancel_methods();
                    }
                    self.cx.extend_template(&row.template);
                    return Some(Position { ops: &row.ops, end: &row.end });
                }
                self.cx.unmatched = unmatched;
                self.stack.truncate(height);
                block.rows.len()
            }
            Some(First::Only(number) | First::Leading(number)) => number as usize,
            Some(First::None) => block.rows.len(),
            None => 0,
        };
        if from > 0 {
            self.observer.event(Event::Skipped(block, 0..from), &self.cx);
        }
        self.next_row(rows, from, first.map(|_| &bounds))
    }

    /// What to run now that the row of a frame has rejected, with the rejections past `mark`.
    pub(super) fn retry_rows(&mut self, mut rows: Rows<'r>, mark: Mark) -> Option<Position<'r>> {
        let next = rows.row + 1;
        if !rows.has_method && self.scrutiny == Scrutiny::Resolved && rows.block.rows[rows.row as usize].has_method {
            rows.has_method = true;
            self.rejections.cancel_methods();
        }
        if !self.rejections.since(mark).is_empty() {
            // The probes in front of this row reject before it does.
            let end = self.rejections.mark();
            self.probe(rows, rows.probed as usize..next as usize, None);
            self.rejections.move_before(mark, end);
            rows.probed = next;
        }
        self.next_row(rows, next as usize, None)
    }

    /// Enters the first candidate from row `from` on whose conditions hold. If there is none, it adds
    /// what the remaining probes contribute.
    #[inline(never)]
    fn next_row(&mut self, rows: Rows<'r>, from: usize, bounds: Option<&Bounds>) -> Option<Position<'r>> {
        let block = rows.block;
        if from < block.rows.len() {
            for number in block.candidates(rows.found, from, self.cx.class) {
                let Row { entry, template, ops, end, .. } = &block.rows[number];
                self.push(Task::Rows(Rows { row: number as u32, ..rows }));
                if self.enter(entry, bounds).is_some() {
                    self.observer.event(Event::Skipped(block, from..number), &self.frames.last()?.cx);
                    self.cx.extend_template(template);
                    return Some(Position { ops, end });
                }
                let frame = self.frames.pop()?;
                self.restore(&frame);
            }
            self.observer.event(Event::Skipped(block, from..block.rows.len()), &self.cx);
        }
        self.probe(rows, rows.probed as usize..usize::MAX, bounds);
        None
    }

    /// Adds what the probes at these `positions` contribute to the rejections.
    #[inline(always)]
    fn probe(
        &mut self,
        Rows { block, found, has_method, .. }: Rows<'r>,
        positions: Range<usize>,
        bounds: Option<&Bounds>,
    ) {
        if has_method && block.probes_only_methods {
            return;
        }
        let (unmatched, height) = (self.cx.unmatched, self.stack.height());
        block.each_probe(found, positions, |Probe { entry, op, .. }| {
            match &op.action {
                Action::Method(_) if has_method => return,
                _ if self.enter(entry, bounds).is_none() => {}
                Action::Method(methods) => drop(self.judge(methods)),
                _ => drop(self.run_ops(Position { ops: std::slice::from_ref(op), end: &self.root.end })),
            }
            self.cx.unmatched = unmatched;
            self.stack.truncate(height);
        });
    }

    /// Pushes an entry's values and moves past its path, unless one of its conditions fails.
    ///
    /// `bounds` is given if the index has compared the entry's literals.
    #[inline(always)]
    fn enter(&mut self, entry: &'r Entry, bounds: Option<&Bounds>) -> Option<()> {
        self.observer.entry(entry);
        let Some((plan, bounds)) = entry.plan.as_ref().zip(bounds).filter(|(plan, bounds)| plan.fits(bounds)) else {
            return self.meet(&entry.ops);
        };
        if let Some(others) = &entry.others {
            self.meet(&others.before_plan)?;
        }
        self.cx.unmatched = plan.apply(self.cx.unmatched, bounds, &mut self.stack)?;
        entry.others.as_ref().map_or(Some(()), |others| self.meet(&others.after_plan))
    }

    /// Runs the ops of an entry. A miss leaves no rejection; that is for the probes to do.
    #[inline(never)]
    fn meet(&mut self, ops: &'r [Op]) -> Option<()> {
        let Self { cx, stack, .. } = self;
        ops.iter().try_for_each(|op| match &op.action {
            Action::Path(path) => path.shape.apply(cx.unmatched, stack).map(|rest| cx.unmatched = rest),
            Action::Method(methods) => methods.admits(cx.class, cx.method()).then_some(()),
            Action::Host(names) => cx.is_for_host(names).then_some(()),
            Action::Test { test, .. } => test(cx, stack).ok(),
            Action::Optional(optional) => optional.apply(cx, stack).ok().map(drop),
            Action::Value(value) => {
                value.push(cx, stack);
                Some(())
            }
            _ => Some(()),
        })
    }
}
