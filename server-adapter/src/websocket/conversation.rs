//! A handler that has been given its socket, and the close that its end leads to.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use pathrail::{Error, RouteResult};
use tungstenite::protocol::frame::coding::CloseCode;

use super::message::Closed;
use super::state::Shared;

pub(super) type Talk = Pin<Box<dyn Future<Output = Result<(), Error>> + Send>>;

pub(super) struct Conversation {
    pub shared: Shared,
    talk: Option<Talk>,
}

impl Conversation {
    pub fn new(shared: Shared, talk: Talk) -> Self {
        Self { shared, talk: Some(talk) }
    }

    pub fn has_ended(&self) -> bool {
        self.talk.is_none()
    }

    /// Ready once the handler has ended, and ever after.
    pub fn poll(&mut self, cx: &mut Context<'_>) -> Poll<()> {
        let Some(talk) = &mut self.talk else { return Poll::Ready(()) };
        let outcome = ready!(catch_unwind(AssertUnwindSafe(|| talk.as_mut().poll(cx))).unwrap_or_else(|panic| {
            Poll::Ready(Err(format!("it panicked: {}", pathrail::__private::panic_message(&*panic)).into()))
        }));
        self.talk = None;
        let code = if outcome.is_ok() { CloseCode::Normal } else { CloseCode::Error };
        outcome.unwrap_or_else(|error| self.report(error));
        self.shared.lock().close(code, "");
        Poll::Ready(())
    }

    /// Logs a failure, unless it is just that the socket has closed.
    fn report(&self, error: Error) {
        let (text, has_closed) = (error.to_string(), self.shared.lock().closed.is_some());
        match error.into() {
            RouteResult::Failed(failure) if has_closed && failure.downcast_ref::<Closed>().is_some() => {}
            _ => tracing::error!(error = ?text, "a WebSocket's handler failed"),
        }
    }
}
