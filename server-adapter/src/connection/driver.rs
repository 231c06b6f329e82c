//! Runs a connection's work, reports its socket to the state machine, and carries out what the machine decides.

use std::future::poll_fn;
use std::io;
use std::pin::Pin;
use std::sync::Arc;
use std::task::{Context, Poll};
use std::time::Duration;

use tokio::time::{Instant, Sleep, sleep_until, timeout};

use super::socket::Socket;
use crate::link::Link;
use crate::machine::{Action, Event, Expired};
use crate::polling::despite_budget;

/// A closing socket throws input away until the client is quiet for this long,
const LINGER_QUIET: Duration = Duration::from_secs(2);
/// and for this long at most.
const LINGER_TIME: Duration = Duration::from_secs(30);

/// Stands in for a wait so long that the clock could not hold its end.
const LONGEST_WAIT: Duration = Duration::from_secs(24 * 60 * 60);

/// Why work was interrupted.
pub(super) enum Stop {
    Park,
    GoAway,
    Expired(Expired),
    Failed(io::Error),
}

/// The connection's one timer. Every call must come from the same task.
pub(super) struct Driver<'link> {
    pub link: &'link Arc<Link>,
    accepted: Instant,
    timer: Pin<Box<Sleep>>,
    /// Whether the timer holds the task's waker, and so need not be polled until it fires.
    armed: bool,
}

impl<'link> Driver<'link> {
    pub fn new(link: &'link Arc<Link>) -> Self {
        let accepted = Instant::now();
        Self { link, accepted, timer: Box::pin(sleep_until(accepted)), armed: false }
    }

    /// Polls `work` until it ends or must stop. Whenever it waits, all that it has written is sent.
    pub fn drive<T>(
        &mut self,
        socket: Option<&Socket>,
        mut work: impl FnMut(&mut Context<'_>) -> Poll<T>,
    ) -> impl Future<Output = Result<T, Stop>> {
        poll_fn(move |cx| match work(cx) {
            Poll::Ready(output) => Poll::Ready(Ok(output)),
            Poll::Pending => despite_budget(cx, |cx| self.end_turn(socket, cx)).map(Err),
        })
    }

    fn end_turn(&mut self, socket: Option<&Socket>, cx: &mut Context<'_>) -> Poll<Stop> {
        let is_due = !self.armed || self.timer.is_elapsed();
        let listen = self.link.machine().listen(is_due);
        let traffic = match socket.map(|socket| socket.end_turn(listen, cx)).transpose() {
            Ok(traffic) => traffic,
            Err(error) => return Poll::Ready(Stop::Failed(error)),
        };
        let mut machine = self.link.machine();
        traffic.into_iter().for_each(|traffic| machine.observe(traffic));
        let wants_look = machine.wants_look();
        drop(machine);
        if is_due || wants_look { self.look(cx) } else { Poll::Pending }
    }

    #[cold]
    fn look(&mut self, cx: &mut Context<'_>) -> Poll<Stop> {
        self.armed = false;
        while !self.armed {
            let now = Instant::now();
            let action = self.link.machine().look(now - self.accepted, self.link.limits());
            match action {
                Action::Wait(time) => {
                    self.timer.as_mut().reset(now + time.min(LONGEST_WAIT));
                    self.armed = self.timer.as_mut().poll(cx).is_pending();
                }
                Action::Reset(task) => {
                    tracing::debug!(peer = ?self.link.connection.peer(), "reset a stream that its client did not read");
                    task.inspect(|task| task.abort());
                }
                Action::Park => return Poll::Ready(Stop::Park),
                Action::GoAway => return Poll::Ready(Stop::GoAway),
                Action::Close(expired) => return Poll::Ready(Stop::Expired(expired)),
            }
        }
        Poll::Pending
    }

    /// Sends the last of the output, under the write timeout.
    pub async fn flush(&mut self, socket: &Socket, then_shut_down: bool) -> io::Result<()> {
        self.link.machine().on(Event::Ended);
        self.drive(Some(socket), |cx| socket.poll_finish(then_shut_down, cx)).await?
    }

    /// Closes in good order.
    ///
    /// Input that reaches a closed socket makes the kernel reset the connection, which can destroy a response on its
    /// way. So if there is input, or more is expected, it is first thrown away.
    pub async fn close(&mut self, socket: &Socket, expect_input: bool) -> io::Result<()> {
        self.flush(socket, true).await?;
        let expect_input = expect_input || self.link.machine().expects_input();
        if expect_input || poll_fn(|cx| Poll::Ready(socket.poll_discard(cx))).await == Poll::Ready(true) {
            let discarding =
                async { while timeout(LINGER_QUIET, poll_fn(|cx| socket.poll_discard(cx))).await == Ok(true) {} };
            timeout(LINGER_TIME, discarding).await.ok();
        }
        Ok(())
    }
}
