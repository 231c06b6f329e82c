//! Checks a client's opening handshake (RFC 6455, section 4.2.1).

use http::header::{CONNECTION, SEC_WEBSOCKET_KEY, SEC_WEBSOCKET_PROTOCOL, SEC_WEBSOCKET_VERSION, UPGRADE};
use http::{HeaderMap, HeaderName, Method, Version};
use pathrail::__private::{is_token, tokens};
use pathrail::rejection::ExpectedWebSocketRequest;
use pathrail::{Error, RequestContext};

use super::channel::Opening;

/// The client's key, and the way to its connection.
pub(super) fn check(cx: RequestContext<'_>) -> Result<(&[u8], Opening), Error> {
    let headers = cx.headers();
    let has = |name, word: &str| tokens(headers, name).any(|member| member.eq_ignore_ascii_case(word.as_bytes()));
    let key = only(headers, SEC_WEBSOCKET_KEY).filter(|key| is_key(key));
    let reason = match (key, Opening::of(cx.extensions())) {
        _ if cx.head().version != Version::HTTP_11 => "it must come over HTTP/1.1",
        _ if cx.method() != Method::GET => "the method must be GET",
        _ if !has(UPGRADE, "websocket") => "Upgrade must name websocket",
        _ if !has(CONNECTION, "upgrade") => "Connection must name upgrade",
        _ if only(headers, SEC_WEBSOCKET_VERSION) != Some(b"13") => "Sec-WebSocket-Version must be 13",
        _ if !cx.is_body_empty() => "it must have no body",
        (None, _) => "Sec-WebSocket-Key must be 16 bytes in base64",
        (_, None) => "this connection cannot be upgraded",
        (Some(key), Some(opening)) => return Ok((key, opening)),
    };
    Err(Error::reject(ExpectedWebSocketRequest::new(reason)))
}

/// The subprotocols that the client offers, in its order. What is not a token cannot be one.
pub(super) fn offers(headers: &HeaderMap) -> impl Iterator<Item = &str> {
    tokens(headers, SEC_WEBSOCKET_PROTOCOL).filter_map(|name| str::from_utf8(name).ok()).filter(|name| is_token(name))
}

fn only(headers: &HeaderMap, name: HeaderName) -> Option<&[u8]> {
    let mut lines = headers.get_all(name).into_iter();
    lines.next().filter(|_| lines.next().is_none()).map(|line| line.as_bytes().trim_ascii())
}

fn is_key(key: &[u8]) -> bool {
    let is_digit = |byte: &u8| byte.is_ascii_alphanumeric() || b"+/".contains(byte);
    key.strip_suffix(b"==").is_some_and(|digits| digits.len() == 22 && digits.iter().all(is_digit))
}
