//! What a handler sends and receives, and what it learns at the end.

use std::fmt;

use bytes::Bytes;

/// One whole message. Pings, pongs and closes are dealt with by the socket.
///
/// ```
/// use pathrail_hyper::websocket::Message;
///
/// assert_eq!(Message::from("hello"), Message::Text("hello".to_owned()));
/// assert_eq!(Message::from(vec![1, 2]).as_bytes(), [1, 2]);
/// ```
#[doc(alias = "TextMessage", alias = "BinaryMessage")]
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Message {
    /// Text.
    Text(String),
    /// Any bytes.
    Binary(Bytes),
}

impl Message {
    /// The content, of either kind.
    pub fn as_bytes(&self) -> &[u8] {
        match self {
            Self::Text(text) => text.as_bytes(),
            Self::Binary(bytes) => bytes,
        }
    }
}

macro_rules! conversions {
    ($($source:ty => $variant:ident),*) => {$(
        impl From<$source> for Message {
            fn from(content: $source) -> Self {
                Self::$variant(content.into())
            }
        }
    )*};
}
conversions!(String => Text, &str => Text, Bytes => Binary, Vec<u8> => Binary);

/// Why a WebSocket has closed: what the side that closed first has said.
///
/// ```
/// use pathrail_hyper::websocket::*;
///
/// # #[tokio::main(flavor = "current_thread")]
/// # async fn main() {
/// let route = handle_web_socket_messages(async |socket: WebSocket| socket.close(4000, "the room is full"));
/// let (request, client) = test_client("/");
/// request.run(&route);
/// let closed = client.closed().await;
/// assert_eq!((closed.code(), closed.reason()), (4000, "the room is full"));
/// # }
/// ```
#[doc(alias = "CloseFrame", alias = "PeerClosedConnectionException")]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Closed {
    pub(super) code: u16,
    pub(super) reason: String,
}

impl Closed {
    /// The status code: 1005 if the close had none, and 1006 if the connection broke without one.
    pub fn code(&self) -> u16 {
        self.code
    }

    /// The reason, which may be empty.
    pub fn reason(&self) -> &str {
        &self.reason
    }
}

impl fmt::Display for Closed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the WebSocket has closed with the code {} and the reason {:?}", self.code, self.reason)
    }
}

impl std::error::Error for Closed {}
