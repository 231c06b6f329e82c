//! What the clients and the handlers of one schedule share: the clock, the count of what is held, and the verdicts.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock, Mutex};
use std::time::Duration;

use tokio::sync::watch;
use tokio::task::coop::consume_budget;
use tokio::task::yield_now;
use tokio::time::{Instant, advance, sleep};

use crate::schedule::{Call, Reader, Schedule, Work};

pub const fn ms(count: u64) -> Duration {
    Duration::from_millis(count)
}

pub const HEAD: Duration = ms(1000);
pub const BODY: Duration = ms(1200);
pub const WRITE: Duration = ms(1400);
pub const REQUEST: Duration = ms(1600);
pub const IDLE: Duration = ms(3000);
pub const PING: Duration = ms(2000);
/// A quarter of the shortest timeout, as the manual allows, and the time that busy handlers make pass meanwhile.
pub const LATE: Duration = ms(250 + 150);
/// How long a closing connection waits for a request that is on its way.
pub const CLOSING: Duration = ms(400);

/// The number of a client, and that of its call.
pub type CallId = (usize, usize);

/// The first `size` bytes of the bodies of a call. They differ from those of other calls, and from place to place.
pub fn content((client, call): CallId, size: usize) -> &'static [u8] {
    static NOISE: LazyLock<Vec<u8>> =
        LazyLock::new(|| (0..300_000u32).map(|at| (at.wrapping_mul(2_654_435_761) >> 24) as u8).collect());
    &NOISE[client * 8 + call..][..size]
}

pub struct World {
    pub schedule: Schedule,
    pub start: Instant,
    token: Arc<()>,
    /// Has a receiver for each handler that is busy.
    busy: watch::Sender<()>,
    /// What the tasks that read uploads have read, unless they met an error.
    read: Mutex<HashMap<CallId, Option<Vec<u8>>>>,
    /// The uploads that were sent whole, for a request that was answered.
    due: Mutex<Vec<CallId>>,
}

impl World {
    pub fn new(schedule: Schedule) -> Arc<Self> {
        let (token, read, due) = Default::default();
        Arc::new(Self { schedule, start: Instant::now(), token, busy: watch::Sender::new(()), read, due })
    }

    pub fn call(&self, (client, call): CallId) -> &Call {
        &self.schedule.clients[client].calls[call]
    }

    pub fn shutdown(&self) -> Option<Instant> {
        self.schedule.shutdown.map(|time| self.start + ms(time))
    }

    pub fn is_shutting_down(&self) -> bool {
        self.shutdown().is_some_and(|shutdown| shutdown <= Instant::now())
    }

    /// Something for a handler, a stream or a buffer to hold while it lives.
    pub fn token(&self) -> Arc<()> {
        Arc::clone(&self.token)
    }

    pub fn held(&self) -> usize {
        Arc::strong_count(&self.token) - 1
    }

    pub async fn work(&self, work: Work) {
        match work {
            Work::Sleep(0) => {}
            Work::Sleep(time) => sleep(ms(time)).await,
            Work::Never => std::future::pending().await,
            Work::Busy(time) => {
                let (_busy, end) = (self.busy.subscribe(), Instant::now() + ms(time));
                self.busy.send_replace(());
                while Instant::now() < end {
                    for _ in 0..64 {
                        consume_budget().await;
                    }
                }
            }
        }
    }

    /// Moves the clock while a handler is busy: paused time moves by itself only when every task waits.
    pub async fn keep_time(self: Arc<Self>) {
        let mut begun = self.busy.subscribe();
        loop {
            while self.busy.receiver_count() > 1 {
                yield_now().await;
                advance(ms(5)).await;
            }
            begun.changed().await.unwrap();
        }
    }

    pub fn record_read(&self, id: CallId, read: Option<Vec<u8>>) {
        self.read.lock().unwrap().insert(id, read);
    }

    pub fn expect_upload(&self, id: CallId) {
        if self.call(id).reader == Reader::Task && !self.call(id).stalls() {
            self.due.lock().unwrap().push(id);
        }
    }

    pub fn upload(&self, id: CallId) -> &'static [u8] {
        content(id, self.call(id).upload.map_or(0, |upload| upload.pieces * upload.size))
    }

    pub fn check_uploads(&self) {
        let read = self.read.lock().unwrap();
        for (&id, bytes) in read.iter() {
            assert!(bytes.as_ref().is_none_or(|bytes| bytes == self.upload(id)), "{id:?}: a wrong upload looked whole");
        }
        for id in self.due.lock().unwrap().iter() {
            assert!(matches!(read.get(id), Some(Some(_))), "{id:?}: an upload that made progress was cut off");
        }
    }

    /// Checks a response that looked whole to its client.
    pub fn check_response(&self, id: CallId, status: u16, body: &[u8]) {
        let call = self.call(id);
        if call.status() != 200 {
            assert_eq!(status, call.status(), "{id:?}");
        } else if call.answer.is_faulty() {
            assert_eq!(status, 500, "{id:?}: a faulty response looked whole");
        } else {
            assert_eq!(status, 200, "{id:?}: {}", String::from_utf8_lossy(body));
            assert!(body == content(id, call.answer.size()), "{id:?}: a wrong body of {} bytes", body.len());
        }
    }
}

/// Awaits `work`, which the server must bring to an end within `limit`.
pub async fn within<T>(limit: Duration, what: &str, work: impl Future<Output = T>) -> T {
    tokio::time::timeout(limit, work).await.unwrap_or_else(|_| panic!("{what} took more than {limit:?}"))
}
