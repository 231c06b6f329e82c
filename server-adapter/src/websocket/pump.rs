//! A WebSocket's task. It alone touches the connection, so pings and closes are answered whatever the handler awaits.

use std::future::poll_fn;
use std::io;
use std::mem::take;
use std::sync::{Arc, Mutex, PoisonError};
use std::task::{Context, Poll};

use bytes::Bytes;
use tokio::io::AsyncWriteExt;
use tokio::runtime::Handle;
use tokio::task::JoinHandle;
use tokio::time::timeout;
use tungstenite::error::ProtocolError;
use tungstenite::protocol::frame::Frame;
use tungstenite::protocol::frame::coding::CloseCode;
use tungstenite::{Error, Message as Received};

use super::channel::{Channel, Opening};
use super::conversation::Conversation;
use super::deadlines::{CLOSE_TIME, Deadlines, Due};
use super::input::Input;
use super::message::Message;
use super::state::{Shared, State};
use crate::polling::despite_budget;

/// How much a socket may do before it lets other tasks run. Reading a message counts as one,
const WORK_PER_TURN: usize = 64;
/// and writing an output that was full as this.
const FULL_WRITE_WORK: usize = 32;

/// The task that waits for a request's connection. A directive may reject a 101, and a later branch make another.
#[derive(Clone, Default)]
pub(super) struct Claim(Arc<Mutex<Option<JoinHandle<()>>>>);

/// Runs `conversation` once `opening` gives a connection. If it gives none, the socket is just marked as broken.
pub(super) fn spawn(opening: Opening, claim: &Claim, mut conversation: Conversation) {
    let ending = Ending(conversation.shared.clone());
    let Ok(runtime) = Handle::try_current() else {
        return tracing::error!("a WebSocket needs a tokio runtime");
    };
    let mut claim = claim.0.lock().unwrap_or_else(PoisonError::into_inner);
    let earlier = claim.take().inspect(JoinHandle::abort);
    *claim = Some(runtime.spawn(async move {
        if let Some(earlier) = earlier {
            earlier.await.ok();
        }
        let Some((channel, early)) = opening.open().await else { return };
        let (input, deadlines) = (Input::new(channel.role(), early), Deadlines::new(channel.write_timeout()));
        let mut pump = Pump { channel, input, deadlines, shared: ending.0.clone(), lingers: false };
        // The handler goes first, so that the limits which it sets at its start hold for the first message.
        let _ = poll_fn(|cx| Poll::Ready(conversation.poll(cx))).await;
        let outcome = poll_fn(|cx| pump.poll(&mut conversation, cx)).await;
        drop(ending);
        let mut hanging_up = Box::pin(pump.hang_up(outcome));
        poll_fn(|cx| {
            let _ = conversation.poll(cx);
            hanging_up.as_mut().poll(cx)
        })
        .await;
        poll_fn(|cx| conversation.poll(cx)).await;
    }));
}

/// However the task ends, those who wait on the socket are told.
struct Ending(Shared);

impl Drop for Ending {
    fn drop(&mut self) {
        self.0.lock().end();
    }
}

struct Pump {
    channel: Box<dyn Channel>,
    input: Input,
    deadlines: Deadlines,
    shared: Shared,
    /// The peer has been cut short, and may still be sending.
    lingers: bool,
}

