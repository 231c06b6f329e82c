//! The machine's state, and the loop that waits for it.

use super::observer::Observer;
use super::thrifty::Thrifty;
use crate::compiler::Block;
use crate::context::{RequestContext, Timeout};
use crate::message::{Reply, Response, StatusError};
use crate::rejection::{Mark, Rejections};
use crate::result::{Error, Failure, RouteResult};
use crate::tree::{Around, Change, End, LateAnswer, Leaf, Node, Op, Polling, Settings, Step, Verdict};
use crate::tree::{WaitingFilter, Watcher};
use http::StatusCode;
use pathrail_matcher::__private::{Found, Stack};
use smallvec::SmallVec;
use std::future::poll_fn;

pub(crate) struct Machine<'r, O> {
    pub(crate) cx: RequestContext<'r>,
    pub(super) stack: Stack<'r>,
    pub(super) frames: Thrifty<SmallVec<[Frame<'r>; 6]>>,
    /// The rejections of every branch so far. A frame owns those past its mark.
    pub(super) rejections: Thrifty<Rejections>,
    /// How the route that ran last has ended.
    pub(crate) ended: Ended,
    pub(super) late_answer: Option<&'r LateAnswer>,
    /// Whether any frame has wanted to see an ordinary response.
    pub(super) is_watched: bool,
    /// How much of the unresolved rejections any frame has wanted to see.
    pub(super) scrutiny: Scrutiny,
    /// The route that the service was given.
    pub(super) root: &'r Node,
    /// The latest route that was built for this request, and the path that it got. The earlier ones are among the `rarities`.
    pub(super) adopted: Option<(&'r Node, &'r str)>,
    pub(super) rarities: Option<Box<Rarities<'r>>>,
    pub(crate) observer: O,
}

pub(crate) enum Ended {
    /// The rejections, if any, have been recorded.
    Rejected,
    Complete(Response),
    Failed(Failure),
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Scrutiny {
    /// Nothing will see them until they are resolved.
    Resolved,
    /// Something sees each different one.
    Distinct,
    /// A rejection handler's own route has run. There, and only there, a repeated rejection can be observed.
    Repeats,
}

/// What few requests need.
#[derive(Default)]
pub(super) struct Rarities<'r> {
    pub(super) adopted: Vec<(&'r Node, &'r str)>,
    /// The watchers whose inner route gave no response, and who wait for the answer that is given in its place.
    pub(super) waiting: Vec<(&'r Change, RequestContext<'r>)>,
    /// How many frames there were when a handler last stepped in, unless a sibling has been tried since.
    pub(super) recovered_at: Option<usize>,
}

/// What is left to run of a node.
#[derive(Clone, Copy)]
pub(super) struct Position<'r> {
    pub(super) ops: &'r [Op],
    pub(super) end: &'r End,
}

impl<'r> From<&'r Node> for Position<'r> {
    #[inline]
    fn from(node: &'r Node) -> Self {
        Self { ops: &node.ops, end: &node.end }
    }
}

/// A place to come back to when the inner route has ended, with the state at that place.
#[derive(Clone, Copy)]
pub(super) struct Frame<'r> {
    pub(super) cx: RequestContext<'r>,
    pub(super) height: usize,
    pub(super) mark: Mark,
    pub(super) timeout: Timeout,
    pub(super) late_answer: Option<&'r LateAnswer>,
    pub(super) task: Task<'r>,
}

