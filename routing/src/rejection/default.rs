//! What the default handler says about a list of rejections.

use super::allow::{self, Implied};
use super::kinds::{CorsFault, CorsRefused, Credentials, Rejection};
use super::list::Rejections;
use crate::message::{Response, StatusError, is_unmade};
use http::header::{ALLOW, CONTENT_RANGE, SEC_WEBSOCKET_PROTOCOL, SEC_WEBSOCKET_VERSION, WWW_AUTHENTICATE};
use http::{HeaderMap, HeaderName, HeaderValue, StatusCode};
use smallvec::SmallVec;
use std::borrow::Cow;

/// The default answer to resolved rejections, with the body that `render` makes of its status and sentence.
///
/// For a list that holds only what the default handler does not know, `render` gets the error of `unknown`.
#[inline(always)]
pub(crate) fn answer(
    rejections: &Rejections,
    implied: Implied,
    unknown: impl FnOnce() -> StatusError,
    render: impl FnOnce(StatusError) -> Response,
) -> Response {
    let mut headers = Headers::new();
    let error = match rejections.is_not_found() {
        true => Some(not_found()),
        false => error_for(rejections, implied, &mut headers),
    };
    let mut response = render(error.unwrap_or_else(unknown));
    if !headers.is_empty() && !is_unmade(&response) {
        add(headers, response.headers_mut());
    }
    response
}

/// The headers of an answer, which all have one name.
type Headers = SmallVec<[(HeaderName, HeaderValue); 1]>;

fn add(headers: Headers, to: &mut HeaderMap) {
    let mut headers = headers.into_iter();
    headers.next().map(|(name, value)| to.insert(name, value));
    headers.for_each(|(name, value)| _ = to.append(name, value));
}

/// The rejection that decides the default answer: the first of the most urgent kind.
pub(crate) fn deciding(rejections: &[Rejection]) -> Option<&Rejection> {
    let has_answer = |rejection: &&Rejection| match rejection {
        Rejection::Custom(custom) => custom.default_answer().is_some(),
        _ => true,
    };
    rejections.iter().filter(has_answer).min_by_key(|rejection| rejection.priority())
}

