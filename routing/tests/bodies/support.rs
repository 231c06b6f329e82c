//! Bodies that arrive in pieces, and a log to assert on.

use futures_util::stream::{self, StreamExt};
use pathrail::Body;
use std::cell::RefCell;
use std::convert::Infallible;
use std::fmt::{Debug, Write};
use std::future::poll_fn;
use std::sync::Once;
use std::task::Poll;
use tracing::field::Field;
use tracing::span::{Attributes, Id, Record};
use tracing::{Event, Metadata, Subscriber};

/// Is pending once.
pub async fn pause() {
    let mut paused = false;
    poll_fn(|cx| {
        cx.waker().wake_by_ref();
        if std::mem::replace(&mut paused, true) { Poll::Ready(()) } else { Poll::Pending }
    })
    .await
}

/// A body of unknown length that really waits in front of each piece.
pub fn chunked(bytes: impl AsRef<[u8]>, size: usize) -> Body {
    let pieces: Vec<Vec<u8>> = bytes.as_ref().chunks(size).map(<[u8]>::to_vec).collect();
    Body::from_stream(stream::iter(pieces).then(async |piece| {
        pause().await;
        Ok::<_, Infallible>(piece)
    }))
}

/// Reads a body as a handler would.
pub async fn drain(mut body: Body) -> Result<Vec<u8>, pathrail::Error> {
    let mut all = Vec::new();
    while let Some(chunk) = body.chunk().await? {
        all.extend(chunk);
    }
    Ok(all)
}

thread_local! {
    static LINES: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
}

/// What `run` gives, and a line for each event and for each entry to a span and exit from it.
pub fn logged<T>(run: impl FnOnce() -> T) -> (T, Vec<String>) {
    static INSTALL: Once = Once::new();
    INSTALL.call_once(|| tracing::subscriber::set_global_default(Log).unwrap());
    tracing::callsite::rebuild_interest_cache();
    LINES.take();
    (run(), LINES.take())
}

struct Log;

fn log(line: impl Into<String>) {
    LINES.with_borrow_mut(|lines| lines.push(line.into()));
}

impl Subscriber for Log {
    fn enabled(&self, _: &Metadata<'_>) -> bool {
        true
    }

    fn event(&self, event: &Event<'_>) {
        let mut line = event.metadata().level().to_string();
        event.record(&mut |field: &Field, value: &dyn Debug| write!(line, " {field}={value:?}").unwrap());
        log(line);
    }

    fn new_span(&self, _: &Attributes<'_>) -> Id {
        Id::from_u64(1)
    }

    fn enter(&self, _: &Id) {
        log("enter");
    }

    fn exit(&self, _: &Id) {
        log("exit");
    }

    fn record(&self, _: &Id, _: &Record<'_>) {}

    fn record_follows_from(&self, _: &Id, _: &Id) {}
}
