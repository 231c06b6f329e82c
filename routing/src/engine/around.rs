//! Lends the rest of a route to a directive, which may run it, or drop it at any point.

use super::depth::shallow;
use super::machine::{Ended, Frame, Machine, Position, Scrutiny, Task};
use super::observer::{Event, Observer};
use crate::context::{Eventual, Exchange, Timeout};
use crate::message::BoxFuture;
use crate::result::{Error, RouteResult};
use crate::tree::{Around, Inner, Verdict};
use std::pin::pin;

struct Lent<'a, 'r, O: Observer> {
    machine: &'a mut Machine<'r, O>,
    position: Position<'r>,
    /// The number of frames up to and with the one that holds the state at the directive.
    floor: usize,
    template: &'a Eventual<'r>,
    was_complete: bool,
}

impl<'r, O: Observer> Machine<'r, O> {
    pub(super) async fn run_around(&mut self, around: &'r dyn Around, position: Position<'r>) -> Option<Position<'r>> {
        // An idle frame, so that a choice around this op cannot give back a frame from under the inner run.
        self.push(Task::Branches(&[]));
        self.scrutiny = self.scrutiny.max(Scrutiny::Distinct);
        let (mut cx, floor, template) = (self.cx, self.frames.len(), Eventual::new(self.cx.trail));
        let origin = self.observer.last_origin();
        cx.trail = template.trail();
        let mut inner = Lent { machine: self, position, floor, template: &template, was_complete: false };
        let verdict = around.run(cx, &mut inner).await;
        let was_complete = inner.was_complete;
        let frame = self.rewind(floor);
        self.frames.pop();
        origin.into_iter().for_each(|origin| self.observer.event(Event::BackAt(origin, None), &frame.cx));
        if let Verdict::Continue(_) = verdict {
            self.cx = frame.cx;
        }
        let next = self.record(verdict);
        if !was_complete {
            self.note_recovery(next.is_some());
        }
        next
    }

    /// Forgets the frames, values and rejections of an inner run, and gives the frame in front of it.
    fn rewind(&mut self, floor: usize) -> Frame<'r> {
        self.frames.truncate(floor);
        let frame = self.frames[floor - 1];
        self.stack.truncate(frame.height);
        self.take_since(frame.mark);
        frame
    }
}

impl<O: Observer> Inner for Lent<'_, '_, O> {
    fn run(&mut self) -> BoxFuture<'_, RouteResult> {
        Box::pin(async move {
            let (machine, frame) = (&mut *self.machine, self.floor - 1);
            let mut unfinished = Unfinished(machine.cx.exchange, Some(machine.frames[frame].timeout));
            if let Err(refusal) = shallow(pin!(machine.run_from(self.position, self.floor))).await {
                return Error::from(refusal).into();
            }
            unfinished.1 = None;
            let frame = machine.frames[frame];
            match machine.ended {
                Ended::Rejected => machine.restore(&frame),
                _ => self.template.set(machine.cx.trail),
            }
            self.was_complete = machine.response().is_some();
            machine.take_since(frame.mark)
        })
    }

    #[cfg(feature = "layer")]
    fn run_for(
        &mut self,
        head: http::request::Parts,
        body: Option<crate::message::Body>,
    ) -> BoxFuture<'_, RouteResult> {
        let frame = self.machine.rewind(self.floor);
        self.machine.restore(&frame);
        let cx = frame.cx.with_target_of(head);
        self.machine.cx = body.map_or(cx, |body| cx.with_body(body));
        self.run()
    }
}

/// Puts the timeout back if an inner route is dropped before it ends.
struct Unfinished<'r>(&'r Exchange, Option<Timeout>);

impl Drop for Unfinished<'_> {
    fn drop(&mut self) {
        self.1.into_iter().for_each(|timeout| self.0.set_timeout(timeout));
    }
}