fn error_for(rejections: &[Rejection], implied: Implied, headers: &mut Headers) -> Option<StatusError> {
    use Rejection as R;
    let first = deciding(rejections)?;
    let same_kind = || rejections.iter().filter(|other| other.priority() == first.priority());
    let all = || match rejections {
        [only] => Cow::Borrowed(supported(only).unwrap_or_default()),
        _ => same_kind().filter_map(supported).collect::<Vec<_>>().join(", ").into(),
    };
    let (status, message) = match first {
        R::UnsupportedScheme(_) => (400, text(&["This resource is served only over: ", &all(), "."])),
        R::UnsupportedMethod(_) => {
            let (header, error) = allow::texts(same_kind().filter_map(supported).map(str::as_bytes), implied);
            header.into_iter().for_each(|value| headers.push((ALLOW, value)));
            return Some(error);
        }
        R::AuthorizationFailed(_) => (403, "You are not allowed to access this resource.".into()),
        R::MalformedFormField(field) => {
            (400, text(&["The form field '", &field.name, "' is malformed: ", &field.reason]))
        }
        R::MalformedHeader(header) => (400, text(&["The header '", &header.name, "' is malformed: ", &header.reason])),
        R::MalformedQueryParam(parameter) => {
            (400, text(&["The query parameter '", &parameter.name, "' is malformed: ", &parameter.reason]))
        }
        R::RequestEntityTooLarge(large) => (413, too_large(large.limit).into()),
        R::MalformedRequestContent(content) => (400, text(&["The request's content is malformed: ", &content.reason])),
        R::MissingCookie(cookie) => (400, text(&["The cookie '", &cookie.name, "' is missing."])),
        R::MissingFormField(field) => (400, text(&["The form field '", &field.name, "' is missing."])),
        R::MissingHeader(header) => (400, text(&["The header '", &header.name, "' is missing."])),
        R::MissingAttribute(attribute) => {
            tracing::error!(attribute = attribute.type_name, "a route needs an attribute that the request lacks");
            return Some(StatusError::internal());
        }
        R::InvalidOrigin(origin) => {
            (403, text(&["That origin is not allowed. Allowed: ", &origin.allowed.join(", "), "."]))
        }
        R::CorsRefused(_) => (400, same_kind().filter_map(cors_sentence).collect::<Vec<_>>().join(" ").into()),
        R::MissingQueryParam(parameter) => (404, text(&["The query parameter '", &parameter.name, "' is missing."])),
        R::InvalidRequiredValueForQueryParam(parameter) => {
            (404, text(&["The query parameter '", &parameter.name, "' must be '", &parameter.expected, "'."]))
        }
        R::RequestEntityExpected(_) => (400, "The request needs a body, but has none.".into()),
        R::CircuitBreakerOpen(_) => (503, "The service is unavailable for now. Try again later.".into()),
        R::AuthenticationFailed(failed) => {
            for rejection in same_kind() {
                if let R::AuthenticationFailed(failed) = rejection
                    && let Some(value) = failed.challenge.to_header(failed.cause)
                {
                    headers.push((WWW_AUTHENTICATE, value));
                }
            }
            match failed.cause {
                Credentials::Missing => (401, "This resource needs credentials, and the request has none.".into()),
                Credentials::Rejected => (401, "The request's credentials were not accepted.".into()),
            }
        }
        R::UnsatisfiableRange(range) => {
            headers.extend(HeaderValue::try_from(format!("bytes */{}", range.length)).map(|all| (CONTENT_RANGE, all)));
            (416, format!("No requested range lies within the content's {} bytes.", range.length).into())
        }
        R::TooManyRanges(ranges) => (416, format!("A request may ask for at most {} ranges.", ranges.limit).into()),
        R::UnacceptedResponseContentType(_) => (406, text(&["This resource is available only as: ", &all(), "."])),
        R::UnacceptedResponseEncoding(_) => {
            (406, text(&["This resource is available only in the codings: ", &all(), "."]))
        }
        R::UnsupportedRequestContentType(_) => {
            (415, text(&["The request's Content-Type must be one of: ", &all(), "."]))
        }
        R::UnsupportedRequestEncoding(_) => {
            (400, text(&["The request's Content-Encoding must be one of: ", &all(), "."]))
        }
        R::ExpectedWebSocketRequest(expected) => {
            headers.push((SEC_WEBSOCKET_VERSION, HeaderValue::from_static("13")));
            (400, text(&["This resource expects a WebSocket handshake: ", &expected.reason, "."]))
        }
        R::UnsupportedWebSocketSubprotocol(_) => {
            let spoken = all();
            headers.extend(HeaderValue::from_str(&spoken).map(|value| (SEC_WEBSOCKET_PROTOCOL, value)));
            (400, text(&["The WebSocket subprotocol must be one of: ", &spoken, "."]))
        }
        R::TlsClientUnverified(_) => (403, "This resource needs a client certificate.".into()),
        R::TlsClientIdentity(_) => (403, "The client certificate is not allowed to access this resource.".into()),
        R::ValidationFailed(validation) => (400, validation.message.clone()),
        R::Custom(custom) => return custom.default_answer(),
    };
    Some(StatusError::new(StatusCode::from_u16(status).ok()?, message).about(first.field()))
}

#[inline]
fn text<const N: usize>(parts: &[&str; N]) -> Cow<'static, str> {
    let mut text = String::with_capacity(parts.iter().map(|part| part.len()).sum());
    parts.iter().for_each(|part| text.push_str(part));
    text.into()
}

fn cors_sentence(rejection: &Rejection) -> Option<String> {
    let Rejection::CorsRefused(CorsRefused { fault, value }) = rejection else { return None };
    Some(match fault {
        CorsFault::Origin => format!("CORS does not allow the origin '{value}'."),
        CorsFault::Method => format!("CORS does not allow the method '{value}'."),
        CorsFault::Headers => format!("CORS does not allow the headers '{value}'."),
        CorsFault::Malformed => format!("The request is not a CORS request: {value}."),
    })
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

#[inline(always)]
pub(crate) fn not_found() -> StatusError {
    StatusError::new(StatusCode::NOT_FOUND, "The requested resource could not be found.")
}
