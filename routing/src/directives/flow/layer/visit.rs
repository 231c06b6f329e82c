//! One request's way through a layer and the route inside it.

use super::link::{Call, Link};
use crate::context::RequestContext;
use crate::dsl::Outcome;
use crate::message::{Body, BoxError, Reply, Response, StatusError};
use crate::rejection::default;
use crate::result::{Error, Failure, RouteResult};
use crate::tree::{Inner, Verdict};
use http::header::{ETAG, TRANSFER_ENCODING};
use http::{HeaderMap, Request, StatusCode};
use std::future::poll_fn;
use std::pin::pin;
use std::sync::{Arc, Mutex, PoisonError};
use std::task::Poll;
use tower_service::Service;
use tracing::Instrument;

/// Tells one use of a layer from the others.
#[derive(Clone, Default)]
pub(super) struct Id(Arc<()>);

/// The headers that layers have added to the standard answers for routes that gave none.
#[derive(Default)]
struct Added(Mutex<Vec<(Id, HeaderMap)>>);

impl Id {
    /// Gives the final answer what this layer added to the standard one.
    pub(super) fn add_headers(&self, cx: RequestContext<'_>, response: &mut Response) {
        let Some(added) = cx.exchange.memo_if_made::<Added>() else { return };
        let mut added = added.0.lock().unwrap_or_else(PoisonError::into_inner);
        added
            .extract_if(.., |(id, _)| Arc::ptr_eq(&id.0, &self.0))
            .for_each(|(_, headers)| response.headers_mut().extend(headers));
    }
}

/// A result that is no response, and the head of the answer that the layer got for it.
struct Unanswered {
    result: RouteResult,
    status: StatusCode,
    headers: HeaderMap,
}

struct Closing(Link);

impl Drop for Closing {
    fn drop(&mut self) {
        self.0.close();
    }
}

pub(super) async fn run<S>(mut service: S, id: &Id, cx: RequestContext<'_>, inner: &mut dyn Inner) -> Verdict
where
    S: Service<Request<Body>, Response: Reply, Error: Into<BoxError>>,
{
    let link = &Closing(Link::default()).0;
    // Once the route has the request, the limits at the place where it reads are the ones that count.
    let (limit, called) = (cx.size_limit(), link.clone());
    let (body, loan) = cx.lend_body(move || if called.is_called() { u64::MAX } else { limit });
    let mut request = Request::from_parts(cx.head().clone(), body);
    request.extensions_mut().insert(link.clone());
    let mut layered = pin!(async move {
        poll_fn(|task| service.poll_ready(task)).await.map_err(Failure::new)?;
        Ok(service.call(request).await.map_err(Failure::new)?.into_response())
    });
    let mut unanswered = None;
    let outcome: Result<Response, Failure> = loop {
        let next = poll_fn(|task| match layered.as_mut().poll(task) {
            Poll::Ready(outcome) => Poll::Ready(Err(outcome)),
            Poll::Pending => link.poll_call(task).map(Ok),
        });
        let (route, mut answer) = match next.await {
            Ok(call) => {
                let Call { request, span, answer } = *call;
                let (head, body) = request.into_parts();
                (inner.run_for(head, loan.unless_returned(body)).instrument(span), answer)
            }
            Err(outcome) => break outcome,
        };
        let mut route = pin!(route);
        // The layer goes on meanwhile, because it may give up on the route.
        let ran = poll_fn(|task| match route.as_mut().poll(task) {
            Poll::Ready(result) => Poll::Ready(Ok(Some(result))),
            Poll::Pending => match layered.as_mut().poll(task) {
                Poll::Ready(outcome) => Poll::Ready(Err(outcome)),
                Poll::Pending => answer.poll_canceled(task).map(|()| Ok(None)),
            },
        });
        let response = match ran.await {
            Err(outcome) => break outcome,
            Ok(None) => continue,
            Ok(Some(RouteResult::Complete(response))) => {
                unanswered = None;
                response
            }
            Ok(Some(result)) => {
                let response = stand_in(&result, cx);
                unanswered = Some(Box::new(Unanswered {
                    result,
                    status: response.status(),
                    headers: response.headers().clone(),
                }));
                response
            }
        };
        // The layer may have stopped waiting.
        let _ = answer.send(response);
    };
    match (outcome, unanswered.map(|boxed| *boxed)) {
        (Ok(response), Some(Unanswered { result, status, headers })) if response.status() == status => {
            let added = cx.exchange.memo::<Added>();
            added.0.lock().unwrap_or_else(PoisonError::into_inner).push((id.clone(), new_headers(&response, &headers)));
            result.into()
        }
        (outcome, _) => outcome.map_err(Error::from).into_verdict(),
    }
}

/// The standard answer. It is not logged, since a handler may yet take the result.
fn stand_in(result: &RouteResult, cx: RequestContext<'_>) -> Response {
    match result {
        RouteResult::Rejected(rejections) => default::answer(
            &rejections.clone().resolve(),
            cx.exchange.implied,
            StatusError::internal,
            Reply::into_response,
        ),
        RouteResult::Failed(failure) => {
            failure.downcast_ref().cloned().unwrap_or_else(StatusError::internal).into_response()
        }
        RouteResult::Complete(_) => StatusError::internal().into_response(),
    }
}

/// The headers of `response` that are not among the `old` ones and do not describe its body.
fn new_headers(response: &Response, old: &HeaderMap) -> HeaderMap {
    let is_about_body = |name: &http::HeaderName| {
        name == ETAG
            || name == TRANSFER_ENCODING
            || name.as_str().starts_with("content-") && !name.as_str().starts_with("content-security")
    };
    let new = response.headers().iter().filter(|(name, _)| !old.contains_key(*name) && !is_about_body(name));
    new.map(|(name, value)| (name.clone(), value.clone())).collect()
}
