//! Two tower services that get the same requests: checks their answers, and makes workloads of them.

use std::convert::Infallible;
use std::hint::black_box;
use std::pin::pin;
use std::task::{Context, Poll, Waker};

use bytes::Bytes;
use http::Response;
use http::response::Parts;
use http_body::Body;
use pathrail::{Route, RouteService};
use tower_service::Service;

use super::asking::{Asked, Asking};
use crate::cli::Result;
use crate::race::{Cost, Workload};

/// Requests are built this many at a time, which keeps them in the first-level cache.
pub const BATCH: usize = 16;
/// No handler waits more than once, so a call that needs more polls than this is stuck.
const MOST_POLLS: usize = 4;
const WRONG: &str = "wrong";

/// What a handler answers, given whether it got the values that were sent.
pub fn verdict(right: bool) -> &'static str {
    if right { "ok" } else { WRONG }
}

/// A service without its type.
pub trait Side: Send {
    fn answer(&mut self, request: Asked) -> (Parts, Vec<u8>);

    /// All that is timed. Never inlined, so that a profiler can tell it by this name.
    fn timed_loop(&mut self, batch: &mut Vec<Asked>);
}

impl<S, B> Side for S
where
    S: Service<Asked, Response = Response<B>, Error = Infallible> + Send,
    B: Body<Data = Bytes>,
{
    fn answer(&mut self, request: Asked) -> (Parts, Vec<u8>) {
        let ((head, body), mut whole) = (call(self, request).into_parts(), Vec::new());
        read(body, |bytes| whole.extend(bytes));
        (head, whole)
    }

    #[inline(never)]
    fn timed_loop(&mut self, batch: &mut Vec<Asked>) {
        for request in batch.drain(..) {
            let response = call(self, request);
            black_box(response.status());
            read(response.into_body(), discard);
        }
    }
}

fn discard(bytes: Bytes) {
    black_box(bytes);
}

#[inline(always)]
fn call<S: Service<Asked, Error = Infallible>>(service: &mut S, request: Asked) -> S::Response {
    let mut task = Context::from_waker(Waker::noop());
    assert!(service.poll_ready(&mut task).is_ready(), "the service is not ready");
    let mut future = pin!(service.call(request));
    for _ in 0..MOST_POLLS {
        if let Poll::Ready(Ok(response)) = future.as_mut().poll(&mut task) {
            return response;
        }
    }
    panic!("the service keeps waiting")
}

#[inline(always)]
fn read(body: impl Body<Data = Bytes>, mut take: impl FnMut(Bytes)) {
    let (mut body, mut task) = (pin!(body), Context::from_waker(Waker::noop()));
    loop {
        match body.as_mut().poll_frame(&mut task) {
            Poll::Ready(Some(Ok(frame))) => frame.into_data().into_iter().for_each(&mut take),
            Poll::Ready(None) => return,
            _ => panic!("the response's body waits or fails"),
        }
    }
}

/// One side with its requests.
pub struct Calls {
    side: Box<dyn Side>,
    asking: Asking,
}

impl Calls {
    pub fn new(side: impl Side + 'static, asking: &Asking) -> Self {
        Self { side: Box::new(side), asking: asking.clone() }
    }
}

impl Workload for Calls {
    fn samples(&self) -> usize {
        self.asking.targets.len()
    }

    fn run(&mut self, order: &[usize]) -> Cost {
        let mut cost = Cost::default();
        let mut batch = Vec::with_capacity(BATCH);
        for chunk in order.chunks(BATCH) {
            batch.extend(chunk.iter().map(|&at| self.asking.request(at)));
            cost.measure(|| self.side.timed_loop(&mut batch));
        }
        cost
    }
}

/// Our side and the peer, not yet checked.
pub struct Duel {
    sides: [Calls; 2],
    /// Makes the workload of our side.
    ours: Box<dyn FnOnce(Calls) -> Box<dyn Workload>>,
}

impl Duel {
    pub fn new(asking: Asking, ours: Route, peer: axum::Router) -> Self {
        // `with_state` turns axum's handlers into services once, rather than for each request.
        Self::between(asking, RouteService::new(ours), peer.with_state::<()>(()))
    }

    pub fn between(asking: Asking, ours: impl Side + 'static, peer: impl Side + 'static) -> Self {
        Self { sides: [Calls::new(ours, &asking), Calls::new(peer, &asking)], ours: Box::new(|calls| Box::new(calls)) }
    }

    /// Times our side as `wrap` says.
    pub fn timing_ours(self, wrap: impl FnOnce(Calls) -> Box<dyn Workload> + 'static) -> Self {
        Self { ours: Box::new(wrap), ..self }
    }

    /// Both sides must give the expected status and headers. A success must also have the same body.
    pub fn checked(self) -> Result<[Box<dyn Workload>; 2]> {
        let [mut ours, mut peer] = self.sides;
        for at in 0..ours.samples() {
            let (our_body, peer_body) = (ours.checked_body("our side", at)?, peer.checked_body("the peer", at)?);
            if ours.asking.status < 300 && our_body != peer_body {
                return Err(format!(
                    "`{}` gets {our_body:?}, but {peer_body:?} from the peer",
                    ours.asking.targets[at].1
                ));
            }
        }
        Ok([(self.ours)(ours), Box::new(peer)])
    }
}

impl Calls {
    fn checked_body(&mut self, who: &str, at: usize) -> Result<String> {
        let Asking { targets, status, reply_headers, .. } = &self.asking;
        let (head, body) = self.side.answer(self.asking.request(at));
        let body = String::from_utf8_lossy(&body).into_owned();
        let has = |&(name, value): &(&str, &str)| head.headers.get(name).is_some_and(|given| given == value);
        if head.status == *status && reply_headers.iter().all(has) && body != WRONG {
            return Ok(body);
        }
        Err(format!(
            "{who} answers `{}` with {} {:?} {body:?}; expected {status} {reply_headers:?}",
            targets[at].1, head.status, head.headers
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use pathrail::prelude::{StatusCode, complete};

    #[test]
    fn a_wrong_status_header_value_or_body_is_refused() {
        let error = |asking: Asking, ours: Route, peer: Route| {
            Duel::between(asking, RouteService::new(ours), RouteService::new(peer)).checked().err().unwrap_or_default()
        };
        let (get, ok) = (|| Asking::get(&[""]), || complete("ok"));
        assert_eq!(error(get(), ok(), ok()), "");
        assert!(error(get(), ok(), complete(StatusCode::GONE)).starts_with("the peer answers"));
        assert!(error(get().expecting_headers(&[("etag", "1")]), ok(), ok()).starts_with("our side answers"));
        assert!(error(get(), complete(verdict(false)), complete(verdict(false))).contains(WRONG));
        assert!(error(get(), ok(), complete("other")).contains("\"other\" from the peer"));
    }
}
