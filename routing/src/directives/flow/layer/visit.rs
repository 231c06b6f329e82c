//! One request's way through a layer and the route inside it.

use super::added::Id;
use super::link::{Call, Link};
use crate::context::RequestContext;
use crate::dsl::Outcome;
use crate::message::former_error::FormerError;
use crate::message::{Body, BoxError, Reply, Response, StatusError};
use crate::rejection::default;
use crate::result::{Error, Failure, RouteResult};
use crate::tree::{Inner, Verdict};
use http::{HeaderMap, Request, StatusCode};
use std::any::Any;
use std::future::{pending, poll_fn};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::pin::pin;
use std::task::Poll;
use tower_service::Service;
use tracing::Instrument;

/// A result that is no response, and the head of the answer that the layer got for it.
struct Unanswered {
    result: RouteResult,
    status: StatusCode,
    headers: HeaderMap,
}

/// How the wait for one call of the route ends.
enum Ran {
    Route(RouteResult),
    /// The layer has answered without it.
    Layer(Result<Response, Failure>),
    Abandoned,
    /// By a panic, or else by the request timeout. The service answers those.
    CutShort(Option<Box<dyn Any + Send>>),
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
        let ran = poll_fn(|task| match catch_unwind(AssertUnwindSafe(|| route.as_mut().poll(task))) {
            Err(panic) => Poll::Ready(Ran::CutShort(Some(panic))),
            Ok(Poll::Ready(result)) => Poll::Ready(Ran::Route(result)),
            Ok(Poll::Pending) if cx.exchange.is_last_call() => Poll::Ready(Ran::CutShort(None)),
            Ok(Poll::Pending) => match layered.as_mut().poll(task) {
                Poll::Ready(outcome) => Poll::Ready(Ran::Layer(outcome)),
                Poll::Pending => answer.poll_canceled(task).map(|()| Ran::Abandoned),
            },
        });
        let response = match ran.await {
            Ran::Layer(outcome) => break outcome,
            Ran::Abandoned => continue,
            Ran::CutShort(panic) => {
                // The request is over, so the layer gets one turn to add its headers and to take note.
                let status =
                    if panic.is_some() { StatusCode::INTERNAL_SERVER_ERROR } else { StatusCode::SERVICE_UNAVAILABLE };
                let _ = answer.send(status.into_response());
                if let Poll::Ready(Ok(response)) = poll_fn(|task| Poll::Ready(layered.as_mut().poll(task))).await {
                    id.keep_headers(cx, &response, &HeaderMap::new());
                }
                if let Some(panic) = panic {
                    resume_unwind(panic);
                }
                return pending().await;
            }
            Ran::Route(RouteResult::Complete(mut response)) => {
                unanswered = None;
                FormerError::note(&mut response);
                response
            }
            Ran::Route(result) => {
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
            id.keep_headers(cx, &response, &headers);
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
