//! Bodies that misbehave, and a record of what the server logs.

use std::sync::{Arc, Mutex};
use std::{fmt, io};

use futures_util::{StreamExt, stream};
use pathrail::Body;
use tracing::field::Field;
use tracing::span::{Attributes, Id, Record};
use tracing::{Event, Level, Metadata, Subscriber};

/// A body with a piece for each word of `script`. `~` waits, `!` fails and `panic` panics.
pub fn scripted(script: &'static str) -> Body {
    Body::from_stream(stream::iter(script.split(' ')).filter_map(async |word| match word {
        "~" => {
            super::pause(30).await;
            None
        }
        "!" => Some(Err(io::Error::other("the disk is on fire"))),
        "panic" => panic!("the stream panics"),
        word => Some(Ok(word)),
    }))
}

/// Works until it is dropped, and yields only when tokio's budget makes it.
pub async fn be_busy() {
    let (sender, mut receiver) = tokio::sync::mpsc::unbounded_channel();
    while sender.send(()).is_ok() {
        receiver.recv().await;
    }
}

/// Keeps the text of warnings and errors.
#[derive(Clone, Default)]
pub struct Warnings(pub Arc<Mutex<String>>);

impl Subscriber for Warnings {
    fn enabled(&self, metadata: &Metadata<'_>) -> bool {
        *metadata.level() <= Level::WARN
    }

    fn event(&self, event: &Event<'_>) {
        event.record(&mut |_: &Field, value: &dyn fmt::Debug| *self.0.lock().unwrap() += &format!("{value:?} "));
    }

    fn new_span(&self, _: &Attributes<'_>) -> Id {
        Id::from_u64(1)
    }

    fn record(&self, _: &Id, _: &Record<'_>) {}
    fn record_follows_from(&self, _: &Id, _: &Id) {}
    fn enter(&self, _: &Id) {}
    fn exit(&self, _: &Id) {}
}
