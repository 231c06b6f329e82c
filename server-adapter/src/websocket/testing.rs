//! A client for tests, over a connection in memory.

use std::sync::Arc;

use pathrail::testkit::{self, TestRequest};
use tokio::io::duplex;
use tokio::sync::oneshot;

use super::channel::Opening;
use super::conversation::Conversation;
use super::pump;
use super::socket::WebSocket;

/// A handshake for the [test kit](pathrail::testkit), and the client's end of the socket that it opens.
///
/// Add headers to the request as to any other, and run it. If the route does not accept, the client closes with 1006.
/// Dropping the client closes with 1000. The handshake can be tested anywhere; messages need a tokio runtime.
/// Unlike on a server, the handler runs even if an outer directive replaces the 101, so check the status.
///
/// ```
/// use pathrail_hyper::websocket::*;
///
/// # #[tokio::main(flavor = "current_thread")]
/// # async fn main() {
/// let route = handle_web_socket_messages_for_protocol("chat", async |socket: WebSocket| socket.send("hi").await);
///
/// let (request, client) = test_client("/");
/// assert_eq!(request.header("sec-websocket-protocol", "chat").run(&route).status(), 101);
/// assert_eq!(client.recv().await, Some("hi".into()));
/// assert_eq!(client.recv().await, None);
/// # }
/// ```
///
/// # Panics
/// If the target is malformed.
#[doc(alias = "WS", alias = "WSProbe")]
#[track_caller]
pub fn test_client(target: impl AsRef<str>) -> (TestRequest, WebSocket) {
    let (near, far) = duplex(64 * 1024);
    let request = testkit::get(target)
        .header("connection", "upgrade")
        .header("upgrade", "websocket")
        .header("sec-websocket-version", "13")
        .header("sec-websocket-key", "cGF0aHJhaWwgdGVzdGtpdA==")
        .attribute(Opening::in_memory(far));

    let (keeps_open, dropped) = oneshot::channel();
    let client = WebSocket { _keeps_open: Some(Arc::new(keeps_open)), ..WebSocket::new() };
    client.set_max_message_size(usize::MAX);
    let until_dropped = Box::pin(async { dropped.await.or(Ok(())) });
    pump::spawn(
        Opening::in_memory(near),
        &pump::Claim::default(),
        Conversation::new(client.shared.clone(), until_dropped),
    );
    (request, client)
}
