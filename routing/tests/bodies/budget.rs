//! The memory that a service's buffered bodies may take together.

use crate::common::{chunked, drain};
use pathrail::http::Request;
use pathrail::prelude::*;
use pathrail::{Connection, RouteService};
use std::pin::Pin;
use std::task::{Context, Poll, Waker};

const KIB: usize = 1 << 10;

type Call<'s> = Pin<Box<dyn Future<Output = Response> + 's>>;

/// Buffers at `/hold` and never answers, buffers at `/read`, and streams at `/stream`.
fn service() -> RouteService {
    let route = concat([
        (path("hold") & body_bytes().ignore_values()).handle(std::future::pending::<()>),
        (path("read") & body_bytes()).complete("read"),
        (path("stream") & body_stream()).handle(async |body: Body| drain(body).await),
    ]);
    RouteService::new(route).body_budget(200 * KIB as u64)
}

/// Sends a body, and gives the status, or else the call that is still waiting.
fn send<'s>(service: &'s RouteService, target: &str, size: usize) -> Result<u16, Call<'s>> {
    let request = Request::post(target).body(chunked(vec![0; size], 10 * KIB)).unwrap();
    let mut call: Call<'s> = Box::pin(service.respond(request, Connection::new()));
    for _ in 0..200 {
        if let Poll::Ready(response) = call.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            return Ok(response.status().as_u16());
        }
    }
    Err(call)
}

#[test]
fn a_body_that_does_not_fit_is_refused_until_others_end() {
    let (service, status) = (service(), |service, target, size| send(service, target, size).ok());
    let clone = service.clone();
    let held = [send(&service, "/hold", 90 * KIB), send(&clone, "/hold", 90 * KIB)];
    assert!(held.iter().all(Result::is_err));
    assert_eq!(status(&service, "/read", 30 * KIB), Some(503));
    assert_eq!(status(&service, "/read", 20 * KIB), Some(200), "the refused one has let go");
    assert_eq!(status(&service, "/stream", 900 * KIB), Some(200));
    let full = send(&service, "/hold", 20 * KIB);
    assert_eq!(status(&service, "/read", 16 * KIB), Some(200), "small bodies are always served");
    drop((held, full));
    assert_eq!(status(&service, "/read", 100 * KIB), Some(200));
}

#[test]
fn a_body_larger_than_the_budget_is_served_and_leaves_room() {
    let service = service();
    let large = send(&service, "/hold", 900 * KIB);
    assert!(large.is_err());
    assert_eq!(send(&service, "/read", 900 * KIB).ok(), Some(200));
}

#[test]
fn it_can_be_lifted() {
    let service = service().body_budget(None);
    assert!((0..5).map(|_| send(&service, "/hold", 90 * KIB)).collect::<Vec<_>>().iter().all(Result::is_err));
}
