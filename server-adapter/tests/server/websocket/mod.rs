//! WebSocket: the handshake as a route, the protocol on the wire, and the ways in which a socket ends.

mod closing;
mod handshakes;
mod messages;
mod routes;
mod timing;

use pathrail::prelude::*;
use pathrail_hyper::Server;
use pathrail_hyper::websocket::*;
use tokio::io::{AsyncRead, AsyncReadExt, AsyncWrite, DuplexStream};
use tokio::net::TcpStream;

use crate::support::{Http1, InMemory, Running};

/// The key is that of the example in RFC 6455.
pub const HANDSHAKE: &str = "connection: Upgrade\r\nupgrade: websocket\r\nsec-websocket-version: 13\r\n\
    sec-websocket-key: dGhlIHNhbXBsZSBub25jZQ==\r\n";

const TEXT: u8 = 0x81;
const BINARY: u8 = 0x82;
const CLOSE: u8 = 0x88;
const PING: u8 = 0x89;
const PONG: u8 = 0x8a;

async fn echo(socket: WebSocket) -> Result<(), Closed> {
    while let Some(message) = socket.recv().await {
        socket.send(message).await?;
    }
    Ok(())
}

fn echoing() -> Route {
    handle_web_socket_messages(echo)
}

/// A client's frame that starts with the byte `first`.
fn frame(first: u8, payload: impl AsRef<[u8]>) -> Vec<u8> {
    let (payload, mask) = (payload.as_ref(), [7, 77, 177, 250]);
    let mut bytes = match payload.len() {
        length @ ..126 => vec![first, 0x80 | length as u8],
        length @ ..65536 => [&[first, 0xfe][..], &(length as u16).to_be_bytes()].concat(),
        length => [&[first, 0xff][..], &(length as u64).to_be_bytes()].concat(),
    };
    bytes.extend(mask);
    bytes.extend(payload.iter().zip(mask.iter().cycle()).map(|(byte, mask)| byte ^ mask));
    bytes
}

fn close(code: u16, reason: &str) -> Vec<u8> {
    frame(CLOSE, [&code.to_be_bytes(), reason.as_bytes()].concat())
}

/// A client that writes and reads frames by itself.
struct Peer<Stream>(Http1<Stream>);

impl Peer<TcpStream> {
    async fn connect(server: &Running) -> Self {
        Self::upgrade(server.http1().await).await
    }
}

impl Peer<DuplexStream> {
    /// Serves `route` over a connection that holds 4 KiB each way.
    async fn of(route: Route) -> Self {
        Self::upgrade(InMemory::start(Server::new(route)).http1()).await
    }
}

impl<Stream: AsyncRead + AsyncWrite + Unpin> Peer<Stream> {
    async fn upgrade(mut client: Http1<Stream>) -> Self {
        client.send_head("GET", "/", HANDSHAKE).await;
        assert_eq!(client.reply_head().await.status, 101);
        Self(client)
    }

    async fn send(&mut self, bytes: impl AsRef<[u8]>) {
        self.0.send(bytes).await;
    }

    /// The next frame's first byte and payload, or nothing at the end of the connection.
    async fn next(&mut self) -> Option<(u8, Vec<u8>)> {
        let stream = &mut self.0.0;
        let reading = async {
            let first = stream.read_u8().await.ok()?;
            let length = match stream.read_u8().await.unwrap() {
                126 => stream.read_u16().await.unwrap().into(),
                127 => stream.read_u64().await.unwrap(),
                length => length.into(),
            };
            let mut payload = vec![0; length as usize];
            stream.read_exact(&mut payload).await.unwrap();
            Some((first, payload))
        };
        tokio::time::timeout(std::time::Duration::from_secs(100), reading).await.expect("the server should not hang")
    }

    async fn expect(&mut self, first: u8, payload: impl AsRef<[u8]>) {
        assert_eq!(self.next().await, Some((first, payload.as_ref().to_vec())));
    }

    /// The code and the reason of the next frame, which must be a close.
    async fn closing(&mut self) -> (u16, String) {
        let (first, payload) = self.next().await.expect("a close frame");
        assert_eq!(first, CLOSE, "{payload:?}");
        (u16::from_be_bytes([payload[0], payload[1]]), String::from_utf8(payload[2..].to_vec()).unwrap())
    }
}
