//! What the default handler says about a list of rejections.

use super::kinds::{Credentials, Rejection};
use super::list::Rejections;
use crate::message::{Reply, Response, StatusError};
use http::header::{ALLOW, CONTENT_RANGE, SEC_WEBSOCKET_PROTOCOL, SEC_WEBSOCKET_VERSION, WWW_AUTHENTICATE};
use http::{HeaderMap, HeaderValue, StatusCode};

/// A status, a sentence and the headers that go with them.
#[derive(Debug)]
pub(crate) struct Answer {
    pub(crate) error: StatusError,
    pub(crate) headers: HeaderMap,
}

impl Reply for Answer {
    fn into_response(self) -> Response {
        let mut response = self.error.into_response();
        if !self.headers.is_empty() {
            response.headers_mut().extend(self.headers);
        }
        response
    }
}

const NOT_FOUND: &str = "The requested resource could not be found.";

pub(crate) fn not_found() -> StatusError {
    StatusError::new(StatusCode::NOT_FOUND, NOT_FOUND)
}

/// The response of [`not_found`], made in fewer steps.
#[inline]
pub(crate) fn not_found_response() -> Response {
    let mut response = NOT_FOUND.into_response();
    *response.status_mut() = StatusCode::NOT_FOUND;
    response
}

/// The rejection that decides the default answer: the first of the most urgent kind.
pub(crate) fn deciding(rejections: &[Rejection]) -> Option<&Rejection> {
    let has_answer = |rejection: &&Rejection| match rejection {
        Rejection::Custom(custom) => custom.default_answer().is_some(),
        _ => true,
    };
    rejections.iter().filter(has_answer).min_by_key(|rejection| rejection.priority())
}

/// The default answer, unless the list holds only what the default handler does not know.
pub(crate) fn answer(rejections: &Rejections) -> Option<Answer> {
    use Rejection as R;
    let mut headers = HeaderMap::new();
    if rejections.is_not_found() {
        return Some(Answer { error: not_found(), headers });
    }
    let first = deciding(rejections)?;
    let same_kind = || rejections.iter().filter(|other| other.priority() == first.priority());
    let all = || same_kind().filter_map(supported).collect::<Vec<_>>().join(", ");
    let (status, message) = match first {
        R::UnsupportedScheme(_) => (400, format!("This resource is served only over: {}.", all())),
        R::UnsupportedMethod(_) => {
            let allowed = all();
            headers.extend(HeaderValue::from_str(&allowed).map(|value| (ALLOW, value)));
            (405, format!("This resource does not take that method. It takes: {allowed}."))
        }
        R::AuthorizationFailed(_) => (403, "You are not allowed to access this resource.".into()),
        R::MalformedFormField(field) => {
            (400, format!("The form field '{}' is malformed: {}", field.name, field.reason))
        }
        R::MalformedHeader(header) => (400, format!("The header '{}' is malformed: {}", header.name, header.reason)),
        R::MalformedQueryParam(parameter) => {
            (400, format!("The query parameter '{}' is malformed: {}", parameter.name, parameter.reason))
        }
        R::RequestEntityTooLarge(large) => (413, too_large(large.limit)),
        R::MalformedRequestContent(content) => (400, format!("The request's content is malformed: {}", content.reason)),
        R::MissingCookie(cookie) => (400, format!("The cookie '{}' is missing.", cookie.name)),
        R::MissingFormField(field) => (400, format!("The form field '{}' is missing.", field.name)),
        R::MissingHeader(header) => (400, format!("The header '{}' is missing.", header.name)),
        R::MissingAttribute(attribute) => {
            tracing::error!(attribute = attribute.type_name, "a route needs an attribute that the request lacks");
            return Some(Answer { error: StatusError::internal(), headers });
        }
        R::InvalidOrigin(origin) => {
            (403, format!("That origin is not allowed. Allowed: {}.", origin.allowed.join(", ")))
        }
        R::MissingQueryParam(parameter) => (404, format!("The query parameter '{}' is missing.", parameter.name)),
        R::InvalidRequiredValueForQueryParam(parameter) => {
            (404, format!("The query parameter '{}' must be '{}'.", parameter.name, parameter.expected))
        }
        R::RequestEntityExpected(_) => (400, "The request needs a body, but has none.".into()),
        R::CircuitBreakerOpen(_) => (503, "The service is unavailable for now. Try again later.".into()),
        R::AuthenticationFailed(failed) => {
            for rejection in same_kind() {
                if let R::AuthenticationFailed(failed) = rejection
                    && let Some(challenge) = failed.challenge.to_header()
                {
                    headers.append(WWW_AUTHENTICATE, challenge);
                }
            }
            match failed.cause {
                Credentials::Missing => (401, "This resource needs credentials, and the request has none.".into()),
                Credentials::Rejected => (401, "The request's credentials were not accepted.".into()),
            }
        }
        R::UnacceptedResponseContentType(_) => (406, format!("This resource is available only as: {}.", all())),
        R::UnacceptedResponseEncoding(_) => {
            (406, format!("This resource is available only in the codings: {}.", all()))
        }
        R::UnsupportedRequestContentType(_) => (415, format!("The request's Content-Type must be one of: {}.", all())),
        R::UnsupportedRequestEncoding(_) => (400, format!("The request's Content-Encoding must be one of: {}.", all())),
        R::UnsatisfiableRange(range) => {
            headers.extend(HeaderValue::try_from(format!("bytes */{}", range.length)).map(|all| (CONTENT_RANGE, all)));
            (416, format!("No requested range lies within the content's {} bytes.", range.length))
        }
        R::TooManyRanges(ranges) => (416, format!("A request may ask for at most {} ranges.", ranges.limit)),
        R::ExpectedWebSocketRequest(expected) => {
            headers.insert(SEC_WEBSOCKET_VERSION, HeaderValue::from_static("13"));
            (400, format!("This resource expects a WebSocket handshake: {}.", expected.reason))
        }
        R::UnsupportedWebSocketSubprotocol(_) => {
            let spoken = all();
            headers.extend(HeaderValue::from_str(&spoken).map(|value| (SEC_WEBSOCKET_PROTOCOL, value)));
            (400, format!("The WebSocket subprotocol must be one of: {spoken}."))
        }
        R::TlsClientUnverified(_) => (403, "This resource needs a client certificate.".into()),
        R::TlsClientIdentity(_) => (403, "The client certificate is not allowed to access this resource.".into()),
        R::ValidationFailed(validation) => (400, validation.message.to_string()),
        R::Custom(custom) => return Some(Answer { error: custom.default_answer()?, headers }),
    };
    Some(Answer { error: StatusError::new(StatusCode::from_u16(status).ok()?, message), headers })
}

pub(crate) fn too_large(limit: u64) -> String {
    format!("The request's body is over the limit of {limit} bytes.")
}

/// What the branch would have taken, for the kinds whose answer lists all the choices.
fn supported(rejection: &Rejection) -> Option<&str> {
    Some(match rejection {
        Rejection::UnsupportedScheme(scheme) => &scheme.supported,
        Rejection::UnsupportedMethod(method) => method.supported.as_str(),
        Rejection::UnacceptedResponseContentType(content) => &content.supported,
        Rejection::UnacceptedResponseEncoding(coding) => &coding.supported,
        Rejection::UnsupportedRequestContentType(content) => &content.supported,
        Rejection::UnsupportedRequestEncoding(coding) => &coding.supported,
        Rejection::UnsupportedWebSocketSubprotocol(protocol) => &protocol.supported,
        _ => return None,
    })
}
