//! The directives that take a WebSocket's handshake.

use std::borrow::Cow;

use pathrail::__private::{Requirement, guarded, is_token, leaf, test};
use pathrail::rejection::UnsupportedWebSocketSubprotocol;
use pathrail::value::Values;
use pathrail::{Directive, Error, Route, get};

use super::handler::WebSocketHandler;
use super::handshake;
use super::upgrade::WebSocketUpgrade;

const HANDSHAKE: Requirement = Requirement::Header("Sec-WebSocket-Key");

/// Accepts a WebSocket, and gives it to a [handler](WebSocketHandler) after the outer values.
///
/// It takes GET, and rejects what is no valid handshake with
/// [`ExpectedWebSocketRequest`](pathrail::rejection::ExpectedWebSocketRequest), so a later branch may serve a page
/// at the same path. It chooses no subprotocol.
///
/// ```
/// use pathrail::prelude::*;
/// use pathrail_hyper::websocket::*;
///
/// # #[tokio::main(flavor = "current_thread")]
/// # async fn main() {
/// let count = async |to: i32, socket: WebSocket| socket.send(format!("1 to {to}")).await;
/// let route = path("count" / int()).to(handle_web_socket_messages(count));
/// assert_eq!(testkit::get("/count/3").run(&route).status(), 400);
///
/// let (request, client) = test_client("/count/3");
/// assert_eq!(request.run(&route).status(), 101);
/// assert_eq!(client.recv().await, Some("1 to 3".into()));
/// assert_eq!(client.closed().await.code(), 1000);
/// # }
/// ```
#[doc(alias = "handleWebSocketMessages")]
#[track_caller]
pub fn handle_web_socket_messages<Outer: Values, Marker>(
    handler: impl WebSocketHandler<Outer, Marker>,
) -> Route<Outer> {
    accepting("handle_web_socket_messages", None, handler)
}

/// Like [`handle_web_socket_messages`], for clients that offer the subprotocol `protocol`, in just that spelling.
///
/// It rejects others with [`UnsupportedWebSocketSubprotocol`]. The order of the branches decides, not the client's.
///
/// # Panics
/// If `protocol` is not an HTTP token.
///
/// # Examples
/// ```
/// use pathrail::prelude::*;
/// use pathrail_hyper::websocket::*;
///
/// let route = concat([
///     handle_web_socket_messages_for_protocol("v2", async |socket: WebSocket| socket.send("new").await),
///     handle_web_socket_messages_for_protocol("v1", async |socket: WebSocket| socket.send("old").await),
/// ]);
/// let offer = |protocols| test_client("/").0.header("sec-websocket-protocol", protocols).run(&route);
/// assert_eq!(offer("v1, v2").header("sec-websocket-protocol"), Some("v2"));
/// assert_eq!(offer("v3").status(), 400);
/// ```
#[doc(alias = "handleWebSocketMessagesForProtocol")]
#[track_caller]
pub fn handle_web_socket_messages_for_protocol<Outer: Values, Marker>(
    protocol: impl Into<Cow<'static, str>>,
    handler: impl WebSocketHandler<Outer, Marker>,
) -> Route<Outer> {
    accepting("handle_web_socket_messages_for_protocol", Some(protocol.into()), handler)
}

/// [`handle_web_socket_messages_for_protocol`] if there is a `protocol`. With `None`, it takes any client.
///
/// # Panics
/// If `protocol` is not an HTTP token.
///
/// # Examples
/// ```
/// use pathrail_hyper::websocket::*;
///
/// let route = handle_web_socket_messages_for_optional_protocol(None, async |_: WebSocket| ());
/// let checked = test_client("/").0.header("sec-websocket-protocol", "chat").run(&route);
/// assert_eq!((checked.status().as_u16(), checked.header("sec-websocket-protocol")), (101, None));
/// ```
#[doc(alias = "handleWebSocketMessagesForOptionalProtocol")]
#[track_caller]
pub fn handle_web_socket_messages_for_optional_protocol<Outer: Values, Marker>(
    protocol: Option<&str>,
    handler: impl WebSocketHandler<Outer, Marker>,
) -> Route<Outer> {
    accepting("handle_web_socket_messages_for_optional_protocol", protocol.map(|it| it.to_owned().into()), handler)
}

#[track_caller]
fn accepting<Outer: Values, Marker>(
    name: &'static str,
    protocol: Option<Cow<'static, str>>,
    handler: impl WebSocketHandler<Outer, Marker>,
) -> Route<Outer> {
    let checks = checks(name, protocol.clone());
    let accept = leaf::<Outer, _>(name, move |cx, values| {
        let protocol = protocol.as_deref().map(String::from);
        Ok(WebSocketUpgrade::of(cx)?.accept(protocol, |socket| handler.talk(values, socket)))
    });
    guarded(checks, accept)
}

#[track_caller]
fn checks(name: &'static str, protocol: Option<Cow<'static, str>>) -> Directive {
    let is_handshake = get() & test::<()>(name, HANDSHAKE, |cx| handshake::check(cx).map(drop));
    let Some(protocol) = protocol else { return is_handshake };
    assert!(is_token(&protocol), "{protocol:?} is not a token, so it cannot name a subprotocol");
    let is_offered = test::<()>(name, Requirement::Header("Sec-WebSocket-Protocol"), move |cx| {
        if handshake::offers(cx.headers()).any(|offer| offer == protocol) {
            Ok(())
        } else {
            Err(Error::reject(UnsupportedWebSocketSubprotocol::new(protocol.clone())))
        }
    });
    is_handshake & is_offered
}

/// Extracts the subprotocols that the client offers, in its order. It rejects as [`handle_web_socket_messages`] does.
///
/// ```
/// use pathrail_hyper::websocket::*;
///
/// let route = extract_offered_ws_protocols().handle(|offers: Vec<String>| offers.join(" or "));
/// assert_eq!(test_client("/").0.header("sec-websocket-protocol", "b, a").run(&route).text(), "b or a");
/// ```
#[doc(alias = "extractOfferedWsProtocols")]
#[track_caller]
pub fn extract_offered_ws_protocols() -> Directive<(Vec<String>,)> {
    get()
        & test::<(Vec<String>,)>("extract_offered_ws_protocols", HANDSHAKE, |cx| {
            handshake::check(cx).map(|_| (handshake::offers(cx.headers()).map(String::from).collect(),))
        })
}

/// Extracts the handshake, for a handler that decides whether to accept it, with which subprotocol or which headers.
///
/// It rejects as [`handle_web_socket_messages`] does.
///
/// ```
/// use pathrail::prelude::*;
/// use pathrail_hyper::websocket::*;
///
/// let route = (path(int()) & extract_web_socket_upgrade()).handle(|room: i32, upgrade: WebSocketUpgrade| {
///     let reply = upgrade.handle_messages(async move |socket| socket.send(format!("room {room}")).await);
///     (room < 10).then_some(([("x-room", room.to_string())], reply))
/// });
/// assert_eq!(test_client("/7").0.run(&route).header("x-room"), Some("7"));
/// assert_eq!(test_client("/70").0.run(&route).status(), 404);
/// ```
#[doc(alias = "extractWebSocketUpgrade", alias = "extractUpgradeToWebSocket")]
#[track_caller]
pub fn extract_web_socket_upgrade() -> Directive<(WebSocketUpgrade,)> {
    get() & test::<(WebSocketUpgrade,)>("extract_web_socket_upgrade", HANDSHAKE, |cx| Ok((WebSocketUpgrade::of(cx)?,)))
}