impl Pump {
    /// Ready when nothing is left to read or to write.
    ///
    /// The handler sees each message before the next frame is read, so its reply goes ahead of the echo of a close.
    fn poll(&mut self, conversation: &mut Conversation, cx: &mut Context<'_>) -> Poll<io::Result<()>> {
        let Self { channel, input, deadlines, shared, lingers } = self;
        let mut state = shared.lock();
        state.begin_turn(cx);
        if channel.is_draining(cx) {
            state.close(CloseCode::Away, "the server is shutting down");
        }
        let mut work = 0;
        while work < WORK_PER_TURN {
            work += 1;
            if conversation.has_ended() {
                state.drop_unread();
            }
            let is_paused = !state.wants_input();
            let mut has_read = false;
            if !is_paused && let Poll::Ready(read) = input.poll_message(&mut **channel, state.max_message_size, cx) {
                *lingers |= receive(read, &mut state);
                has_read = true;
            }
            if take(&mut state.has_news) {
                drop(state);
                let _ = conversation.poll(cx);
                state = shared.lock();
            }
            if has_read && state.output.has_room() && work < WORK_PER_TURN {
                continue;
            }
            let (waiting, was_full) = (state.output.len(), !state.output.has_room());
            let is_flushed = despite_budget(cx, |cx| state.output.poll_flush(&mut **channel, cx))?.is_ready();
            deadlines.note_output(is_flushed, state.output.len() < waiting);
            if was_full && state.output.has_room() {
                state.use_room();
                work += FULL_WRITE_WORK;
            }
            let may_resume = state.wants_input() || (conversation.has_ended() && !state.has_input_ended);
            let is_busy = has_read || state.has_news || (is_paused && may_resume);
            if is_busy && work < WORK_PER_TURN {
                continue;
            }
            if is_flushed && state.has_input_ended {
                return Poll::Ready(Ok(()));
            }
            match deadlines.poll(&state, input.take_sign_of_life(), is_paused, cx) {
                Poll::Ready(Due::Ping) => state.output.push(Frame::ping(Bytes::new())),
                Poll::Ready(Due::End(cause)) => {
                    return Poll::Ready(Err(io::Error::new(io::ErrorKind::TimedOut, cause)));
                }
                Poll::Pending if is_busy => {}
                Poll::Pending => {
                    state.is_pump_awake = false;
                    return Poll::Pending;
                }
            }
        }
        cx.waker().wake_by_ref();
        Poll::Pending
    }

    /// Closes the connection. Input that reached a closed socket would reset it, and could destroy the close frame.
    async fn hang_up(mut self, outcome: io::Result<()>) {
        let closing = async {
            outcome?;
            self.channel.shutdown().await?;
            if self.lingers {
                tokio::io::copy(&mut self.channel, &mut tokio::io::sink()).await?;
            }
            io::Result::Ok(())
        };
        if let Ok(Err(error)) = timeout(CLOSE_TIME, closing).await {
            tracing::debug!(%error, "a WebSocket ended early");
        }
    }
}

/// Acts on what has been read, and tells whether the peer has broken a rule.
fn receive(read: Result<Received, Error>, state: &mut State) -> bool {
    match read {
        Ok(Received::Text(text)) => state.deliver(Message::Text(text.as_str().to_owned())),
        Ok(Received::Binary(bytes)) => state.deliver(Message::Binary(bytes)),
        Ok(Received::Ping(payload)) => state.answer_ping(payload),
        Ok(Received::Pong(_) | Received::Frame(_)) => {}
        Ok(Received::Close(frame)) => {
            let (code, reason) = frame.as_ref().map_or((CloseCode::Status, ""), |it| (it.code, it.reason.as_str()));
            state.close(code, reason);
            state.end_input();
        }
        Err(error) => {
            tracing::debug!(%error, "cannot read from a WebSocket");
            let fault = fault(error, state.max_message_size);
            fault.iter().for_each(|(code, reason)| state.close(*code, reason));
            state.end_input();
            return fault.is_some();
        }
    }
    false
}

/// What to tell the peer of `error`, unless it is the connection that has failed.
fn fault(error: Error, max_size: usize) -> Option<(CloseCode, String)> {
    match error {
        Error::Capacity(_) => Some((CloseCode::Size, format!("a message is over the limit of {max_size} bytes"))),
        Error::Utf8(_) => Some((CloseCode::Invalid, "text is not UTF-8".to_owned())),
        Error::Protocol(ProtocolError::ResetWithoutClosingHandshake) => None,
        Error::Protocol(broken) => Some((CloseCode::Protocol, broken.to_string())),
        _ => None,
    }
}
