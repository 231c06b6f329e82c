//! The close codes, and what each side learns of the end.

use tokio::sync::mpsc;

use super::*;
use crate::support::{Warnings, soon};

#[tokio::test]
async fn the_end_of_the_handler_chooses_the_code() {
    async fn panics(_: WebSocket) {
        panic!("a secret")
    }
    let closes = |code: u16, reason: String| {
        handle_web_socket_messages(async move |socket: WebSocket| socket.close(code, &reason))
    };
    let cases = [
        (handle_web_socket_messages(async |_: WebSocket| ()), 1000, String::new(), 0),
        (handle_web_socket_messages(async |_: WebSocket| Err("a secret")), 1011, String::new(), 1),
        (handle_web_socket_messages(panics), 1011, String::new(), 1),
        (closes(4000, "bye".into()), 4000, "bye".into(), 0),
        (closes(1008, "é".repeat(100)), 1008, "é".repeat(61), 0),
    ];
    for (route, code, reason, logged) in cases {
        let warnings = Warnings::default();
        let _guard = tracing::subscriber::set_default(warnings.clone());
        let mut peer = Peer::of(route).await;
        assert_eq!(peer.closing().await, (code, reason));
        peer.send(close(code, "")).await;
        assert_eq!(
            (peer.next().await, warnings.0.lock().unwrap().matches("a secret").count()),
            (None, logged),
            "{code}"
        );
    }
    Peer::of(closes(1006, "not for the wire".into())).await.expect(CLOSE, "").await;
}

#[tokio::test]
async fn a_broken_rule_is_named_by_its_code() {
    let cases = [
        ("no mask", vec![TEXT, 1, b'a'], 1002),
        ("a reserved bit", frame(0xc1, "a"), 1002),
        ("a reserved opcode", frame(0x83, "a"), 1002),
        ("a long ping", frame(PING, [0; 126]), 1002),
        ("a ping in fragments", frame(0x09, ""), 1002),
        ("a continuation of nothing", frame(0x80, "a"), 1002),
        ("a message inside another", [frame(0x01, "a"), frame(TEXT, "b")].concat(), 1002),
        ("half a code", frame(CLOSE, [3]), 1002),
        ("a code that is never sent", close(1005, ""), 1002),
        ("text that is not UTF-8", frame(TEXT, [0xff]), 1007),
        ("text that ends inside a character", [frame(0x01, "a"), frame(0x80, [0xc3])].concat(), 1007),
        ("a reason that is not UTF-8", frame(CLOSE, [3, 232, 0xff]), 1007),
        (
            "a header past the default limit",
            [&[BINARY, 0xff][..], &((8u64 << 20) + 1).to_be_bytes(), &[0; 4]].concat(),
            1009,
        ),
        ("the longest header", [&[BINARY][..], &[0xff; 13]].concat(), 1009),
    ];
    for (name, bytes, code) in cases {
        let mut peer = Peer::of(echoing()).await;
        peer.send([frame(TEXT, "before"), bytes, frame(TEXT, "after")].concat()).await;
        peer.expect(TEXT, "before").await;
        assert_eq!((peer.closing().await.0, peer.next().await), (code, None), "{name}");
    }
}

#[tokio::test]
async fn the_size_limit_holds_from_the_first_message_and_its_close_arrives() {
    let route = handle_web_socket_messages(async |socket: WebSocket| {
        socket.set_max_message_size(10);
        echo(socket).await
    });
    let server = Running::start(Server::new(route)).await;
    for too_large in
        [frame(TEXT, [b'a'; 11]), [frame(0x02, [0; 6]), frame(0x80, [0; 5])].concat(), frame(BINARY, vec![0; 1 << 20])]
    {
        let mut peer = Peer::connect(&server).await;
        peer.send(too_large).await;
        assert_eq!(peer.closing().await, (1009, "a message is over the limit of 10 bytes".into()));
    }
    let mut peer = Peer::connect(&server).await;
    peer.send([frame(PING, [0; 125]), frame(TEXT, "ten bytes!")].concat()).await;
    peer.expect(PONG, [0; 125]).await;
    peer.expect(TEXT, "ten bytes!").await;
}

#[tokio::test]
async fn a_close_is_echoed_behind_the_reply_to_the_last_message() {
    for (sent, echoed) in [(close(4000, "bye"), &b"\x0f\xa0bye"[..]), (frame(CLOSE, ""), b"")] {
        let mut peer = Peer::of(echoing()).await;
        peer.send([frame(TEXT, "last"), sent].concat()).await;
        peer.expect(TEXT, "last").await;
        peer.expect(CLOSE, echoed).await;
        assert_eq!(peer.next().await, None);
    }
}

#[tokio::test(start_paused = true)]
async fn a_handler_outlives_the_connection_and_learns_how_it_ended() {
    let warnings = Warnings::default();
    let _guard = tracing::subscriber::set_default(warnings.clone());
    let (tell, mut told) = mpsc::unbounded_channel();
    let route = handle_web_socket_messages(async move |socket: WebSocket| {
        crate::support::pause(5000).await;
        let (first, second, closed) = (socket.recv().await, socket.recv().await, socket.closed().await);
        tell.send((first, second, closed.code(), closed.reason().to_owned())).unwrap();
        socket.send("too late").await
    });
    for (end, code, reason) in [(close(4000, "bye"), 4000, "bye"), (frame(CLOSE, ""), 1005, ""), (vec![TEXT], 1006, "")]
    {
        Peer::of(route.clone()).await.send([frame(TEXT, "kept"), end].concat()).await;
        assert_eq!(soon(told.recv()).await, Some((Some("kept".into()), None, code, reason.to_owned())));
    }
    assert!(!warnings.0.lock().unwrap().contains("WebSocket"));
}

#[tokio::test]
async fn a_shutdown_closes_with_1001_whatever_the_handler_awaits() {
    let waits = handle_web_socket_messages(async |_: WebSocket| std::future::pending::<()>().await);
    for route in [echoing(), waits] {
        let mut server = Running::start(Server::new(route).shutdown_timeout(None)).await;
        let mut peer = Peer::connect(&server).await;
        server.signal_shutdown();
        assert_eq!(peer.closing().await.0, 1001);
        peer.send(close(1001, "")).await;
        assert_eq!(peer.next().await, None);
        server.finished().await.unwrap();
    }
}

#[tokio::test]
async fn dropping_the_server_ends_its_sockets() {
    let (tell, mut told) = mpsc::unbounded_channel();
    let route = handle_web_socket_messages(async move |socket: WebSocket| {
        socket.send("open").await.unwrap();
        tell.send(socket.recv().await)
    });
    let server = Running::start(Server::new(route)).await;
    let mut peer = Peer::connect(&server).await;
    peer.expect(TEXT, "open").await;
    server.task.abort();
    assert_eq!((peer.next().await, soon(told.recv()).await), (None, Some(None)));
}
