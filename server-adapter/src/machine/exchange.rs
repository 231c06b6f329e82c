//! The states of one request and its response, which end independently of each other.

use std::time::Duration;

use super::pace::Download;
use crate::limits::Pace;

/// Numbers a connection's exchanges from 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ExchangeId(u64);

impl ExchangeId {
    pub(super) const FIRST: Self = Self(1);

    #[inline]
    pub(super) fn next(self) -> Self {
        Self(self.0 + 1)
    }
}

/// Something that happened to one exchange.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Step {
    /// A piece of the request's body was read.
    Received,
    RequestEnded,
    /// The rest of the request will never be read.
    RequestAbandoned,
    /// The response's head is ready, and its body follows piece by piece.
    Responding,
    /// The same, and only the end of the connection will mark the end of the body.
    RespondingUntilClose,
    /// The response is a 101.
    Upgraded,
    /// So many bytes of the response wait for room in an HTTP/2 window.
    Queued(usize),
    /// So many of the queued bytes have gone.
    Sent(usize),
    /// hyper has all of the response that there will be.
    ResponseEnded,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Request {
    Arriving,
    Over,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Response {
    /// The route is at work, under its own timeout.
    Awaited,
    Streaming,
    Over,
}

pub(super) struct Exchange<Task> {
    pub id: ExchangeId,
    pub task: Option<Task>,
    request: Request,
    response: Response,
    queued: usize,
    download: Download,
}

impl<Task> Exchange<Task> {
    #[inline]
    pub fn new(id: ExchangeId, has_body: bool) -> Self {
        Self {
            id,
            task: None,
            request: if has_body { Request::Arriving } else { Request::Over },
            response: Response::Awaited,
            queued: 0,
            download: Download::default(),
        }
    }

    #[inline]
    pub fn on(&mut self, step: Step) {
        match step {
            Step::Received => {}
            Step::RequestEnded | Step::RequestAbandoned => self.request = Request::Over,
            Step::Responding | Step::RespondingUntilClose => self.response = Response::Streaming,
            Step::Upgraded | Step::ResponseEnded => self.response = Response::Over,
            Step::Queued(bytes) => self.queued += bytes,
            Step::Sent(bytes) => {
                self.queued -= bytes;
                self.download.record(bytes, self.queued > 0);
            }
        }
    }

    #[inline]
    pub fn is_uploading(&self) -> bool {
        self.request == Request::Arriving
    }

    #[inline]
    pub fn is_responding(&self) -> bool {
        self.response != Response::Over || self.queued > 0
    }

    #[inline]
    pub fn is_over(&self) -> bool {
        !self.is_uploading() && !self.is_responding()
    }

    /// How much longer the client may keep this stream's window shut, if it is keeping it shut.
    ///
    /// While the socket is `congested`, the stream waits its turn, and the connection is judged as a whole.
    pub fn patience(&mut self, now: Duration, congested: bool, pace: Pace) -> Option<Duration> {
        if congested {
            self.download = Download::default();
        }
        self.download.patience(now, self.queued > 0, pace)
    }
}
