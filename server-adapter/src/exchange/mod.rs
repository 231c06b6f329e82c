//! One request and its response: what the protocol asks for on either side of the route.

mod fields;
mod framing;
mod recycled;
mod refusal;
mod request_body;
mod response_body;
mod source;
mod target;

use std::convert::Infallible;
use std::sync::Arc;

use http::header::CONTENT_LENGTH;
use http::{HeaderValue, Method, Request, StatusCode, Version};
use http_body::Body as _;
use hyper::body::Incoming;
use pathrail::{Body, Response};

use self::framing::Asked;
use self::recycled::Recycled;
use self::refusal::Refusal;
pub(crate) use self::refusal::head_timeout_response;
use self::request_body::RequestBody;
use self::response_body::ResponseBody;
use self::source::Source;
use self::target::Target;
use crate::link::{Link, Owed, Reporter};
use crate::machine::Step;

/// Answers a request. It cannot fail, since hyper would then close without a response.
#[inline]
pub(crate) fn answer(
    mut request: Request<Incoming>,
    link: &Arc<Link>,
) -> impl Future<Output = Result<http::Response<ResponseBody>, Infallible>> + Send + use<> {
    let has_body = !request.body().is_end_stream();
    let owed = link.begin(has_body);
    let asked = Asked { version: request.version(), is_head: request.method() == Method::HEAD };
    let target = admit(&mut request, link);

    Recycled::new(move || async move {
        let link = &*owed.reporter.link;
        let (request, unread) = RequestBody::wrap(request, has_body, &owed.reporter);
        let mut response = if let Ok(Target::Resource) = target {
            link.shared.service.respond(request, link.connection).await
        } else {
            answer_without_route(request, target, &owed.reporter)
        };
        let source = framing::conform(&mut response, asked);
        if source.is_some() {
            link.shared.endless.watch(&response);
        }
        if let Some(unread) = unread {
            unread.settle().await;
        }
        Ok(hand_over(response, source, asked, owed))
    })
}

#[inline]
fn admit(request: &mut Request<Incoming>, link: &Link) -> Result<Target, Refusal> {
    if let Some(cap) = link.refusal {
        return Err(Refusal::TooManyConnections(cap));
    }
    #[cfg(feature = "tls-session")]
    if let Some(session) = link.session.as_ref().and_then(|slot| slot.get()) {
        request.extensions_mut().insert(session.clone());
    }
    fields::check(request)?;
    target::check(request, link.limits().max_target_length)
}

#[cold]
fn answer_without_route(
    request: Request<RequestBody>,
    target: Result<Target, Refusal>,
    reporter: &Reporter,
) -> Response {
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
                reporter.report(Step::RequestAbandoned);
            }
            refusal.answer(request.into_parts().0, &reporter.link)
        }
    }
}

/// Tells the machine how the response goes out, and the client whether it is the last.
#[inline]
fn hand_over(
    mut response: Response,
    source: Option<Box<Source>>,
    asked: Asked,
    owed: Owed,
) -> http::Response<ResponseBody> {
    if asked.version == Version::HTTP_2 {
        owed.reporter.report(Step::Responding);
        return response.map(|whole| ResponseBody::in_pieces(whole, source, owed, true));
    }
    if response.status() == StatusCode::SWITCHING_PROTOCOLS {
        owed.reporter.report(Step::Upgraded);
        return response.map(ResponseBody::Whole);
    }
    let mut mark = |is_last: bool| {
        if is_last {
            framing::mark_last(&mut response, asked);
        }
    };
    let Some(stream) = &source else {
        mark(owed.settle());
        return response.map(ResponseBody::Whole);
    };
    let has_no_end = asked.version == Version::HTTP_10 && stream.length().is_none();
    mark(owed.reporter.report(if has_no_end { Step::RespondingUntilClose } else { Step::Responding }));
    response.map(|whole| ResponseBody::in_pieces(whole, source, owed, false))
}
