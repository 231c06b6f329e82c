//! Echoes WebSocket messages at `/echo`. A directive checks the handshake and takes hyper's `OnUpgrade`
//! from the request's extensions; tokio-tungstenite speaks the protocol.
//!
//! ```sh
//! cargo run -p pathrail-hyper --all-features --example websocket -- 127.0.0.1:3000
//! ```

use futures_util::{SinkExt, StreamExt};
use hyper::upgrade::{OnUpgrade, Upgraded};
use hyper_util::rt::TokioIo;
use pathrail::http::{Request, StatusCode};
use pathrail::prelude::*;
use pathrail::{BoxError, Error};
use pathrail_hyper::{Server, shutdown_signal};
use tokio::net::TcpListener;
use tokio_tungstenite::WebSocketStream;
use tokio_tungstenite::tungstenite::handshake::server::create_response_with_body;
use tokio_tungstenite::tungstenite::protocol::{Role, WebSocketConfig};

type WebSocket = WebSocketStream<TokioIo<Upgraded>>;

/// The one route.
pub fn app() -> Route {
    (path("echo") & get() & websocket()).handle(|handshake: Handshake| handshake.accept(echo))
}

async fn echo(mut socket: WebSocket) -> Result<(), BoxError> {
    while let Some(message) = socket.next().await.transpose()? {
        if message.is_text() || message.is_binary() {
            socket.send(message).await?;
        }
    }
    Ok(())
}

/// A valid request for a WebSocket, and the 101 that would accept it.
struct Handshake {
    upgrade: OnUpgrade,
    response: Response,
}

impl Handshake {
    /// The socket is ours only once the response has gone out, so another task waits for it.
    fn accept<F>(self, talk: fn(WebSocket) -> F) -> Response
    where
        F: Future<Output = Result<(), BoxError>> + Send + 'static,
    {
        tokio::spawn(async move {
            let Ok(upgraded) = self.upgrade.await else { return };
            let config = WebSocketConfig::default().max_message_size(Some(1 << 20)).max_frame_size(Some(1 << 20));
            let socket = WebSocket::from_raw_socket(TokioIo::new(upgraded), Role::Server, Some(config)).await;
            if let Err(error) = talk(socket).await {
                eprintln!("a WebSocket broke: {error}");
            }
        });
        self.response
    }
}

/// Extracts the handshake. Browsers let any page open a WebSocket, so where cookies grant access, put
/// `check_same_origin` in front.
fn websocket() -> Directive<(Handshake,)> {
    try_extract(|cx| {
        let expected = |reason: String| Error::reject(ExpectedWebSocket { reason });
        let request = Request::from_parts(cx.head().clone(), ());
        let response = create_response_with_body(&request, Body::empty).map_err(|error| expected(error.to_string()))?;
        let upgrade = cx.extensions().get::<OnUpgrade>().ok_or_else(|| expected("it cannot be upgraded".into()))?;
        Ok(Handshake { upgrade: upgrade.clone(), response })
    })
}

#[derive(Debug, PartialEq)]
struct ExpectedWebSocket {
    reason: String,
}

impl Reject for ExpectedWebSocket {
    fn default_answer(&self) -> Option<StatusError> {
        Some(StatusError::new(StatusCode::BAD_REQUEST, format!("This is not a WebSocket request: {}", self.reason)))
    }
}

#[tokio::main]
async fn main() -> std::io::Result<()> {
    let listener = TcpListener::bind(std::env::args().nth(1).as_deref().unwrap_or("127.0.0.1:3000")).await?;
    println!("listening on ws://{}/echo", listener.local_addr()?);
    Server::new(app()).serve_until(listener, shutdown_signal()).await
}
