//! One server-sent event, and how it is written.

use crate::message::BoxError;
use std::borrow::Cow;
use std::time::Duration;

/// One event of an [`EventStream`](crate::EventStream).
///
/// Its data may be any text. A type or an id cannot hold CR or LF, nor an id NUL: such an event is
/// never sent, and breaks its stream off with an error that says so.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = handle(|| {
///     let event = ServerSentEvent::new("x\ny").with_event_type("moved").with_id(7);
///     EventStream::new(futures_util::stream::iter([event]))
/// });
/// assert_eq!(testkit::get("/").run(&route).text(), "data: x\ndata: y\nevent: moved\nid: 7\n\n");
/// ```
#[doc(alias = "Event")]
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct ServerSentEvent {
    data: Option<Cow<'static, str>>,
    event_type: Option<Cow<'static, str>>,
    id: Option<String>,
    retry: Option<Duration>,
}

impl ServerSentEvent {
    /// An event with this data. The client sees each CR, LF or CRLF in it as LF.
    pub fn new(data: impl Into<Cow<'static, str>>) -> Self {
        Self { data: Some(data.into()), ..Self::heartbeat() }
    }

    /// An event whose data is `value` as JSON.
    ///
    /// # Errors
    /// If `value` cannot be written as JSON.
    #[cfg(feature = "json")]
    pub fn json(value: &impl serde::Serialize) -> Result<Self, serde_json::Error> {
        serde_json::to_string(value).map(Self::new)
    }

    /// A comment, which a browser does not pass to its page. It can still carry an id or a retry time.
    pub const fn heartbeat() -> Self {
        Self { data: None, event_type: None, id: None, retry: None }
    }

    /// Sets the field `event`: the name under which a page listens, in place of `message`.
    #[doc(alias = "event")]
    pub fn with_event_type(self, event_type: impl Into<Cow<'static, str>>) -> Self {
        Self { event_type: Some(event_type.into()), ..self }
    }

    /// Sets the id, which a client that reconnects sends as `Last-Event-ID`. An empty one makes it forget the last.
    pub fn with_id(self, id: impl ToString) -> Self {
        Self { id: Some(id.to_string()), ..self }
    }

    /// Sets how long the client waits before it reconnects, in whole milliseconds.
    pub fn with_retry(self, delay: Duration) -> Self {
        Self { retry: Some(delay), ..self }
    }

    /// Adds the whole event to `frame`, with the blank line that ends it. After an error, a part of it is there.
    pub(super) fn write(&self, frame: &mut Vec<u8>) -> Result<(), BoxError> {
        frame.reserve(self.data.as_deref().map_or(0, str::len) + 64);
        let mut push = |pieces: &[&str]| pieces.iter().for_each(|piece| frame.extend_from_slice(piece.as_bytes()));
        if self.data.is_none() {
            push(&[":\n"]);
        }
        let lines = self.data.iter().flat_map(|data| data.split("\r\n")).flat_map(|line| line.split(['\r', '\n']));
        lines.for_each(|line| push(&["data: ", line, "\n"]));
        let retry = self.retry.map(|delay| delay.as_millis().to_string());
        for (name, value) in
            [("event", self.event_type.as_deref()), ("id", self.id.as_deref()), ("retry", retry.as_deref())]
        {
            let Some(value) = value else { continue };
            if let Some(found) = value.chars().find(|&c| matches!(c, '\r' | '\n') || (c == '\0' && name == "id")) {
                return Err(format!("the field `{name}` of a server-sent event cannot hold {found:?}").into());
            }
            push(&[name, ": ", value, "\n"]);
        }
        push(&["\n"]);
        Ok(())
    }
}
