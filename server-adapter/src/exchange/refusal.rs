//! The responses that the server gives in place of a route's.

use std::fmt;
use std::time::{Duration, SystemTime};

use http::header::RETRY_AFTER;
use http::request::Parts;
use http::{HeaderValue, StatusCode};
use pathrail::{Reply, Response, StatusError};

use crate::link::Link;
use crate::registry::Cap;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Refusal {
    TooManyConnections(Cap),
    TargetTooLong(usize),
    /// The request's target or `Host` breaks the rule given.
    Malformed(&'static str),
    Connect,
    TransferCoding,
}

impl Refusal {
    /// Whether what follows on an HTTP/1 connection should not be taken for another request.
    pub fn ends_connection(self) -> bool {
        !matches!(self, Self::TargetTooLong(_))
    }

    /// The answer to the request with this `head`, in the route's own format for errors.
    pub fn answer(self, head: Parts, link: &Link) -> Response {
        let status = match self {
            Self::TooManyConnections(Cap::Server(_)) => StatusCode::SERVICE_UNAVAILABLE,
            Self::TooManyConnections(Cap::Client(_)) => StatusCode::TOO_MANY_REQUESTS,
            Self::TargetTooLong(_) => StatusCode::URI_TOO_LONG,
            Self::Malformed(_) => StatusCode::BAD_REQUEST,
            Self::Connect | Self::TransferCoding => StatusCode::NOT_IMPLEMENTED,
        };
        let mut response =
            link.shared.service.refuse(head, link.connection, StatusError::new(status, self.to_string()));
        if let Self::TooManyConnections(_) = self {
            response.headers_mut().insert(RETRY_AFTER, HeaderValue::from_static("1"));
        }
        response
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TooManyConnections(Cap::Client(limit)) => {
                write!(f, "This client is at its limit of {limit} connections.")
            }
            Self::TooManyConnections(Cap::Server(limit)) => {
                write!(f, "The server is at its limit of {limit} connections.")
            }
            Self::TargetTooLong(limit) => {
                write!(f, "The request target is longer than the limit of {limit} bytes.")
            }
            Self::Malformed(rule) => f.write_str(rule),
            Self::Connect => f.write_str("This server does not open tunnels with CONNECT."),
            Self::TransferCoding => f.write_str("The only transfer coding that this server reads is chunked."),
        }
    }
}

/// The answer in place of a response that cannot be sent. Its cause is for the log, not for the client.
pub(super) fn internal_error() -> Response {
    StatusError::new(StatusCode::INTERNAL_SERVER_ERROR, "The server failed to handle this request.").into_response()
}

/// A 408 as HTTP/1.1 text: hyper cannot answer a request that it has not finished reading.
pub(crate) fn head_timeout_response(limit: Duration) -> String {
    let body = format!("The request head did not arrive within the limit of {limit:?}.");
    format!(
        "HTTP/1.1 408 Request Timeout\r\n\
         connection: close\r\n\
         content-type: text/plain; charset=utf-8\r\n\
         content-length: {}\r\n\
         date: {}\r\n\
         \r\n\
         {body}",
        body.len(),
        httpdate::fmt_http_date(SystemTime::now()),
    )
}
