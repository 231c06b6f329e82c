//! Keep-alive and the deadlines, in paused time.

use std::time::Duration;

use tokio::io::AsyncWriteExt;
use tokio::sync::mpsc;
use tokio::time::Instant;

use super::*;
use crate::support::pause;

fn keeping_alive() -> Route {
    handle_web_socket_messages(async |socket: WebSocket| {
        socket.set_keep_alive(Duration::from_secs(10));
        echo(socket).await
    })
}

#[tokio::test(start_paused = true)]
async fn a_quiet_socket_stays_open_and_is_not_pinged() {
    let mut peer = Peer::of(echoing()).await;
    pause(3_600_000).await;
    peer.send(frame(TEXT, "still there")).await;
    peer.expect(TEXT, "still there").await;
}

#[tokio::test(start_paused = true)]
async fn keep_alive_pings_after_silence_and_drops_a_peer_that_stays_silent() {
    let (mut peer, start) = (Peer::of(keeping_alive()).await, Instant::now());
    pause(7000).await;
    peer.send(frame(TEXT, "a")).await;
    peer.expect(TEXT, "a").await;
    peer.expect(PING, "").await;
    assert_eq!(start.elapsed().as_secs(), 17);
    peer.send(frame(PONG, "")).await;
    peer.expect(PING, "").await;
    assert_eq!(start.elapsed().as_secs(), 27);
    assert_eq!((peer.next().await, start.elapsed().as_secs()), (None, 37));
}

#[tokio::test(start_paused = true)]
async fn a_message_that_arrives_slowly_is_a_sign_of_life() {
    let mut peer = Peer::of(keeping_alive()).await;
    for byte in frame(TEXT, "slow") {
        pause(9000).await;
        peer.send([byte]).await;
    }
    peer.expect(TEXT, "slow").await;
}

#[tokio::test(start_paused = true)]
async fn a_peer_is_not_dropped_for_a_pong_that_waits_behind_unread_messages() {
    let mut peer = Peer::of(handle_web_socket_messages(async |socket: WebSocket| {
        socket.set_keep_alive(Duration::from_secs(10));
        pause(45_000).await;
        socket.send("awake").await
    }))
    .await;
    peer.send(frame(BINARY, vec![0; 70_000])).await;
    for _ in 0..4 {
        peer.expect(PING, "").await;
    }
    peer.expect(TEXT, "awake").await;
}

#[tokio::test(start_paused = true)]
async fn a_close_waits_three_seconds_for_its_answer_whatever_else_comes() {
    let mut peer = Peer::of(handle_web_socket_messages(async |_: WebSocket| ())).await;
    assert_eq!(peer.closing().await.0, 1000);
    let start = Instant::now();
    while peer.0.0.write_all(&frame(TEXT, "no close")).await.is_ok() {
        pause(100).await;
    }
    assert_eq!(start.elapsed().as_secs(), 3);
}

#[tokio::test(start_paused = true)]
async fn one_part_of_a_handler_sees_the_close_of_another_at_once() {
    let (tell, mut told) = mpsc::unbounded_channel();
    let route = handle_web_socket_messages(async move |socket: WebSocket| {
        let closing = async {
            pause(1000).await;
            socket.close(4000, "");
        };
        tell.send(tokio::join!(biased; socket.closed(), closing).0.code())
    });
    let (_peer, start) = (Peer::of(route).await, Instant::now());
    assert_eq!((told.recv().await, start.elapsed().as_secs()), (Some(4000), 1));
}

#[tokio::test(start_paused = true)]
async fn a_slow_reader_gets_all_that_was_sent_before_the_close() {
    let mut peer = Peer::of(handle_web_socket_messages(async |socket: WebSocket| {
        for _ in 0..10 {
            socket.send(vec![0; 6000]).await.unwrap();
        }
    }))
    .await;
    for _ in 0..10 {
        pause(20_000).await;
        peer.expect(BINARY, [0; 6000]).await;
    }
    assert_eq!(peer.closing().await.0, 1000);
}

#[tokio::test(start_paused = true)]
async fn a_peer_that_stops_reading_is_dropped_at_the_write_timeout() {
    let (tell, mut told) = mpsc::unbounded_channel();
    let route = handle_web_socket_messages(async move |socket: WebSocket| {
        while socket.send(vec![0; 1000]).await.is_ok() {}
        tell.send(socket.closed().await.code())
    });
    let server = InMemory::start(Server::new(route).write_timeout(Duration::from_secs(7)));
    let (_peer, start) = (Peer::upgrade(server.http1()).await, Instant::now());
    assert_eq!((told.recv().await, start.elapsed().as_secs()), (Some(1006), 7));
}

#[tokio::test(start_paused = true)]
async fn without_a_write_timeout_keep_alive_drops_a_peer_that_stops_reading() {
    let (tell, mut told) = mpsc::unbounded_channel();
    let route = handle_web_socket_messages(async move |socket: WebSocket| {
        socket.set_keep_alive(Duration::from_secs(5));
        while socket.send(vec![0; 1000]).await.is_ok() {}
        tell.send(socket.closed().await.code())
    });
    let server = InMemory::start(Server::new(route).write_timeout(None));
    let (_peer, start) = (Peer::upgrade(server.http1()).await, Instant::now());
    assert_eq!((told.recv().await, start.elapsed().as_secs()), (Some(1006), 5));
}

#[tokio::test(start_paused = true)]
async fn a_handler_whose_101_was_rejected_leaves_the_socket_to_a_later_branch() {
    let greeting = |word| handle_web_socket_messages(async move |socket: WebSocket| socket.send(word).await);
    let rejecting = around(async |_: RequestContext<'_>, inner: InnerRoute<'_>| {
        inner.await;
        pause(10).await;
        RouteResult::Rejected(Rejections::new())
    });
    let mut peer = Peer::of(concat([rejecting.to(greeting("first")), greeting("second")])).await;
    peer.expect(TEXT, "second").await;
}