#[derive(Clone, Copy)]
pub(super) enum Task<'r> {
    /// Try these branches in order.
    Branches(&'r [Node]),
    Rows(Rows<'r>),
    /// Run the second arm of a choice, unless the first was chosen.
    Choice {
        second: Position<'r>,
        forgiving: bool,
        chosen: bool,
    },
    /// Show the result to these, from the last to the first. The last has run this many routes of its own.
    Watchers(&'r [Watcher], u8),
    /// Run this again with the slash flipped, unless that has been done.
    FlipSlash(Option<Position<'r>>),
}

/// Try the candidates after `row`.
#[derive(Clone, Copy)]
pub(super) struct Rows<'r> {
    pub(super) block: &'r Block,
    pub(super) found: Found,
    pub(super) row: u32,
    /// The probes in front of this position have been consulted.
    pub(super) probed: u32,
    /// Whether a method directive has passed, so that no other can leave a trace.
    pub(super) has_method: bool,
}

/// Why the machine stopped going down.
pub(super) enum Halt<'r> {
    Leaf(&'r Leaf),
    /// It has recorded how the route ended.
    Ended,
    Polling(&'r Polling, Position<'r>),
    Filter(&'r dyn WaitingFilter, Position<'r>),
    Around(&'r dyn Around, Position<'r>),
}

impl<'r, O: Observer> Machine<'r, O> {
    #[inline(always)]
    pub(crate) fn new(root: &'r Node, cx: RequestContext<'r>, observer: O) -> Self {
        Self {
            cx,
            stack: Stack::default(),
            frames: Thrifty::default(),
            rejections: Thrifty::default(),
            ended: Ended::Rejected,
            late_answer: None,
            is_watched: false,
            scrutiny: Scrutiny::Resolved,
            root,
            adopted: None,
            rarities: None,
            observer,
        }
    }

    /// Runs the whole route. Afterwards the context holds the template of the answer, if there is one.
    #[inline(always)]
    pub(crate) fn run(&mut self) -> impl Future<Output = ()> + Send {
        self.run_from(self.root.into(), 0)
    }

    /// Runs until there is a result for the frames above `floor`.
    #[expect(clippy::manual_async_fn, reason = "an async fn would hold its arguments twice")]
    #[inline(always)]
    pub(super) fn run_from(&mut self, mut position: Position<'r>, floor: usize) -> impl Future<Output = ()> + Send {
        async move {
            loop {
                let next = match self.descend(position) {
                    Halt::Ended => None,
                    Halt::Leaf(leaf) => match self.run_leaf(leaf) {
                        Step::Ready(verdict) => self.record(verdict),
                        Step::Pending(ref mut future) => {
                            poll_fn(|task| future.as_mut().poll(task).map(|verdict| self.record(verdict))).await
                        }
                    },
                    Halt::Polling(filter, next) => {
                        let passed = poll_fn(|task| filter(&self.cx, &mut self.stack, task)).await;
                        self.go_on(passed, next)
                    }
                    Halt::Filter(filter, next) => {
                        let passed = match filter.apply(&mut self.cx, &mut self.stack) {
                            Step::Ready(passed) => passed,
                            Step::Pending(future) => future.await,
                        };
                        self.go_on(passed, next)
                    }
                    Halt::Around(around, inner) => self.run_around(around, inner).await,
                };
                let Some(next) = next.or_else(|| self.unwind(floor)) else { return };
                position = next;
            }
        }
    }

    #[inline(always)]
    fn run_leaf(&mut self, leaf: &'r Leaf) -> Step<'r, Verdict> {
        match self.observer.leaf(leaf, &self.cx) {
            Some(verdict) => Step::Ready(verdict),
            None => leaf.run.run(&self.cx, &mut self.stack),
        }
    }

    #[inline]
    fn go_on(&mut self, passed: Result<(), Error>, next: Position<'r>) -> Option<Position<'r>> {
        passed.map_err(|error| self.stop(error)).ok().map(|()| next)
    }

    /// The response, if the route has made one.
    #[inline(always)]
    pub(crate) fn response(&mut self) -> Option<&mut Response> {
        if let Ended::Complete(response) = &mut self.ended { Some(response) } else { None }
    }

    /// Takes out the response. There is one once the machine has been sealed.
    #[inline(always)]
    pub(crate) fn take_response(&mut self) -> Response {
        match std::mem::replace(&mut self.ended, Ended::Rejected) {
            Ended::Complete(response) => response,
            _ => StatusError::internal().into_response(),
        }
    }

    /// Whether the route has made a response for which no watcher waits.
    #[inline(always)]
    pub(crate) fn is_answered(&self) -> bool {
        let has_recovered = self.rarities.as_ref().is_some_and(|rarities| rarities.recovered_at.is_some());
        matches!(self.ended, Ended::Complete(_)) && !has_recovered
    }

    /// Whether no branch has taken the path, and nothing waits for the answer.
    #[inline(always)]
    pub(crate) fn is_unwatched_miss(&self) -> bool {
        matches!(self.ended, Ended::Rejected) && self.rejections.is_not_found() && self.rarities.is_none()
    }

    /// Whether the route has rejected, or answered that it does not take the method.
    pub(crate) fn is_refused(&self) -> bool {
        match &self.ended {
            Ended::Complete(response) => response.status() == StatusCode::METHOD_NOT_ALLOWED,
            Ended::Rejected => true,
            Ended::Failed(_) => false,
        }
    }

    /// Answers the whole route's result, if it is not a response, with the standard handlers.
    #[inline(always)]
    pub(crate) fn seal(&mut self) {
        let implied = self.cx.exchange.implied;
        let response = match &self.ended {
            Ended::Rejected => {
                self.cx.trail = Default::default();
                self.rejections.resolve_in_place();
                self.rejections.answer(implied)
            }
            Ended::Failed(failure) => failure.answer().into_response(),
            Ended::Complete(_) if self.is_answered() => return,
            Ended::Complete(_) => return self.show_answer(),
        };
        self.answer_with(response);
    }

    /// Gives an answer in the place of the route's own.
    #[inline(always)]
    pub(crate) fn answer_with(&mut self, response: Response) {
        self.ended = Ended::Complete(response);
        if self.rarities.is_some() || !self.frames.is_empty() {
            self.show_answer();
        }
    }

    /// Takes out how the route has ended, with the rejections past `mark`.
    #[inline]
    pub(super) fn take_since(&mut self, mark: Mark) -> RouteResult {
        let rejections = self.rejections.split_off(mark);
        match std::mem::replace(&mut self.ended, Ended::Rejected) {
            Ended::Rejected => RouteResult::Rejected(rejections),
            Ended::Complete(response) => RouteResult::Complete(response),
            Ended::Failed(failure) => RouteResult::Failed(failure),
        }
    }

    /// Like [`seal`](Self::seal), but it gives the resolved rejections or the failure that it has answered.
    pub(crate) fn seal_and_tell(&mut self) -> Option<Result<Rejections, Failure>> {
        if self.response().is_some() {
            self.seal();
            return None;
        }
        let (refusal, response) = match self.take_since(Mark::default()) {
            RouteResult::Failed(failure) => {
                let response = failure.answer().into_response();
                (Err(failure), response)
            }
            RouteResult::Rejected(rejections) => {
                self.cx.trail = Default::default();
                let rejections = rejections.resolve();
                let response = rejections.answer(self.cx.exchange.implied);
                (Ok(rejections), response)
            }
            RouteResult::Complete(_) => return None,
        };
        self.answer_with(response);
        Some(refusal)
    }

    /// The response that a directive has chosen for a request that is out of time.
    pub(crate) fn late_answer(&self) -> Option<Response> {
        self.late_answer.map(|answer| answer(RequestContext::new(self.cx.exchange)))
    }

    #[inline(always)]
    pub(super) fn frame(&self, task: Task<'r>) -> Frame<'r> {
        let (height, mark) = (self.stack.height(), self.rejections.mark());
        Frame { cx: self.cx, height, mark, timeout: self.cx.exchange.timeout(), late_answer: self.late_answer, task }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, task: Task<'r>) {
        let frame = self.frame(task);
        self.frames.push(frame);
    }

    /// Forgets all that a branch did, except to the rejections.
    #[inline]
    pub(super) fn restore(&mut self, frame: &Frame<'r>) {
        self.cx = frame.cx;
        self.stack.truncate(frame.height);
        self.restore_timing(frame);
    }

    #[inline]
    pub(super) fn restore_timing(&mut self, frame: &Frame<'r>) {
        self.cx.exchange.set_timeout(frame.timeout);
        self.late_answer = frame.late_answer;
    }

    #[inline]
    pub(super) fn set(&mut self, settings: &'r Settings) {
        self.cx = settings.size_limit.map_or(self.cx, |bytes| self.cx.with_size_limit(bytes));
        if let Some(timeout) = settings.timeout {
            self.cx.exchange.set_timeout(timeout);
        }
        self.late_answer = settings.late_answer.as_ref().or(self.late_answer);
    }
}
