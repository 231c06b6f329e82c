//! WebSocket (RFC 6455) as directives.
//!
//! A handler is an async function that takes the extracted values, and then a [`WebSocket`]. It runs in a task of
//! its own once the handshake has been answered, and the socket closes when it returns.
//!
//! ```
//! use pathrail::prelude::*;
//! use pathrail_hyper::websocket::*;
//!
//! async fn greet(name: &str, socket: WebSocket) -> Result<(), Closed> {
//!     while let Some(Message::Text(text)) = socket.recv().await {
//!         socket.send(format!("{name} says {text}")).await?;
//!     }
//!     Ok(())
//! }
//!
//! # #[tokio::main(flavor = "current_thread")]
//! # async fn main() -> Result<(), Closed> {
//! let route = path("as" / segment()).to(handle_web_socket_messages(greet));
//!
//! let (request, client) = test_client("/as/ann");
//! assert_eq!(request.run(&route).status(), 101);
//! client.send("hello").await?;
//! assert_eq!(client.recv().await, Some("ann says hello".into()));
//! # Ok(())
//! # }
//! ```
//!
//! Browsers let any page open a WebSocket. Where cookies grant access, put
//! [`check_same_origin`](pathrail::check_same_origin) or `cors` in front.

mod channel;
mod conversation;
mod deadlines;
mod directives;
mod handler;
mod handshake;
mod input;
mod message;
mod output;
mod pump;
mod socket;
mod state;
mod testing;
mod upgrade;

pub use directives::{
    extract_offered_ws_protocols, extract_web_socket_upgrade, handle_web_socket_messages,
    handle_web_socket_messages_for_optional_protocol, handle_web_socket_messages_for_protocol,
};
pub use handler::{WebSocketHandler, WebSocketOutcome};
pub use message::{Closed, Message};
pub use socket::WebSocket;
pub use testing::test_client;
pub use upgrade::{WebSocketReply, WebSocketUpgrade};
