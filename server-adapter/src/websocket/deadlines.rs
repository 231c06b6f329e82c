//! A WebSocket's one timer. An open socket without keep-alive reads no clock.

use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::time::Duration;

use tokio::time::{Instant, Sleep, sleep_until};

use super::state::State;
use crate::polling::despite_budget;

/// How long a close waits for its answer.
pub(super) const CLOSE_TIME: Duration = Duration::from_secs(3);

pub(super) enum Due {
    Ping,
    End(&'static str),
}

/// What the peer is expected to do.
#[derive(Clone, Copy, PartialEq)]
enum Awaited {
    Reading,
    Close,
    Anything,
    Pong,
}

pub(super) struct Deadlines {
    write_timeout: Option<Duration>,
    is_blocked: bool,
    /// What has been awaited, and since when.
    wait: Option<(Awaited, Instant)>,
    timer: Option<Pin<Box<Sleep>>>,
}

impl Deadlines {
    pub fn new(write_timeout: Option<Duration>) -> Self {
        Self { write_timeout, is_blocked: false, wait: None, timer: None }
    }

    pub fn note_output(&mut self, is_flushed: bool, has_moved: bool) {
        self.is_blocked = !is_flushed;
        self.wait.take_if(|(awaited, _)| *awaited == Awaited::Reading && (is_flushed || has_moved));
    }

    /// A peer that `is_unheard`, because the handler has fallen behind, is pinged but not blamed for its silence.
    pub fn poll(&mut self, state: &State, has_heard: bool, is_unheard: bool, cx: &mut Context<'_>) -> Poll<Due> {
        self.wait.take_if(|(awaited, _)| has_heard && matches!(awaited, Awaited::Anything | Awaited::Pong));
        let (awaited, limit) = match self.wait {
            _ if self.is_blocked => (
                Awaited::Reading,
                self.write_timeout.or(state.closed.as_ref().map(|_| CLOSE_TIME)).or(state.keep_alive),
            ),
            _ if state.closed.is_some() => (Awaited::Close, Some(CLOSE_TIME)),
            Some((Awaited::Pong, _)) => (Awaited::Pong, state.keep_alive),
            _ => (Awaited::Anything, state.keep_alive),
        };
        self.wait.take_if(|(before, _)| *before != awaited || limit.is_none());
        let since = |_| self.wait.get_or_insert_with(|| (awaited, Instant::now())).1;
        let Some(deadline) = limit.map(since).zip(limit).and_then(|(since, limit)| since.checked_add(limit)) else {
            self.timer = None;
            return Poll::Pending;
        };
        let timer = self.timer.get_or_insert_with(|| Box::pin(sleep_until(deadline)));
        if timer.deadline() != deadline {
            timer.as_mut().reset(deadline);
        }
        ready!(despite_budget(cx, |cx| timer.as_mut().poll(cx)));
        Poll::Ready(match awaited {
            Awaited::Reading => Due::End("the peer has stopped reading"),
            Awaited::Close => Due::End("the peer has not answered a close"),
            Awaited::Pong if !is_unheard => Due::End("the peer has not answered a ping"),
            Awaited::Anything | Awaited::Pong => {
                self.wait = Some((Awaited::Pong, Instant::now()));
                Due::Ping
            }
        })
    }
}
