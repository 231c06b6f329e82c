//! Rejections, to and from JSON: a kind, then the fields that tell two of that kind apart.

use pathrail::rejection::{
    AuthenticationFailed, AuthorizationFailed, Challenge, Credentials, MalformedQueryParam, MissingCookie,
    MissingHeader, MissingQueryParam, UnsupportedMethod, UnsupportedRequestEncoding, ValidationFailed,
};
use pathrail::{Reject, Rejection};
use serde_json::{Value, json};

use super::node::{Result, split, text, unknown};

#[derive(Debug, PartialEq)]
struct Named(String);

impl Reject for Named {}

pub fn rejection(node: &Value) -> Result<Rejection> {
    Ok(match split(node)? {
        ("method", [name]) => UnsupportedMethod::new(text(name)?.parse()?).into(),
        ("authorization_failed", []) => AuthorizationFailed::new().into(),
        ("malformed_query_param", [name]) => MalformedQueryParam::new(text(name)?, "the case says so").into(),
        ("missing_cookie", [name]) => MissingCookie::new(text(name)?).into(),
        ("missing_header", [name]) => MissingHeader::new(text(name)?).into(),
        ("missing_query_param", [name]) => MissingQueryParam::new(text(name)?).into(),
        ("authentication_failed", [cause, realm]) if cause == "missing" || cause == "rejected" => {
            let cause = if cause == "missing" { Credentials::Missing } else { Credentials::Rejected };
            let challenge = Challenge::new("Basic", text(realm)?).with_parameter("charset", "UTF-8");
            AuthenticationFailed::new(cause, challenge).into()
        }
        ("unsupported_request_encoding", [coding]) => UnsupportedRequestEncoding::new(text(coding)?).into(),
        ("validation", [message]) => ValidationFailed::new(text(message)?).into(),
        ("custom", [name]) => Named(text(name)?).into(),
        _ => return unknown("rejection", node),
    })
}

pub fn describe(rejection: &Rejection) -> Value {
    match rejection {
        Rejection::UnsupportedMethod(method) => json!(["method", method.supported.as_str()]),
        Rejection::AuthorizationFailed(_) => json!(["authorization_failed"]),
        Rejection::MalformedQueryParam(parameter) => json!(["malformed_query_param", parameter.name]),
        Rejection::MissingCookie(cookie) => json!(["missing_cookie", cookie.name]),
        Rejection::MissingHeader(header) => json!(["missing_header", header.name]),
        Rejection::MissingQueryParam(parameter) => json!(["missing_query_param", parameter.name]),
        Rejection::AuthenticationFailed(failed) => {
            let cause = if failed.cause == Credentials::Missing { "missing" } else { "rejected" };
            json!(["authentication_failed", cause, failed.challenge.realm()])
        }
        Rejection::UnsupportedRequestEncoding(coding) => json!(["unsupported_request_encoding", coding.supported]),
        Rejection::ValidationFailed(validation) => json!(["validation", validation.message]),
        other => match other.downcast_ref() {
            Some(Named(name)) => json!(["custom", name]),
            None => json!(["other", format!("{other:?}")]),
        },
    }
}

/// The description of a rejection, if it is of this kind.
pub fn of_kind(kind: &str, rejection: &Rejection) -> Option<Value> {
    Some(describe(rejection)).filter(|described| described[0] == kind)
}
