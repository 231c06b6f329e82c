//! The machine's state, and the loop that waits for it.

use super::observer::{Event, Observer};
use crate::context::RequestContext;
use crate::message::BoxFuture;
use crate::rejection::{Mark, Rejections};
use crate::result::RouteResult;
use crate::tree::{After, Around, Block, End, Node, Op, Step, Verdict, WaitingFilter};
use pathrail_matcher::__private::{Found, Stack};
use smallvec::SmallVec;
use std::ops::ControlFlow;
use std::sync::Arc;

pub(crate) struct Machine<'r, O> {
    pub(crate) cx: RequestContext<'r>,
    pub(super) stack: Stack<'r>,
    pub(super) frames: SmallVec<[Frame<'r>; 8]>,
    /// The rejections of every branch so far. A frame owns those past its mark.
    pub(super) rejections: Rejections,
    /// How many of the frames want to see a response.
    pub(super) watchers: u32,
    pub(crate) observer: O,
}

/// What is left to run of a node.
#[derive(Clone, Copy)]
pub(crate) struct Position<'r> {
    pub(super) ops: &'r [Op],
    pub(super) end: &'r End,
}

impl<'r> From<&'r Node> for Position<'r> {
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
    pub(super) task: Task<'r>,
}

#[derive(Clone, Copy)]
pub(super) enum Task<'r> {
    /// Try these branches in order.
    Branches(&'r [Node]),
    /// Try the candidates after `row`. The probes in front of `probed` have been consulted.
    Rows {
        block: &'r Block,
        found: Found,
        row: u32,
        probed: u32,
    },
    /// Run the second arm of a choice, unless the first was chosen.
    Choice {
        second: Position<'r>,
        forgiving: bool,
        chosen: bool,
    },
    After {
        after: &'r After,
        round: u8,
    },
    /// Run this again with the slash flipped, unless that has been done.
    FlipSlash(Option<Position<'r>>),
}

/// Why the machine stopped going down.
pub(crate) enum Halt<'r> {
    Leaf(Step<'r, Verdict>),
    /// The rejections, if any, have been recorded.
    Rejected,
    Filter(&'r WaitingFilter, Position<'r>),
    Around(&'r Around, Position<'r>),
}

impl<'r, O: Observer> Machine<'r, O> {
    #[inline]
    pub(crate) fn new(cx: RequestContext<'r>, observer: O) -> Self {
        Self {
            cx,
            stack: Stack::default(),
            frames: SmallVec::new(),
            rejections: Rejections::new(),
            watchers: 0,
            observer,
        }
    }

    /// Runs a whole route. Afterwards the context holds the template of the answer, if there is one.
    pub(crate) async fn run(&mut self, root: &'r End) -> RouteResult {
        let halt = self.start(root);
        self.finish(halt).await
    }

    /// Goes down to the first leaf. For most requests, that leaf has the answer at once.
    #[inline]
    pub(crate) fn start(&mut self, root: &'r End) -> Halt<'r> {
        self.descend(Position { ops: &[], end: root })
    }

    /// Whether a response would leave the route as it is now.
    #[inline]
    pub(crate) fn is_unwatched(&self) -> bool {
        self.watchers == 0
    }

    /// Whether nothing is left to try, and nothing has rejected for a reason.
    #[inline]
    pub(crate) fn has_found_nothing(&self) -> bool {
        self.frames.is_empty() && self.rejections.is_not_found()
    }

    /// Goes on from where [`start`](Self::start) stopped.
    pub(crate) fn finish(&mut self, halt: Halt<'r>) -> impl Future<Output = RouteResult> + Send {
        self.run_after(halt, 0, Mark::default(), None)
    }

    async fn run_from(&mut self, position: Position<'r>) -> RouteResult {
        let (floor, mark, template) = (self.frames.len(), self.rejections.mark(), self.cx.template);
        let halt = self.descend(position);
        self.run_after(halt, floor, mark, template).await
    }

    /// Runs until there is a result for the frames above `floor`.
    async fn run_after(
        &mut self,
        mut halt: Halt<'r>,
        floor: usize,
        mark: Mark,
        template: Option<&'r Arc<str>>,
    ) -> RouteResult {
        loop {
            let verdict = match halt {
                Halt::Leaf(Step::Ready(verdict)) => verdict,
                Halt::Leaf(Step::Pending(future)) => future.await,
                Halt::Rejected => Verdict::Decline,
                Halt::Filter(filter, next) => {
                    let passed = match filter(&mut self.cx, &mut self.stack) {
                        Step::Ready(passed) => passed,
                        Step::Pending(future) => future.await,
                    };
                    match passed {
                        Ok(()) => {
                            halt = self.descend(next);
                            continue;
                        }
                        Err(error) => Verdict::Stop(error),
                    }
                }
                Halt::Around(around, inner) => self.run_around(around, inner).await,
            };
            self.observer.event(Event::Verdict(&verdict), &self.cx);
            if self.watchers == 0
                && let Verdict::Complete(response) = verdict
            {
                return RouteResult::Complete(response);
            }
            match self.unwind(verdict, floor) {
                ControlFlow::Continue(next) => halt = self.descend(next),
                ControlFlow::Break(Some(result)) => return result,
                ControlFlow::Break(None) => {
                    self.cx.template = template;
                    return RouteResult::Rejected(self.rejections.split_off(mark));
                }
            }
        }
    }

    /// Lends the inner route to `around`, which may drop it at any point.
    fn run_around<'a>(&'a mut self, around: &'r Around, inner: Position<'r>) -> BoxFuture<'a, Verdict> {
        Box::pin(async move {
            let (cx, height, mark) = (self.cx, self.stack.height(), self.rejections.mark());
            let (floor, watchers) = (self.frames.len(), self.watchers);
            // An idle frame, so that a choice around this op cannot give back a frame from under the inner run.
            self.push(Task::Branches(&[]));
            let verdict = around(cx, Box::pin(self.run_from(inner))).await;
            self.observer.event(Event::BackAtAround(around), &cx);
            self.frames.truncate(floor);
            self.watchers = watchers;
            self.stack.truncate(height);
            self.rejections.split_off(mark);
            if let Verdict::Continue(_) = verdict {
                self.cx = cx;
            }
            verdict
        })
    }

    #[inline]
    pub(super) fn frame(&self, task: Task<'r>) -> Frame<'r> {
        Frame { cx: self.cx, height: self.stack.height(), mark: self.rejections.mark(), task }
    }

    #[inline]
    pub(super) fn push(&mut self, task: Task<'r>) {
        self.watchers += u32::from(matches!(task, Task::After { .. }));
        self.frames.push(self.frame(task));
    }

    /// Forgets what a branch did to the context and the values.
    #[inline]
    pub(super) fn restore(&mut self, frame: &Frame<'r>) {
        self.cx = frame.cx;
        self.stack.truncate(frame.height);
    }
}
