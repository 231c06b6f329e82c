//! The way down: from a position to a leaf, a rejection, or something to wait for.

use super::machine::{Halt, Machine, Position, Scrutiny, Task};
use super::observer::{Event, Observer};
use crate::context::MethodSet;
use crate::rejection::{Mark, Rejections, UnsupportedMethod};
use crate::tree::{Action, Disguise, End, Op, Verdict, Wrap};
use std::ptr;
use std::sync::Arc;

impl<'r, O: Observer> Machine<'r, O> {
    #[inline(always)]
    pub(super) fn descend(&mut self, mut position: Position<'r>) -> Halt<'r> {
        loop {
            if !position.ops.is_empty()
                && let Some(halt) = self.run_ops(position)
            {
                return halt;
            }
            match position.end {
                End::Leaf(leaf) => return Halt::Leaf(leaf),
                End::Concat(concat) => match self.first_branch(concat) {
                    Some(branch) => position = branch,
                    None => {
                        self.miss();
                        return Halt::Ended;
                    }
                },
            }
        }
    }

    /// Runs all the ops of a position, unless one halts.
    #[inline(never)]
    pub(super) fn run_ops(&mut self, Position { mut ops, end }: Position<'r>) -> Option<Halt<'r>> {
        while let Some((op, later)) = ops.split_first() {
            ops = later;
            self.observer.op(op, &self.cx);
            let is_met = match &op.action {
                Action::Path(path) => path.apply(&mut self.cx, &mut self.stack).is_some(),
                Action::Method(methods) => self.judge(methods),
                Action::Host(names) => self.cx.is_for_host(names),
                Action::Gate(shapes) => shapes.matching(self.cx.unmatched).next().is_some(),
                Action::Undisguised(goal) => !self.is_disguised(goal),
                Action::Test { test: filter, .. } | Action::Filter(filter) => {
                    let Err(error) = filter(&mut self.cx, &mut self.stack) else { continue };
                    self.stop(error);
                    return Some(Halt::Ended);
                }
                Action::Optional(optional) => match optional.apply(&mut self.cx, &mut self.stack) {
                    Ok(None) => continue,
                    Ok(Some(absence)) => {
                        self.observer.event(Event::Verdict(&Verdict::Stop(absence)), &self.cx);
                        self.observer.event(Event::Forgiven, &self.cx);
                        continue;
                    }
                    Err(error) => {
                        self.stop(error);
                        return Some(Halt::Ended);
                    }
                },
                Action::Polling(filter) => return Some(Halt::Polling(&**filter, Position { ops, end })),
                Action::WaitingFilter(filter) => return Some(Halt::Filter(&**filter, Position { ops, end })),
                Action::Around(around) => return Some(Halt::Around(&**around, Position { ops, end })),
                Action::Value(value) => {
                    value.push(&self.cx, &mut self.stack);
                    continue;
                }
                Action::Wrap(wrap) => {
                    self.enter_wrap(wrap);
                    continue;
                }
                Action::Cancel(cancel) => {
                    self.rejections.cancel(cancel.clone());
                    continue;
                }
                &Action::Choice { first, forgiving } => {
                    self.push(Task::Choice { second: Position { ops: &ops[first..], end }, forgiving, chosen: false });
                    continue;
                }
                &Action::Chosen { second } => {
                    self.choose_first_arm(ops);
                    ops = &ops[second..];
                    continue;
                }
                Action::FlipSlash => {
                    self.push(Task::FlipSlash(Some(Position { ops, end })));
                    continue;
                }
                Action::Commit => {
                    self.commit();
                    continue;
                }
                Action::Note(_) => continue,
            };
            if !is_met {
                self.miss();
                return Some(Halt::Ended);
            }
        }
        None
    }

    /// Acts as the method directive: cancels method rejections and passes, or rejects.
    #[inline]
    pub(super) fn judge(&mut self, set: &MethodSet) -> bool {
        let passes = set.admits(self.cx.class, self.cx.method());
        if passes {
            self.rejections.cancel_methods();
        } else {
            set.methods.iter().for_each(|method| self.rejections.push(UnsupportedMethod::new(method.clone())));
        }
        passes
    }

    #[inline]
    fn enter_wrap(&mut self, wrap: &'r Wrap) {
        if !wrap.watchers.is_empty() {
            self.push(Task::Watchers(&wrap.watchers, 0));
            self.is_watched |= wrap.sees_responses;
            if wrap.sees_raw_rejections {
                self.scrutiny = self.scrutiny.max(Scrutiny::Distinct);
            }
        }
        self.set(&wrap.settings);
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

    fn commit(&mut self) {
        *self.rejections = Rejections::new();
        for frame in self.frames.iter_mut() {
            frame.mark = Mark::default();
            if !matches!(frame.task, Task::Watchers(..)) {
                frame.task = Task::Branches(&[]);
            }
        }
    }

    /// Whether a branch in front of `goal` would have taken the path, had it been spelt plainly.
    fn is_disguised(&self, goal: &Arc<()>) -> bool {
        let earlier = self.rarities.iter().flat_map(|rarities| &rarities.adopted);
        let routes =
            [(self.root, self.cx.exchange.head.uri.path())].into_iter().chain(earlier.copied()).chain(self.adopted);
        routes.into_iter().any(|(node, path)| Disguise::of(path).is_some_and(|disguise| disguise.evades(node, goal)))
    }
}
