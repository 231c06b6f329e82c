//! The way down: from a position to a leaf, a rejection, or something to wait for.

use super::machine::{Frame, Halt, Machine, Position, Task};
use super::observer::{Event, Observer};
use crate::tree::{Action, Block, Concat, End, Op, Row, Step, Verdict};
use pathrail_matcher::__private::Bounds;
use std::ptr;
use std::sync::Arc;

impl<'r, O: Observer> Machine<'r, O> {
    #[inline]
    pub(super) fn descend(&mut self, mut position: Position<'r>) -> Halt<'r> {
        loop {
            if !position.ops.is_empty()
                && let Some(halt) = self.run_ops(position)
            {
                return halt;
            }
            match position.end {
                End::Leaf(leaf) => {
                    return Halt::Leaf(match self.observer.leaf(leaf, &self.cx) {
                        Some(verdict) => Step::Ready(verdict),
                        None => leaf.run.run(&mut self.stack),
                    });
                }
                End::Concat(concat) => match self.first_branch(concat) {
                    Some(branch) => position = branch,
                    None => return Halt::Rejected,
                },
            }
        }
    }

    /// Runs all the ops of a position, unless one halts.
    #[inline(never)]
    fn run_ops(&mut self, Position { mut ops, end }: Position<'r>) -> Option<Halt<'r>> {
        while let Some((op, later)) = ops.split_first() {
            ops = later;
            self.observer.op(op, &self.cx);
            match &op.action {
                Action::Path(path) => {
                    if path.apply(&mut self.cx, &mut self.stack).is_none() {
                        return Some(Halt::Rejected);
                    }
                }
                Action::Method(methods) => {
                    if !methods.judge(&self.cx, &mut self.rejections) {
                        return Some(Halt::Rejected);
                    }
                }
                Action::Value(value) => value.push(&self.cx, &mut self.stack),
                Action::Filter(filter) => {
                    if let Err(error) = filter(&mut self.cx, &mut self.stack) {
                        return Some(Halt::Leaf(Step::Ready(Verdict::Stop(error))));
                    }
                }
                Action::WaitingFilter(filter) => return Some(Halt::Filter(&**filter, Position { ops, end })),
                Action::Around(around) => return Some(Halt::Around(&**around, Position { ops, end })),
                Action::After(after) | Action::OnResponse(after) => {
                    self.push(Task::After { after: &**after, round: 0 })
                }
                Action::Cancel(cancel) => self.rejections.cancel(cancel.clone()),
                &Action::Choice { first, forgiving } => {
                    self.push(Task::Choice { second: Position { ops: &ops[first..], end }, forgiving, chosen: false });
                }
                &Action::Chosen { second } => {
                    self.choose_first_arm(ops);
                    ops = &ops[second..];
                }
                Action::Note(_) => {}
                Action::FlipSlash => self.push(Task::FlipSlash(Some(Position { ops, end }))),
            }
        }
        None
    }

    fn choose_first_arm(&mut self, second_arm: &[Op]) {
        for (depth, frame) in self.frames.iter_mut().rev().enumerate() {
            if let Task::Choice { second, chosen, .. } = &mut frame.task
                && ptr::eq(second.ops, second_arm)
            {
                *chosen = true;
                // It has nothing left to do, and only a few frames fit without allocating.
                if depth == 0 {
                    self.frames.pop();
                }
                return;
            }
        }
    }

    #[inline]
    fn first_branch(&mut self, concat: &'r Arc<Concat>) -> Option<Position<'r>> {
        self.observer.event(Event::Choice(concat), &self.cx);
        if let Some(share) = concat.share {
            share(&mut self.stack.reader());
        }
        let block = if O::USES_INDEX { concat.block() } else { None };
        let Some(block) = block.filter(|block| !block.drops_repeats || !self.counts_repeats()) else {
            return self.next_branch(&concat.branches);
        };
        let mut bounds = Bounds::default();
        let (found, first) = block.find(&self.cx, &mut bounds);
        if found.is_empty() {
            self.observer.event(Event::Skipped(block, 0..block.rows.len()), &self.cx);
            return None;
        }
        let frame = self.frame(Task::Rows { block, found, row: first as u32, probed: 0 });
        match block.rows.get(first) {
            Some(row) if row.enter(Some(&bounds), &mut self.cx, &mut self.stack).is_some() => {
                self.observer.event(Event::Skipped(block, 0..first), &frame.cx);
                self.frames.push(frame);
                Some(row.into())
            }
            Some(_) => {
                self.observer.event(Event::Skipped(block, 0..first + 1), &frame.cx);
                self.next_row(block, frame, first + 1, Some(&bounds))
            }
            None => self.next_row(block, frame, 0, None),
        }
    }

    /// Whether a rejection handler's own route is running. The handler sees its rejections
    /// unresolved, so there, and only there, a repeated rejection can be observed.
    fn counts_repeats(&self) -> bool {
        self.watchers > 0 && self.frames.iter().any(|frame| matches!(frame.task, Task::After { round: 1.., .. }))
    }

    pub(super) fn next_branch(&mut self, branches: &'r [crate::tree::Node]) -> Option<Position<'r>> {
        let (next, later) = branches.split_first()?;
        if !later.is_empty() {
            self.push(Task::Branches(later));
        }
        Some(next.into())
    }

    /// Enters the first candidate from row `from` on whose path matches. If there is none, it adds
    /// what the remaining probes contribute.
    #[inline(never)]
    pub(super) fn next_row(
        &mut self,
        block: &'r Block,
        frame: Frame<'r>,
        from: usize,
        bounds: Option<&Bounds>,
    ) -> Option<Position<'r>> {
        let Task::Rows { found, probed, .. } = frame.task else { return None };
        for number in block.candidates(found, from, frame.cx.class) {
            self.restore(&frame);
            let row = &block.rows[number];
            if row.enter(bounds, &mut self.cx, &mut self.stack).is_some() {
                self.observer.event(Event::Skipped(block, from..number), &frame.cx);
                let task = Task::Rows { block, found, row: number as u32, probed };
                self.frames.push(Frame { mark: self.rejections.mark(), task, ..frame });
                return Some(row.into());
            }
        }
        self.restore(&frame);
        self.observer.event(Event::Skipped(block, from..block.rows.len()), &frame.cx);
        block.probe(found, probed as usize..usize::MAX, &self.cx, &mut self.stack, &mut self.rejections);
        None
    }
}

impl<'r> From<&'r Row> for Position<'r> {
    #[inline]
    fn from(row: &'r Row) -> Self {
        Self { ops: &row.ops, end: &row.end }
    }
}
