//! When the request timeout rings, in paused time.

use futures_util::stream::{self, StreamExt};
use pathrail::http::Request;
use pathrail::prelude::*;
use pathrail::{Connection, RouteService};
use std::future::pending;
use std::time::Duration;
use tokio::time::{Instant, sleep};

const SECOND: Duration = Duration::from_secs(1);

/// The status, and the tenths of a second that it took, under a timeout of one second.
async fn timed(route: Route, body: Body) -> (u16, u128) {
    let (service, start) = (RouteService::new(route).timer(sleep).request_timeout(SECOND), Instant::now());
    let response = service.respond(Request::new(body), Connection::new()).await;
    (response.status().as_u16(), start.elapsed().as_millis() / 100)
}

/// A body that pauses for these many tenths of a second in front of each piece.
fn upload(pauses: &'static [u32]) -> Body {
    Body::from_stream(stream::iter(pauses).then(async |&pause| {
        sleep(SECOND * pause / 10).await;
        Ok::<_, std::io::Error>("piece")
    }))
}

#[tokio::test]
async fn it_rings_for_a_handler_that_yields_only_when_its_turn_is_used_up() {
    let busy = handle(async || {
        let (sender, mut receiver) = tokio::sync::mpsc::unbounded_channel();
        while sender.send(()).is_ok() && receiver.recv().await.is_some() {}
    });
    assert_eq!(timed(with_request_timeout(SECOND / 50).to(busy), Body::empty()).await.0, 503);
}

#[tokio::test(start_paused = true)]
async fn a_slow_upload_does_not_use_it_up_whoever_reads() {
    let itself = body_stream().handle(async |body: Body| crate::common::drain(body).await);
    let by_task = body_stream().handle(async |body: Body| tokio::spawn(crate::common::drain(body)).await.unwrap());
    for route in [itself, by_task, body_bytes().complete("read")] {
        assert_eq!(timed(route, upload(&[0, 35, 9, 9, 52])).await, (200, 105));
    }
}

#[tokio::test(start_paused = true)]
async fn it_counts_from_the_last_read_of_another_task() {
    let route = body_stream().handle(async |body: Body| {
        tokio::spawn(crate::common::drain(body));
        pending::<()>().await
    });
    assert_eq!(timed(route.clone(), upload(&[0])).await, (503, 10));
    assert_eq!(timed(route, upload(&[3, 24])).await, (503, 37));
}

#[tokio::test(start_paused = true)]
async fn a_read_that_was_given_up_does_not_hold_it_off() {
    let route = body_stream().handle(async |mut body: Body| {
        assert!(tokio::time::timeout(SECOND / 2, body.chunk()).await.is_err());
        pending::<()>().await
    });
    assert_eq!(timed(route, upload(&[1000])).await, (503, 16));
}

#[tokio::test(start_paused = true)]
async fn it_comes_back_when_a_route_that_lifted_it_rejects_or_is_dropped() {
    let slow = || handle(async || sleep(SECOND * 5).await);
    let rejecting = concat([without_request_timeout().to(not_found()), slow()]);
    let dropping = around(async |_: RequestContext<'_>, inner: InnerRoute<'_>| {
        assert!(tokio::time::timeout(SECOND / 2, inner).await.is_err());
        sleep(SECOND * 5).await
    });
    assert_eq!(timed(without_request_timeout().to(slow()), Body::empty()).await, (200, 50));
    assert_eq!(timed(rejecting, Body::empty()).await, (503, 10));
    assert_eq!(timed(dropping.to(without_request_timeout().to(slow())), Body::empty()).await.0, 503);
}
