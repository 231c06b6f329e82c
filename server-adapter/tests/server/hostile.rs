//! The hostile requests of the `stress` example each get their answer.

#[path = "../../examples/stress/hostile.rs"]
mod example;

use pathrail_hyper::Server;

use self::example::{Hostile, requests, route};
use crate::support::{Http2, Reply, Running};

async fn replies(server: &Running, hostile: &Hostile) -> [Reply; 2] {
    let mut head = Http2::head("POST", &hostile.target);
    for &(name, value) in hostile.headers {
        head.headers_mut().insert(name, value.parse().unwrap());
    }
    let mut http2 = server.http2().await;
    let (response, mut body) = http2.open(head, hostile.body.is_empty()).await;
    if !hostile.body.is_empty() {
        body.send_data(hostile.body.clone().into(), true).unwrap();
    }
    [Http2::reply(response).await, server.http1().await.exchange(hostile.http1()).await]
}

#[tokio::test]
async fn with_the_target_limit_lifted_each_is_answered_in_full() {
    let server = Running::start(Server::new(route()).max_target_length(usize::MAX)).await;
    for hostile in requests(10) {
        for Reply { status, body, .. } in replies(&server, &hostile).await {
            assert!(
                status == hostile.status && body.contains(&hostile.words),
                "{}: {status} {body:.200}",
                hostile.name
            );
        }
    }
}

#[tokio::test]
async fn by_default_each_long_target_is_a_414() {
    let server = Running::start(Server::new(route())).await;
    for hostile in requests(10).iter().filter(|hostile| hostile.body.is_empty()) {
        for reply in replies(&server, hostile).await {
            reply.assert_says(414, "limit of 8192 bytes");
        }
    }
}
