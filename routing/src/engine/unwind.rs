//! The way back: from a verdict through the frames, to the next thing to try or to the result.

use super::depth::{MOST_ROUTES, too_deep};
use super::machine::{Ended, Frame, Machine, Position, Scrutiny, Task};
use super::observer::{Event, Observer};
use crate::context::{RequestContext, Trail};
use crate::message::is_unmade;
use crate::rejection::{Cancel, Rejection};
use crate::result::{Error, Stop};
use crate::tree::{After, Next, Node, Sight, Verdict, Watch, Watcher};
use std::mem::ManuallyDrop;

impl<'r, O: Observer> Machine<'r, O> {
    /// Records how a route has ended, or gives the route that it goes on with.
    #[inline(always)]
    pub(super) fn record(&mut self, verdict: Verdict) -> Option<Position<'r>> {
        self.observer.event(Event::Verdict(&verdict), &self.cx);
        match verdict {
            // Only a route that has rejected, or none at all, comes before one that runs.
            Verdict::Complete(response) => {
                std::mem::forget(std::mem::replace(&mut self.ended, Ended::Complete(response)))
            }
            Verdict::Continue(node) => return self.adopt(node),
            Verdict::Stop(error) => self.file(error),
            Verdict::Decline => {}
        }
        None
    }

    /// Ends with the empty rejection, which leaves nothing to record.
    #[inline(always)]
    pub(super) fn miss(&mut self) {
        let verdict = ManuallyDrop::new(Verdict::Stop(Error::not_found()));
        self.observer.event(Event::Verdict(&verdict), &self.cx);
    }

    #[inline]
    pub(super) fn stop(&mut self, error: Error) {
        self.record(Verdict::Stop(error));
    }

    #[inline]
    fn file(&mut self, error: Error) {
        match error.0 {
            Stop::NotFound => {}
            Stop::Rejection(rejection) => self.rejections.push(rejection),
            Stop::Rejections(rejections) => self.rejections.append(*rejections),
            Stop::Failure(failure) => self.ended = Ended::Failed(failure),
            Stop::Reply(response) => self.ended = Ended::Complete(*response),
        }
    }

    /// Keeps a route that was built for this request until the request ends.
    #[inline(never)]
    fn adopt(&mut self, node: Box<Node>) -> Option<Position<'r>> {
        if self.cx.depth == MOST_ROUTES {
            self.file(too_deep(MOST_ROUTES.into()).into());
            return None;
        }
        self.cx.depth += 1;
        let node = self.cx.exchange.keep_boxed(node);
        if let Some(earlier) = self.adopted.replace((node, self.cx.unmatched)) {
            self.rarities.get_or_insert_default().adopted.push(earlier);
        }
        Some(node.into())
    }

    /// Pops frames down to `floor`, unless one has something else to run. A frame costs a response nothing unless
    /// some frame can see it.
    #[inline(always)]
    pub(super) fn unwind(&mut self, floor: usize) -> Option<Position<'r>> {
        match &self.ended {
            Ended::Complete(response) if !self.is_watched && !is_unmade(response) => None,
            _ if self.frames.len() == floor => None,
            _ => self.pop_frames(floor),
        }
    }

    #[inline(never)]
    fn pop_frames(&mut self, floor: usize) -> Option<Position<'r>> {
        while self.frames.len() > floor {
            let is_rejected = matches!(self.ended, Ended::Rejected);
            let next = match self.frames.last()?.task {
                Task::Watchers(watchers, round) => self.show(watchers, round),
                _ if is_rejected => self.frames.pop().and_then(|frame| self.try_again(&frame)),
                _ => self.frames.pop().and(None),
            };
            if next.is_some() {
                return next;
            }
        }
        None
    }

    /// Shows the result to the watchers of the top frame, and pops it, unless one of them has a route to run.
    #[inline]
    fn show(&mut self, mut watchers: &'r [Watcher], mut round: u8) -> Option<Position<'r>> {
        while let Some((watcher, outer)) = watchers.split_last() {
            match (&watcher.watch, &self.ended) {
                (Watch::Response(change) | Watch::Answer(change), Ended::Complete(_)) => {
                    let cx = self.context_of(watcher)?;
                    change(cx, self.response()?);
                }
                (Watch::Answer(change), _) => {
                    let cx = self.context_of(watcher)?;
                    self.rarities.get_or_insert_default().waiting.push((&**change, cx));
                }
                (Watch::Result(after, sight), ended) if sight.takes_in(ended) => {
                    if let Some(position) = self.run_after(&**after, watchers, round) {
                        return Some(position);
                    }
                }
                _ => {}
            }
            (watchers, round) = (outer, 0);
        }
        let frame = self.frames.pop()?;
        if let Ended::Rejected = self.ended {
            self.restore_timing(&frame);
        }
        None
    }

    /// The context that `watcher`, of the top frame, sees the result in.
    #[inline]
    fn context_of(&self, watcher: &Watcher) -> Option<RequestContext<'r>> {
        Some(self.frames.last()?.context_of(watcher, (!matches!(self.ended, Ended::Rejected)).then_some(self.cx.trail)))
    }

    /// Gives the result to the last of `watchers`, which are those of the top frame, in the state at its place.
    #[inline(never)]
    fn run_after(&mut self, after: &After, watchers: &'r [Watcher], round: u8) -> Option<Position<'r>> {
        let ((watcher, outer), frame) = (watchers.split_last()?, *self.frames.last()?);
        let (was_complete, cx) = (self.response().is_some(), self.context_of(watcher)?);
        if let Ended::Rejected = self.ended {
            self.restore_timing(&frame);
            self.set(&watcher.settings);
        }
        self.cx = cx;
        self.cx.unmatched = frame.cx.unmatched;
        self.stack.truncate(frame.height);
        let inner = self.take_since(frame.mark);
        self.observer.event(Event::BackAt(watcher.origin, Some(&inner)), &self.cx);
        let (position, task) = match after(self.cx, inner, round) {
            Next::Verdict(verdict) => (self.record(verdict), Task::Watchers(outer, 0)),
            Next::Round(node, round) => {
                self.scrutiny = Scrutiny::Repeats;
                (self.adopt(node), Task::Watchers(watchers, round))
            }
        };
        let top = self.frames.last_mut()?;
        top.task = task;
        if matches!(task, Task::Watchers(_, 1..)) {
            top.cx.trail = cx.trail;
        }
        if !was_complete {
            self.note_recovery(position.is_some());
        }
        position
    }

    /// Notes that what comes of the frames so far is an answer in the place of a route that gave none.
    pub(super) fn note_recovery(&mut self, goes_on: bool) {
        if let Some(rarities) = &mut self.rarities
            && (goes_on || matches!(self.ended, Ended::Complete(_)))
        {
            rarities.recovered_at = Some(self.frames.len());
        }
    }

    /// Shows an answer that was given in the place of a route's own to the watchers who wait for one. Those that still
    /// have a frame, because the run was cut short, are among them.
    #[inline(never)]
    pub(super) fn show_answer(&mut self) {
        let Ended::Complete(response) = &mut self.ended else { return };
        for (change, cx) in self.rarities.iter_mut().flat_map(|rarities| rarities.waiting.drain(..)) {
            change(cx, response);
        }
        while let Some(frame) = self.frames.pop() {
            let Task::Watchers(watchers, _) = frame.task else { continue };
            for watcher in watchers.iter().rev() {
                if let Watch::Answer(change) = &watcher.watch {
                    change(frame.context_of(watcher, Some(self.cx.trail)), response);
                }
            }
        }
    }

    /// What to run now that the route inside `frame` has rejected.
    fn try_again(&mut self, frame: &Frame<'r>) -> Option<Position<'r>> {
        self.restore(frame);
        if let Some(rarities) = &mut self.rarities {
            rarities.recovered_at.take_if(|&mut frames| frames > self.frames.len());
        }
        match frame.task {
            Task::Branches(branches) => self.next_branch(branches),
            Task::Rows(rows) => self.retry_rows(rows, frame.mark),
            Task::Choice { chosen: true, .. } | Task::Watchers(..) => None,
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

impl<'r> Frame<'r> {
    /// The watcher may have been moved behind path directives, which must not show. It sees the template of an answer.
    #[inline]
    fn context_of(&self, watcher: &Watcher, answered: Option<Trail<'r>>) -> RequestContext<'r> {
        let mut cx = watcher.settings.size_limit.map_or(self.cx, |bytes| self.cx.with_size_limit(bytes));
        (cx.unmatched, cx.trail) = ("", answered.unwrap_or(cx.trail));
        cx
    }
}

impl Sight {
    #[inline]
    fn takes_in(self, ended: &Ended) -> bool {
        match (self, ended) {
            (Self::All, _) | (Self::Unanswered, Ended::Rejected | Ended::Failed(_)) => true,
            (Self::Rejections { .. }, Ended::Rejected) | (Self::Failures { .. }, Ended::Failed(_)) => true,
            (Self::Failures { .. }, Ended::Complete(response)) => is_unmade(response),
            _ => false,
        }
    }
}
