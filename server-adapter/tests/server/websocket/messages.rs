//! Messages and pings on an open socket.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use futures_util::StreamExt;
use tokio::io::AsyncWriteExt;

use super::*;
use crate::support::pause;

#[tokio::test]
async fn messages_of_every_length_come_back_whole() {
    let server = Running::start(Server::new(echoing())).await;
    let mut peer = Peer::connect(&server).await;
    for length in [0, 1, 125, 126, 4082, 4088, 4096, 4097, 65_535, 65_536, 300_000, 3] {
        let payload = Vec::from_iter((0..length).map(|n| (n % 251) as u8));
        peer.send(frame(BINARY, &payload)).await;
        peer.expect(BINARY, payload).await;
    }
}

#[tokio::test]
async fn fragments_are_joined_around_a_ping() {
    let mut peer = Peer::of(echoing()).await;
    peer.send([frame(0x01, b"h\xc3"), frame(PING, "there?"), frame(0x80, b"\xa9llo")].concat()).await;
    peer.expect(PONG, "there?").await;
    peer.expect(TEXT, "héllo").await;
}

#[tokio::test]
async fn large_and_small_messages_keep_their_order_through_a_narrow_connection() {
    let length = |n: usize| [5, 5000, 0, 70_000, 4096][n % 5];
    let mut peer = Peer::of(handle_web_socket_messages(async move |socket: WebSocket| {
        for n in 0..200 {
            socket.send(vec![n as u8; length(n)]).await.unwrap();
        }
    }))
    .await;
    for n in 0..200 {
        peer.expect(BINARY, vec![n as u8; length(n)]).await;
    }
    assert_eq!(peer.closing().await.0, 1000);
}

#[tokio::test]
async fn pings_and_closes_are_answered_while_the_handler_does_not_read() {
    let waits = handle_web_socket_messages(async |_: WebSocket| std::future::pending::<()>().await);
    let floods = handle_web_socket_messages(async |socket: WebSocket| while socket.send("more").await.is_ok() {});
    for route in [waits, floods] {
        let mut peer = Peer::of(route).await;
        peer.send(frame(TEXT, "unread")).await;
        for (sent, answer) in [(frame(PING, "p"), (PONG, b"p".to_vec())), (close(4001, ""), (CLOSE, vec![15, 161]))] {
            peer.send(sent).await;
            let mut next = peer.next().await.unwrap();
            while next.0 == TEXT {
                next = peer.next().await.unwrap();
            }
            assert_eq!(next, answer);
        }
        assert_eq!(peer.next().await, None);
    }
}

#[tokio::test(start_paused = true)]
async fn a_client_that_does_not_read_holds_up_the_sender_and_gets_few_pongs() {
    let sent = Arc::new(AtomicUsize::new(0));
    let flood = async |sent: &AtomicUsize, socket: WebSocket| {
        while socket.send(vec![0; 1000]).await.is_ok() {
            sent.fetch_add(1, Ordering::Relaxed);
        }
    };
    let mut peer = Peer::of(state(sent.clone()).to(handle_web_socket_messages(flood))).await;
    pause(100).await;
    for n in 0..1000 {
        peer.send(frame(PING, n.to_string())).await;
    }
    pause(100).await;
    assert!((64..100).contains(&sent.load(Ordering::Relaxed)), "{sent:?}");
    loop {
        if let (PONG, payload) = peer.next().await.unwrap() {
            break assert_eq!(payload, b"999");
        }
    }
}

#[tokio::test(start_paused = true)]
async fn a_handler_that_reads_late_holds_up_the_client_and_loses_nothing() {
    let mut peer = Peer::of(handle_web_socket_messages(async |socket: WebSocket| {
        pause(5000).await;
        let total = socket.clone().take(500).fold(0, async |sum, message| sum + message.as_bytes().len()).await;
        socket.send(total.to_string()).await
    }))
    .await;
    let start = tokio::time::Instant::now();
    peer.0.0.write_all(&frame(BINARY, [0; 1000]).repeat(500)).await.unwrap();
    assert!(start.elapsed().as_millis() >= 4900);
    peer.expect(TEXT, "500000").await;
}

#[tokio::test]
async fn a_handler_that_waits_for_the_close_is_not_held_up_by_messages() {
    let mut peer = Peer::of(handle_web_socket_messages(async |socket: WebSocket| drop(socket.closed().await))).await;
    peer.send([frame(BINARY, [0; 1000]).repeat(500), frame(PING, "")].concat()).await;
    peer.expect(PONG, "").await;
}

#[tokio::test(flavor = "multi_thread", worker_threads = 2)]
async fn clones_send_and_receive_from_other_tasks() {
    let route = handle_web_socket_messages(async |socket: WebSocket| {
        let tasks = [(); 4].map(|()| tokio::spawn(echo(socket.clone())));
        futures_util::future::join_all(tasks).await;
    });
    let (request, client) = test_client("/");
    request.run(&route);
    let sending = async {
        for n in 0..5000 {
            client.send(format!("{n:0100}")).await.unwrap();
        }
    };
    let numbers =
        client.clone().take(5000).map(|message| str::from_utf8(message.as_bytes()).unwrap().parse::<u32>().unwrap());
    let ((), mut numbers): (_, Vec<u32>) = tokio::join!(sending, numbers.collect());
    numbers.sort_unstable();
    assert_eq!(numbers, Vec::from_iter(0..5000));
}
