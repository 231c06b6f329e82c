//! A WebSocket echo, of a small text and of a large binary message. Both sides have their default settings.

use std::io::{self, Read, Write};

use axum::extract::ws;
use pathrail::prelude::*;
use pathrail_hyper::websocket::{Closed, WebSocket, handle_web_socket_messages};

use crate::Case;
use crate::client::Client;
use crate::encoding::rows;

const HANDSHAKE: &[u8] = b"GET /echo HTTP/1.1\r\nhost: bench\r\nconnection: upgrade\r\nupgrade: websocket\r\n\
    sec-websocket-version: 13\r\nsec-websocket-key: AAECAwQFBgcICQoLDA0ODw==\r\n\r\n";

const MASK: [u8; 4] = [0x1b, 0xc4, 0x7e, 0x52];

pub fn cases() -> Vec<Case> {
    vec![
        case("websocket-100b", &[0x81, 100], rows(100).as_bytes()),
        case("websocket-60kb", &[0x82, 126, 0xea, 0x60], rows(0xea60).as_bytes()),
    ]
}

/// `header` is that of a frame with this `payload`, without a mask.
fn case(name: &'static str, header: &[u8], payload: &[u8]) -> Case {
    let expected = [header, payload].concat();
    let mut sent = [header, &MASK].concat();
    sent[1] |= 0x80;
    sent.extend(payload.iter().zip(MASK.iter().cycle()).map(|(byte, mask)| byte ^ mask));

    let upgrade = async |upgrade: ws::WebSocketUpgrade| upgrade.on_upgrade(axum_echo);
    Case {
        name,
        pathrail: path("echo").to(handle_web_socket_messages(echo)),
        axum: axum::Router::new().route("/echo", axum::routing::get(upgrade)),
        exchange: Box::new(move |client, _| exchange(client, &sent, &expected)),
    }
}

fn exchange(client: &mut Client, sent: &[u8], expected: &[u8]) -> io::Result<()> {
    if client.exchanges == 0 && !client.ask(HANDSHAKE, false)?.head.starts_with("http/1.1 101") {
        return Err(io::Error::other("the handshake was refused"));
    }
    client.stream.get_mut().write_all(sent)?;
    let mut echoed = vec![0; expected.len()];
    client.stream.read_exact(&mut echoed)?;
    if echoed == expected { Ok(()) } else { Err(io::Error::other("the echo differs")) }
}

async fn echo(socket: WebSocket) -> Result<(), Closed> {
    while let Some(message) = socket.recv().await {
        socket.send(message).await?;
    }
    Ok(())
}

async fn axum_echo(mut socket: ws::WebSocket) {
    while let Some(Ok(message)) = socket.recv().await {
        if matches!(message, ws::Message::Text(_) | ws::Message::Binary(_)) && socket.send(message).await.is_err() {
            break;
        }
    }
}
