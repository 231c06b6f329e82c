//! What a handler shares with the task that moves its messages: two queues, and how far the close has come.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::task::{Context, Poll, Waker};
use std::time::Duration;

use bytes::Bytes;
use tungstenite::protocol::CloseFrame;
use tungstenite::protocol::frame::Frame;
use tungstenite::protocol::frame::coding::{CloseCode, Data, OpCode};

use super::message::{Closed, Message};
use super::output::Output;

/// With this much that the handler has not taken, the connection is not read.
const UNREAD_SIZE: usize = 64 * 1024;

/// What fits into a control frame behind the code.
const MAX_REASON_SIZE: usize = 123;

#[derive(Clone)]
pub(super) struct Shared(Arc<Mutex<State>>);

impl Shared {
    pub fn new() -> Self {
        Self(Arc::new(Mutex::new(State { max_message_size: 8 << 20, ..State::default() })))
    }

    #[inline]
    pub fn lock(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

#[derive(Default)]
pub(super) struct State {
    pub max_message_size: usize,
    pub keep_alive: Option<Duration>,
    pub output: Output,
    /// The last ping that came while the output was full. No earlier one needs an answer (RFC 6455, section 5.5.3).
    unanswered: Option<Bytes>,
    inbox: VecDeque<Message>,
    unread: usize,
    /// Once this is set, nothing is added to the output.
    pub closed: Option<Closed>,
    pub has_input_ended: bool,
    pump: Option<Waker>,
    /// The pump will look at all this again before it sleeps.
    pub is_pump_awake: bool,
    /// Something has changed that the handler may be waiting for. The pump polls it, and so need not wake itself.
    pub has_news: bool,
    /// The others who wait.
    waiters: Vec<Waker>,
}

fn weight(message: &Message) -> usize {
    size_of::<Message>() + message.as_bytes().len()
}

/// The handler's side.
impl State {
    pub fn poll_recv(&mut self, cx: &Context<'_>) -> Poll<Option<Message>> {
        let Some(message) = self.inbox.pop_front() else {
            return if self.has_input_ended { Poll::Ready(None) } else { self.wait(cx) };
        };
        if !self.wants_input() {
            self.wake_pump();
        }
        self.unread -= weight(&message);
        Poll::Ready(Some(message))
    }

    pub fn poll_room(&mut self, cx: &Context<'_>) -> Poll<Result<(), Closed>> {
        match &self.closed {
            Some(closed) => Poll::Ready(Err(closed.clone())),
            None if self.output.has_room() => Poll::Ready(Ok(())),
            None => self.wait(cx),
        }
    }

    pub fn send(&mut self, message: Message) {
        self.output.push(match message {
            Message::Text(text) => Frame::message(text, OpCode::Data(Data::Text), true),
            Message::Binary(bytes) => Frame::message(bytes, OpCode::Data(Data::Binary), true),
        });
        self.wake_pump();
    }

    pub fn poll_closed(&mut self, cx: &Context<'_>) -> Poll<Closed> {
        while let Poll::Ready(Some(_)) = self.poll_recv(cx) {}
        self.closed.clone().map_or(Poll::Pending, Poll::Ready)
    }

    /// Queues a close frame, unless there has been one. A code that may not be sent is left out.
    pub fn close(&mut self, code: CloseCode, reason: &str) {
        if self.closed.is_none() {
            let reason = &reason[..reason.floor_char_boundary(MAX_REASON_SIZE)];
            let (code, reason) = if code.is_allowed() { (code, reason) } else { (CloseCode::Status, "") };
            self.output.push(Frame::close(code.is_allowed().then(|| CloseFrame { code, reason: reason.into() })));
            self.closed = Some(Closed { code: code.into(), reason: reason.to_owned() });
            self.wake_pump();
            self.wake_waiters();
        }
    }

    pub fn wake_pump(&mut self) {
        if !std::mem::replace(&mut self.is_pump_awake, true) {
            self.pump.iter().for_each(Waker::wake_by_ref);
        }
    }

    fn wait<T>(&mut self, cx: &Context<'_>) -> Poll<T> {
        if !self.pump.iter().chain(&self.waiters).any(|known| known.will_wake(cx.waker())) {
            self.waiters.push(cx.waker().clone());
        }
        Poll::Pending
    }
}

/// The pump's side.
impl State {
    pub fn begin_turn(&mut self, cx: &Context<'_>) {
        self.pump.get_or_insert_with(|| cx.waker().clone());
        (self.is_pump_awake, self.has_news) = (true, true);
    }

    pub fn wants_input(&self) -> bool {
        !self.has_input_ended && self.unread < UNREAD_SIZE
    }

    pub fn deliver(&mut self, message: Message) {
        self.unread += weight(&message);
        self.inbox.push_back(message);
        self.wake_waiters();
    }

    pub fn drop_unread(&mut self) {
        self.inbox.clear();
        self.unread = 0;
    }

    pub fn answer_ping(&mut self, payload: Bytes) {
        match self.closed {
            Some(_) => {}
            None if self.output.has_room() => self.output.push(Frame::pong(payload)),
            None => self.unanswered = Some(payload),
        }
    }

    /// Goes on with what has waited for room in the output.
    pub fn use_room(&mut self) {
        if let Some(payload) = self.unanswered.take() {
            self.answer_ping(payload);
        }
        self.wake_waiters();
    }

    /// Records that nothing more will arrive. Without a close before it, the connection has broken.
    pub fn end_input(&mut self) {
        self.closed.get_or_insert_with(|| Closed { code: CloseCode::Abnormal.into(), reason: String::new() });
        self.has_input_ended = true;
        self.wake_waiters();
    }

    /// Records that the connection is gone, and frees what a socket that is kept would hold for nothing.
    pub fn end(&mut self) {
        (self.output, self.pump) = (Output::default(), None);
        self.end_input();
    }

    fn wake_waiters(&mut self) {
        self.has_news = true;
        self.waiters.drain(..).for_each(Waker::wake);
    }
}
