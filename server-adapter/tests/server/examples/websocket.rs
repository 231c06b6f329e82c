//! The WebSocket echo.

use futures_util::{SinkExt, StreamExt};
use pathrail::RouteService;
use pathrail::prelude::*;
use pathrail_hyper::Server;
use tokio::net::TcpStream;
use tokio_tungstenite::client_async;
use tokio_tungstenite::tungstenite::Message;

use crate::support::{Running, soon};

#[allow(dead_code, reason = "its `main` is not called")]
#[path = "../../../examples/websocket.rs"]
mod example;

#[tokio::test]
async fn messages_come_back_also_through_a_mount() {
    let route = example::app().or(path_prefix("mounted").to(mount(RouteService::new(example::app()))));
    let mut server = Running::start(Server::new(route)).await;
    for target in ["/echo", "/mounted/echo"] {
        let stream = TcpStream::connect(server.address).await.unwrap();
        let (mut socket, _) = soon(client_async(format!("ws://{}{target}", server.address), stream)).await.unwrap();
        let exchanges = [
            (Message::text("héllo"), Message::text("héllo")),
            (Message::binary(vec![0xff; 70_000]), Message::binary(vec![0xff; 70_000])),
            (Message::Ping("there?".into()), Message::Pong("there?".into())),
            (Message::Close(None), Message::Close(None)),
        ];
        for (sent, expected) in exchanges {
            socket.send(sent).await.unwrap();
            assert_eq!(soon(socket.next()).await.unwrap().unwrap(), expected, "target: {target}");
        }
    }
    server.signal_shutdown();
    server.finished().await.unwrap();
}

#[tokio::test]
async fn a_request_without_a_handshake_is_told_so() {
    let server = Running::start(Server::new(example::app())).await;
    for reply in server.on_both("GET", "/echo").await {
        reply.assert_says(400, "not a WebSocket request");
    }
    let mut client = server.http1().await;
    client
        .send_head("GET", "/echo", "connection: upgrade\r\nupgrade: websocket\r\nsec-websocket-version: 13\r\n")
        .await;
    client.reply().await.assert_says(400, "Sec-WebSocket-Key");
}
