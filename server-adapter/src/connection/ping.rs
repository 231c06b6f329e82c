//! The timer for hyper's HTTP/2 pings, which runs out only on a client that shows no sign of life.
//!
//! A ping queues behind the responses before it, so a client that reads them slowly answers it late.

use std::pin::Pin;
use std::task::{Context, Poll, ready};
use std::time::{Duration, Instant};

use hyper::rt::{Sleep, Timer};

use super::socket::Pulse;

pub(super) struct PingTimer(pub Pulse);

impl Timer for PingTimer {
    fn sleep(&self, time: Duration) -> Pin<Box<dyn Sleep>> {
        let sleep = Box::pin(tokio::time::sleep(time));
        Box::pin(Silence { pulse: self.0.clone(), beats: self.0.beats(), time, sleep })
    }

    fn sleep_until(&self, deadline: Instant) -> Pin<Box<dyn Sleep>> {
        self.sleep(deadline.saturating_duration_since(self.now()))
    }

    fn now(&self) -> Instant {
        tokio::time::Instant::now().into_std()
    }
}

/// Ends when a whole `time` has passed without a beat.
struct Silence {
    pulse: Pulse,
    beats: u64,
    time: Duration,
    sleep: Pin<Box<tokio::time::Sleep>>,
}

impl Future for Silence {
    type Output = ();

    fn poll(mut self: Pin<&mut Self>, cx: &mut Context<'_>) -> Poll<()> {
        loop {
            ready!(self.sleep.as_mut().poll(cx));
            let beats = self.pulse.beats();
            if std::mem::replace(&mut self.beats, beats) == beats {
                return Poll::Ready(());
            }
            let deadline = tokio::time::Instant::now() + self.time;
            self.sleep.as_mut().reset(deadline);
        }
    }
}

impl Sleep for Silence {}
