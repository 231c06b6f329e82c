//! The reply that sends server-sent events.

use super::event::ServerSentEvent;
use super::items::{Items, streamed_reply, streaming};
use super::rendering::frames;
use crate::message::{Reply, Response, Responses, StopSignal, Type};
use futures_util::stream::{self, StreamExt};
use http::HeaderValue;
use http::header::CACHE_CONTROL;
use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::time::Duration;
use tokio::time::Sleep;

const CONTENT_TYPE: &str = "text/event-stream";

/// A reply of [`ServerSentEvent`]s: `text/event-stream`, with `Cache-Control: no-cache`.
///
/// Each event is sent at once, and never split. The stream is dropped when the client leaves. When
/// `pathrail-hyper` shuts down, the response ends between two events, and a browser then connects again.
///
/// ```
/// use futures_util::stream::{self, StreamExt};
/// use pathrail::prelude::*;
/// use std::time::Duration;
///
/// let route = header("last-event-id").optional().handle(|last: Option<&str>| {
///     let seen: u8 = last.and_then(|id| id.parse().ok()).unwrap_or(0);
///     let ticks = stream::iter((seen..3).map(|n| n + 1)).map(|n| ServerSentEvent::new("tick").with_id(n));
///     EventStream::new(ticks).with_heartbeat(Duration::from_secs(15))
/// });
/// assert_eq!(testkit::get("/").header("last-event-id", "2").run(&route).text(), "data: tick\nid: 3\n\n");
/// ```
#[doc(alias = "Sse", alias = "EventStreamMarshalling")]
#[must_use]
pub struct EventStream {
    items: Items<ServerSentEvent>,
    heartbeat: Option<Duration>,
    runs_to_end: bool,
}

streamed_reply!(EventStream of ServerSentEvent { heartbeat: None, runs_to_end: false });

impl EventStream {
    /// Sends a [comment](ServerSentEvent::heartbeat) whenever no event has come for `interval`, which keeps
    /// proxies from closing the connection. An interval under a millisecond counts as one.
    ///
    /// It uses tokio's timer. Outside a tokio runtime there are no heartbeats.
    #[doc(alias = "keepAlive", alias = "keep_alive")]
    pub fn with_heartbeat(self, interval: Duration) -> Self {
        Self { heartbeat: Some(interval.max(Duration::from_millis(1))), ..self }
    }

    /// Lets the stream finish when the server shuts down, as any other response may. It is for a stream that ends
    /// by itself, whose client could not tell that events are missing.
    pub fn run_to_end(self) -> Self {
        Self { runs_to_end: true, ..self }
    }

    /// `silence` is the timer that has run since the stream was first found to have no event.
    fn poll_heartbeat(&self, silence: &mut Option<Pin<Box<Sleep>>>, task: &mut Context<'_>) -> Poll<()> {
        match self.heartbeat {
            Some(interval) if tokio::runtime::Handle::try_current().is_ok() => {
                silence.get_or_insert_with(|| Box::pin(tokio::time::sleep(interval))).as_mut().poll(task)
            }
            _ => Poll::Pending,
        }
    }
}

impl Reply for EventStream {
    fn into_response(mut self) -> Response {
        let signal = (!self.runs_to_end).then(StopSignal::default);
        let (mut silence, stop) = (None, signal.clone());
        let events = stream::poll_fn(move |task| {
            if stop.as_ref().is_some_and(|stop| stop.poll(task).is_ready()) {
                return Poll::Ready(None);
            }
            let event = match self.items.poll_next_unpin(task) {
                Poll::Ready(event) => event,
                Poll::Pending => {
                    ready!(self.poll_heartbeat(&mut silence, task));
                    Some(Ok(ServerSentEvent::heartbeat()))
                }
            };
            silence = None;
            Poll::Ready(event)
        });
        let frames = frames(events.boxed(), |event, frame| event.map_or(Ok(()), |event| event.write(frame)));
        let mut response = streaming(CONTENT_TYPE, frames);
        response.headers_mut().insert(CACHE_CONTROL, HeaderValue::from_static("no-cache"));
        signal.map(|signal| response.extensions_mut().insert(signal));
        response
    }

    fn possible_responses() -> Responses {
        Responses::typed(CONTENT_TYPE, Type::borrowing::<String>())
    }
}
