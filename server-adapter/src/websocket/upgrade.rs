//! A handshake that has been checked, and the reply that accepts it.

use std::fmt;

use http::header::{CONNECTION, SEC_WEBSOCKET_ACCEPT, SEC_WEBSOCKET_PROTOCOL, UPGRADE};
use http::{HeaderValue, StatusCode};
use pathrail::rejection::UnsupportedWebSocketSubprotocol;
use pathrail::reply::Responses;
use pathrail::{Error, Rejection, Reply, RequestContext, Response};
use tungstenite::handshake::derive_accept_key;

use super::channel::Opening;
use super::conversation::{Conversation, Talk};
use super::handler::WebSocketOutcome;
use super::pump::Claim;
use super::socket::WebSocket;
use super::{handshake, pump};

/// A valid request for a WebSocket, which a handler may accept or answer in any other way.
///
/// [`extract_web_socket_upgrade`](super::extract_web_socket_upgrade) has an example.
#[doc(alias = "UpgradeToWebSocket")]
#[derive(Clone)]
pub struct WebSocketUpgrade {
    opening: Opening,
    claim: Claim,
    key: Box<[u8]>,
    offers: Vec<String>,
}

impl WebSocketUpgrade {
    pub(super) fn of(cx: RequestContext<'_>) -> Result<Self, Error> {
        let (key, opening) = handshake::check(cx)?;
        let claim = pathrail::__private::memo::<Claim>(cx).clone();
        Ok(Self {
            opening,
            claim,
            key: key.into(),
            offers: handshake::offers(cx.headers()).map(String::from).collect(),
        })
    }

    /// The subprotocols that the client offers, in its order.
    ///
    /// ```
    /// use pathrail_hyper::websocket::*;
    ///
    /// # #[tokio::main] async fn main() {
    /// let route = extract_web_socket_upgrade().handle(|upgrade: WebSocketUpgrade| upgrade.offered_protocols().join("+"));
    /// let request = test_client("/").0.header("sec-websocket-protocol", "b, a");
    /// assert_eq!(request.run(&route).text(), "b+a");
    /// # }
    /// ```
    #[doc(alias = "requestedProtocols")]
    pub fn offered_protocols(&self) -> &[String] {
        &self.offers
    }

    /// The reply that accepts, without a subprotocol. `handler` is called once that has been sent.
    #[doc(alias = "handleMessages", alias = "on_upgrade")]
    pub fn handle_messages<Talking>(self, handler: impl FnOnce(WebSocket) -> Talking + Send + 'static) -> WebSocketReply
    where
        Talking: Future<Output: WebSocketOutcome> + Send,
    {
        self.accept(None, |socket| Box::pin(async move { handler(socket).await.into_result() }))
    }

    /// Like [`handle_messages`](Self::handle_messages), and names `protocol` in the reply.
    ///
    /// # Errors
    /// Rejects with [`UnsupportedWebSocketSubprotocol`] if the client does not offer it.
    pub fn handle_messages_for_protocol<Talking>(
        self,
        protocol: &str,
        handler: impl FnOnce(WebSocket) -> Talking + Send + 'static,
    ) -> Result<WebSocketReply, Rejection>
    where
        Talking: Future<Output: WebSocketOutcome> + Send,
    {
        if !self.offers.iter().any(|offer| offer == protocol) {
            return Err(UnsupportedWebSocketSubprotocol::new(protocol.to_owned()).into());
        }
        Ok(WebSocketReply { protocol: Some(protocol.to_owned()), ..self.handle_messages(handler) })
    }

    pub(super) fn accept(self, protocol: Option<String>, talk: impl FnOnce(WebSocket) -> Talk) -> WebSocketReply {
        let socket = WebSocket::new();
        let conversation = Conversation::new(socket.shared.clone(), talk(socket));
        WebSocketReply { upgrade: self, protocol, conversation }
    }
}

/// It shows no offer, since clients put access tokens among them.
impl fmt::Debug for WebSocketUpgrade {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("WebSocketUpgrade").finish_non_exhaustive()
    }
}

/// The 101 that accepts a [`WebSocketUpgrade`]. If a directive sends another status in its place, no handler runs.
///
/// [`extract_web_socket_upgrade`](super::extract_web_socket_upgrade) has an example.
#[must_use = "the handshake is accepted only if this is the reply"]
pub struct WebSocketReply {
    upgrade: WebSocketUpgrade,
    protocol: Option<String>,
    conversation: Conversation,
}

impl Reply for WebSocketReply {
    fn into_response(self) -> Response {
        let mut response = StatusCode::SWITCHING_PROTOCOLS.into_response();
        let headers = response.headers_mut();
        headers.insert(CONNECTION, HeaderValue::from_static("upgrade"));
        headers.insert(UPGRADE, HeaderValue::from_static("websocket"));
        let accept = Some(derive_accept_key(&self.upgrade.key));
        for (name, text) in [(SEC_WEBSOCKET_ACCEPT, accept), (SEC_WEBSOCKET_PROTOCOL, self.protocol)] {
            headers.extend(text.and_then(|text| HeaderValue::try_from(text).ok()).map(|value| (name, value)));
        }
        pump::spawn(self.upgrade.opening, &self.upgrade.claim, self.conversation);
        response
    }

    fn possible_responses() -> Responses {
        Responses::empty(StatusCode::SWITCHING_PROTOCOLS)
            .with_description("The connection is now a WebSocket")
            .with_header("Sec-WebSocket-Accept", "Shows that the server has read the handshake")
    }
}

impl fmt::Debug for WebSocketReply {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("WebSocketReply").field("protocol", &self.protocol).finish_non_exhaustive()
    }
}
