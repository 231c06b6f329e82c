//! The choice between branches: by an index, by the host, or one by one.

use super::machine::{Frame, Machine, Position, Rows, Scrutiny, Task};
use super::observer::{Event, Observer};
use crate::compiler::{Block, Compiled, Entry, Probe, Row};
use crate::rejection::Cancel;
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
        let number = first.unwrap_or(usize::MAX);
        self.push(Task::Rows(Rows { block, found, row: number as u32, probed: 0, has_method: false }));
        let from = match block.rows.get(number) {
            Some(row) if self.enter(&row.entry, Some(&bounds)).is_some() => {
                return Some(self.take_row(block, 0..number));
            }
            Some(_) => number + 1,
            None => first.map_or(0, |_| block.rows.len()),
        };
        let frame = self.frames.pop()?;
        self.observer.event(Event::Skipped(block, 0..from), &frame.cx);
        self.next_row(&frame, from, first.map(|_| &bounds))
    }

    /// Goes on with the row after those that were `skipped`. It has been entered, and its frame is on top.
    #[inline(always)]
    fn take_row(&mut self, block: &'r Block, skipped: Range<usize>) -> Position<'r> {
        let Row { ops, end, template, .. } = &block.rows[skipped.end];
        if let Some(frame) = self.frames.last() {
            self.observer.event(Event::Skipped(block, skipped), &frame.cx);
        }
        self.cx.extend_template(template);
        Position { ops, end }
    }

    /// What to run now that the row of `frame` has rejected.
    pub(super) fn retry_rows(&mut self, frame: &mut Frame<'r>) -> Option<Position<'r>> {
        let Task::Rows(rows) = &mut frame.task else { return None };
        let next = rows.row + 1;
        if !rows.has_method && self.scrutiny == Scrutiny::Resolved && rows.block.rows[rows.row as usize].has_method {
            rows.has_method = true;
            self.rejections.cancel(Cancel::Methods);
        }
        if !self.rejections.since(frame.mark).is_empty() {
            let positions = std::mem::replace(&mut rows.probed, next) as usize..next as usize;
            // The probes in front of this row reject before it does.
            let end = self.rejections.mark();
            self.probe(frame, positions, None);
            self.rejections.move_before(frame.mark, end);
        }
        self.next_row(frame, next as usize, None)
    }

    /// Enters the first candidate from row `from` on whose conditions hold. If there is none, it adds
    /// what the remaining probes contribute.
    #[inline(never)]
    fn next_row(&mut self, frame: &Frame<'r>, from: usize, bounds: Option<&Bounds>) -> Option<Position<'r>> {
        let Task::Rows(rows @ Rows { block, found, probed, .. }) = frame.task else { return None };
        self.restore(frame);
        for number in block.candidates(found, from, frame.cx.class) {
            if self.enter(&block.rows[number].entry, bounds).is_some() {
                let task = Task::Rows(Rows { row: number as u32, ..rows });
                self.frames.push(Frame { mark: self.rejections.mark(), task, ..*frame });
                return Some(self.take_row(block, from..number));
            }
            self.restore(frame);
        }
        self.observer.event(Event::Skipped(block, from..block.rows.len()), &frame.cx);
        self.probe(frame, probed as usize..usize::MAX, bounds);
        None
    }

    /// Adds what the probes at these `positions` contribute to the rejections.
    #[inline]
    fn probe(&mut self, frame: &Frame<'r>, positions: Range<usize>, bounds: Option<&Bounds>) {
        let Task::Rows(Rows { block, found, has_method, .. }) = frame.task else { return };
        if has_method && block.probes_only_methods {
            return;
        }
        for Probe { entry, op, .. } in block.probes(found, positions) {
            match &op.action {
                Action::Method(_) if has_method => continue,
                _ if self.enter(entry, bounds).is_none() => {}
                Action::Method(methods) => drop(self.judge(methods)),
                _ => drop(self.run_ops(Position { ops: std::slice::from_ref(op), end: &self.root.end })),
            }
            self.cx.unmatched = frame.cx.unmatched;
            self.stack.truncate(frame.height);
        }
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
