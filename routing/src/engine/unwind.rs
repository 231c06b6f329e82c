//! The way back: from a verdict through the frames, to the next thing to try or to the result.

use super::machine::{Frame, Machine, Position, Task};
use super::observer::{Event, Observer};
use crate::rejection::{Cancel, Rejection};
use crate::result::{RouteResult, Stop};
use crate::tree::{Next, Node, Verdict};
use std::ops::ControlFlow::{self, Break, Continue};

impl<'r, O: Observer> Machine<'r, O> {
    /// Pops frames down to `floor`. A result of `None` stands for the recorded rejections.
    pub(super) fn unwind(&mut self, verdict: Verdict, floor: usize) -> ControlFlow<Option<RouteResult>, Position<'r>> {
        let mut result = match self.record(verdict) {
            Break(result) => result,
            Continue(position) => return Continue(position),
        };
        while self.frames.len() > floor
            && let Some(frame) = self.frames.pop()
        {
            if let Task::After { after, round } = frame.task {
                self.watchers -= 1;
                let rejections = self.rejections.split_off(frame.mark);
                let template = if result.is_some() { self.cx.template } else { frame.cx.template };
                self.restore(&frame);
                self.cx.template = template;
                let inner = result.unwrap_or(RouteResult::Rejected(rejections));
                self.observer.event(Event::BackAtAfter(after, &inner), &self.cx);
                let verdict = match after(self.cx, inner, round) {
                    Next::Verdict(verdict) => verdict,
                    Next::Round(node, round) => {
                        self.push(Task::After { after, round });
                        return Continue(self.adopt(node));
                    }
                };
                self.observer.event(Event::Verdict(&verdict), &self.cx);
                result = match self.record(verdict) {
                    Break(result) => result,
                    Continue(position) => return Continue(position),
                };
            } else if result.is_none()
                && let Some(position) = self.try_again(frame)
            {
                return Continue(position);
            }
        }
        Break(result)
    }

    /// Files a verdict's rejections, or gives its result, or the route that it goes on with.
    #[inline]
    fn record(&mut self, verdict: Verdict) -> ControlFlow<Option<RouteResult>, Position<'r>> {
        match verdict {
            Verdict::Complete(response) => return Break(Some(RouteResult::Complete(response))),
            Verdict::Continue(node) => return Continue(self.adopt(*node)),
            Verdict::Decline => {}
            Verdict::Stop(error) => match error.0 {
                Stop::NotFound => {}
                Stop::Rejection(rejection) => self.rejections.push(rejection),
                Stop::Rejections(rejections) => self.rejections.append(*rejections),
                Stop::Failure(_) | Stop::Reply(_) => return Break(Some(error.into())),
            },
        }
        Break(None)
    }

    /// Keeps a route that was built for this request until the request ends.
    fn adopt(&self, node: Node) -> Position<'r> {
        self.cx.exchange.keep(node).into()
    }

    /// What to run now that the route inside `frame` has rejected.
    fn try_again(&mut self, mut frame: Frame<'r>) -> Option<Position<'r>> {
        self.restore(&frame);
        match frame.task {
            Task::Branches(branches) => self.next_branch(branches),
            Task::Rows { block, found, row, ref mut probed } => {
                if !self.rejections.since(frame.mark).is_empty() {
                    // The method directives in front of this row reject before it does.
                    let own = self.rejections.split_off(frame.mark);
                    block.probe(
                        found,
                        *probed as usize..row as usize + 1,
                        &self.cx,
                        &mut self.stack,
                        &mut self.rejections,
                    );
                    self.rejections.append(own);
                    *probed = row + 1;
                }
                self.next_row(block, frame, row as usize + 1, None)
            }
            Task::Choice { chosen: true, .. } | Task::After { .. } => None,
            Task::Choice { second, forgiving: false, .. } => Some(second),
            Task::Choice { second, .. } => {
                self.rejections.since(frame.mark).iter().all(Rejection::is_absence).then(|| {
                    self.rejections.split_off(frame.mark);
                    self.observer.event(Event::Forgiven, &self.cx);
                    second
                })
            }
            Task::FlipSlash(inner) => {
                if let Some(inner) = inner {
                    let resolved = self.rejections.split_off(frame.mark).resolve();
                    if resolved.is_empty() {
                        self.push(Task::FlipSlash(None));
                        self.flip_slash();
                        self.observer.event(Event::Flipped, &self.cx);
                        return Some(inner);
                    }
                    self.rejections.append(resolved);
                }
                self.rejections.cancel(Cancel::Nothing);
                None
            }
        }
    }

    fn flip_slash(&mut self) {
        match self.cx.unmatched.strip_suffix('/') {
            Some(shorter) if !shorter.is_empty() => self.cx.unmatched = shorter,
            _ => self.cx = self.cx.with_unmatched_path([self.cx.unmatched, "/"].concat()),
        }
    }
}
