//! One request and its response: what the protocol asks for on either side of the route.

mod refusal;
mod request_body;
mod response_body;
mod target;

use std::convert::Infallible;
use std::sync::Arc;

use http::header::{CONNECTION, CONTENT_LENGTH, TRANSFER_ENCODING};
use http::{HeaderValue, Method, Request, StatusCode};
use http_body::Body as _;
use hyper::body::Incoming;
use pathrail::{Body, Response};

use self::refusal::Refusal;
pub(crate) use self::refusal::head_timeout_response;
use self::request_body::{Leftover, RequestBody};
use self::response_body::ResponseBody;
use self::target::Target;
use crate::state::{InFlight, State};

/// Answers a request. It cannot fail, since hyper would then close without a response.
#[inline]
pub(crate) fn answer(
    request: Request<Incoming>,
    state: &Arc<State>,
) -> impl Future<Output = Result<http::Response<ResponseBody>, Infallible>> + Send + use<> {
    let in_flight = InFlight::begin(state);
    let is_head = request.method() == Method::HEAD;
    let (mut request, unread) = RequestBody::wrap(request, state.limits().body_timeout);
    let target = if state.ticket.is_refused() {
        Err(Refusal::TooManyConnections(state.limits().max_connections))
    } else {
        target::check(&mut request, state.limits().max_target_length)
    };

    async move {
        let state = in_flight.state();
        let mut response = if let Ok(Target::Resource) = target {
            state.shared.service.respond(request, state.connection).await
        } else {
            drop(request);
            answer_without_route(target, state)
        };
        if let Some(unread) = unread {
            match unread.settle().await {
                Leftover::None => {}
                Leftover::StillHeld => state.body_unfinished.set(true),
                Leftover::Abandoned => abandon_input(state),
            }
        }
        conform(&mut response, is_head, state);
        Ok(response.map(|body| ResponseBody::new(body, in_flight)))
    }
}

#[cold]
fn answer_without_route(target: Result<Target, Refusal>, state: &State) -> Response {
    match target {
        // `OPTIONS *` asks about the server, not about any resource, so there is no `Allow` to give.
        Ok(_) => {
            let mut response = Response::new(Body::empty());
            response.headers_mut().insert(CONTENT_LENGTH, HeaderValue::from_static("0"));
            response
        }
        Err(refusal) => {
            tracing::debug!(%refusal, "refused a request");
            if refusal.ends_connection() {
                abandon_input(state);
            }
            refusal.into_response()
        }
    }
}

/// Makes this response the last of an HTTP/1 connection. HTTP/2 just ends the stream.
fn abandon_input(state: &State) {
    if !state.http2.get() {
        state.body_unfinished.set(true);
        state.input_abandoned.set(true);
    }
}

/// Makes a response one that may be sent for this request on this connection.
#[inline]
fn conform(response: &mut Response, is_head: bool, state: &State) {
    let status = response.status();
    if status.is_informational() {
        if status == StatusCode::SWITCHING_PROTOCOLS && !state.http2.get() {
            state.input_abandoned.set(false);
            state.upgraded.set(true);
            return;
        }
        tracing::error!(%status, "a route answered with a status that cannot end this request");
        *response = Refusal::InterimStatus.into_response();
    }

    // hyper's HTTP/2 sends whatever body it is given.
    if matches!(status, StatusCode::NO_CONTENT | StatusCode::RESET_CONTENT) {
        response.headers_mut().remove(CONTENT_LENGTH);
        response.headers_mut().remove(TRANSFER_ENCODING);
        *response.body_mut() = Body::empty();
    } else if status == StatusCode::NOT_MODIFIED {
        *response.body_mut() = Body::empty();
    } else if is_head && !response.body().is_end_stream() {
        if let Some(length) = response.body().size_hint().exact() {
            response.headers_mut().entry(CONTENT_LENGTH).or_insert(length.into());
        }
        *response.body_mut() = Body::empty();
    }

    if (state.input_abandoned.get() || state.is_closing()) && !state.http2.get() {
        response.headers_mut().insert(CONNECTION, HeaderValue::from_static("close"));
    }
}
