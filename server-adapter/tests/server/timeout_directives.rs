//! Routes that change the server's request timeout.

use std::time::Duration;

use http::StatusCode;
use http_body_util::BodyExt;
use pathrail::prelude::*;
use pathrail_hyper::Server;

use crate::support::{Running, SHORT, app, pause};

const LONG: Duration = Duration::from_secs(60);

async fn status(route: Route, server_timeout: impl Into<Option<Duration>>, target: &str) -> u16 {
    let server = Running::start(Server::new(route).request_timeout(server_timeout)).await;
    server.http1().await.request("GET", target).await.status
}

fn waiting(milliseconds: u64) -> Directive {
    extract_request_context().require(async move |_: RequestContext<'_>| {
        pause(milliseconds).await;
        Ok::<_, StatusError>(())
    })
}

#[tokio::test]
async fn a_route_may_shorten_extend_or_lift_the_timeout() {
    assert_eq!(status(with_request_timeout(SHORT).to(app()), LONG, "/sleep/60000").await, 503);
    assert_eq!(status(with_request_timeout(SHORT).to(app()), None, "/sleep/60000").await, 503);
    assert_eq!(status(with_request_timeout(LONG).to(app()), SHORT, "/sleep/400").await, 200);
    assert_eq!(status(without_request_timeout().to(app()), SHORT, "/sleep/400").await, 200);
}

#[tokio::test]
async fn the_innermost_timeout_wins_even_after_the_clock_has_started() {
    let route = (with_request_timeout(LONG) & waiting(10) & with_request_timeout(SHORT)).to(app());
    assert_eq!(status(route, None, "/sleep/60000").await, 503);
    let route = (waiting(10) & with_request_timeout(LONG)).to(app());
    assert_eq!(status(route, SHORT, "/sleep/400").await, 200);
}

#[tokio::test]
async fn a_branch_that_rejects_leaves_no_change_behind() {
    let changes = || without_request_timeout() & with_request_timeout_response(|_| StatusCode::IM_A_TEAPOT);
    let sibling = (changes() & path("elsewhere")).complete("no").or(app());
    assert_eq!(status(sibling, SHORT, "/sleep/60000").await, 503);
    let other_arm = ((changes() & post()) | get()).to(app());
    assert_eq!(status(other_arm, SHORT, "/sleep/60000").await, 503);
}

#[tokio::test]
async fn a_route_may_choose_the_response_and_a_panic_there_is_a_500() {
    let route = with_request_timeout_response(|cx| (StatusCode::GATEWAY_TIMEOUT, cx.uri().path().to_owned()));
    let server = Running::start(Server::new(route.to(app())).request_timeout(SHORT)).await;
    for reply in server.on_both("GET", "/sleep/60000").await {
        assert_eq!(reply.summary(), (504, "/sleep/60000"));
    }
    let route = with_request_timeout_response(|_| -> String { panic!("no response") }).to(app());
    assert_eq!(status(route, SHORT, "/sleep/60000").await, 500);
}

#[tokio::test]
async fn a_route_reads_the_servers_timeout_which_is_20_seconds_by_default() {
    let route = extract_request_timeout().handle(|timeout: Option<Duration>| format!("{timeout:?}"));
    let server = Running::start(Server::new(route)).await;
    assert_eq!(server.http1().await.request("GET", "/").await.body, "Some(20s)");
}

#[tokio::test]
async fn waiting_for_a_streamed_body_does_not_count() {
    let route = (with_request_timeout(SHORT) & extract_request_context()).handle(async |cx: RequestContext<'_>| {
        let body = cx.take_body().unwrap().collect().await.unwrap();
        pause(1).await;
        body.to_bytes()
    });
    let server = Running::start(Server::new(route)).await;
    let mut client = server.http1().await;
    client.send_head("POST", "/", "transfer-encoding: chunked\r\n").await;
    for piece in ["2\r\nup\r\n", "4\r\nload\r\n", "0\r\n\r\n"] {
        pause(300).await;
        client.send(piece).await;
    }
    assert_eq!(client.reply().await.summary(), (200, "upload"));
}
