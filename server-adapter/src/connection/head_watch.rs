//! Learns when hyper waits for an HTTP/1 head, by standing in for the timer of its own head timeout.

use std::pin::Pin;
use std::sync::{Arc, LazyLock};
use std::task::{Context, Poll};
use std::time::{Duration, Instant};

use hyper::rt::{Sleep, Timer};

use crate::link::Link;
use crate::machine::Event;

/// A timer that reads no clock and never fires. The machine has the deadline.
#[derive(Clone)]
pub(super) struct HeadWatch(Arc<Link>);

impl HeadWatch {
    pub fn new(link: &Arc<Link>) -> Self {
        Self(Arc::clone(link))
    }
}

impl Timer for HeadWatch {
    fn sleep(&self, _: Duration) -> Pin<Box<dyn Sleep>> {
        Box::pin(self.clone())
    }

    fn sleep_until(&self, _: Instant) -> Pin<Box<dyn Sleep>> {
        Box::pin(self.clone())
    }

    fn now(&self) -> Instant {
        static ANY_TIME: LazyLock<Instant> = LazyLock::new(Instant::now);
        *ANY_TIME
    }

    fn reset(&self, _: &mut Pin<Box<dyn Sleep>>, _: Instant) {}
}

impl Future for HeadWatch {
    type Output = ();

    fn poll(self: Pin<&mut Self>, _: &mut Context<'_>) -> Poll<()> {
        self.0.machine().on(Event::HeadAwaited);
        Poll::Pending
    }
}

impl Sleep for HeadWatch {}
