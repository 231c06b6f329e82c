//! The way of one request through a service.

use super::head::{self, HeadEndpoints, OwnHead};
use super::normalize::normalize;
use super::timeout::{Deadline, Timer};
use crate::context::{Exchange, MethodClass, RequestContext};
use crate::engine::{Halt, Indexed, Machine};
use crate::message::{Reply, Response, StatusError};
use crate::rejection::default;
use crate::result::RouteResult;
use crate::tree::{End, Step, Verdict};
use http::{Method, StatusCode};
use std::any::Any;
use std::future::poll_fn;
use std::ops::Deref;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::pin::pin;
use std::sync::Arc;
use std::task::Poll;
use std::time::Duration;

#[derive(Clone)]
pub(super) struct Settings {
    pub(super) root: End,
    pub(super) head_endpoints: Arc<HeadEndpoints>,
    pub(super) head_from_get: bool,
    pub(super) automatic_options: bool,
    pub(super) expose_template: bool,
    pub(super) timeout: Option<Duration>,
    pub(super) timer: Option<Timer>,
}

#[expect(clippy::manual_async_fn, reason = "an async fn would hold its arguments twice")]
#[inline(always)]
pub(super) fn respond(
    settings: impl Deref<Target = Settings> + Send,
    mut exchange: Exchange,
) -> impl Future<Output = Response> + Send {
    async move {
        let settings = &*settings;
        if let Err(refusal) = normalize(&mut exchange.head.uri) {
            return settings.amend(refusal.into_response(), &RequestContext::new(&exchange), OwnHead::None);
        }
        exchange.timeout = settings.timeout;
        let mut machine = Machine::new(RequestContext::new(&exchange), Indexed);
        let is_head = machine.cx.class == MethodClass::HEAD;
        let mut own_head = OwnHead::Perhaps;
        if is_head && settings.head_from_get {
            match catch_unwind(AssertUnwindSafe(|| settings.head_endpoints.at(machine.cx.unmatched))) {
                Ok(found) => own_head = found,
                Err(panic) => return settings.amend(panicked(&*panic), &machine.cx, own_head),
            }
            if own_head != OwnHead::BehindGet {
                machine.cx.class = MethodClass::HEAD_OR_GET;
            }
        }
        let is_plain = !is_head && !settings.expose_template;
        // An ordinary answer leaves here, because each further layer would copy the response.
        let mut halt = start(&mut machine, &settings.root);
        if is_plain && machine.is_unwatched() {
            if let Halt::Leaf(Step::Pending(future)) = &mut halt {
                match poll_fn(|task| Poll::Ready(catch_unwind(AssertUnwindSafe(|| future.as_mut().poll(task))))).await {
                    Ok(Poll::Ready(Verdict::Complete(response))) if is_ordinary(&response) => return response,
                    Ok(Poll::Ready(verdict)) => halt = Halt::Leaf(Step::Ready(verdict)),
                    Ok(Poll::Pending) => {}
                    Err(panic) => return panicked(&*panic),
                }
            }
            match halt {
                Halt::Leaf(Step::Ready(Verdict::Complete(response))) if is_ordinary(&response) => return response,
                Halt::Rejected if machine.has_found_nothing() => return default::not_found_response(),
                _ => {}
            }
        }
        let mut deadline = Deadline::default();
        let mut result = settings.finish(halt, &mut machine, &mut deadline).await;
        if own_head == OwnHead::BehindGet && is_refused(&result) {
            machine = Machine::new(RequestContext::new(&exchange), Indexed);
            machine.cx.class = MethodClass::HEAD_OR_GET;
            let halt = start(&mut machine, &settings.root);
            result = settings.finish(halt, &mut machine, &mut deadline).await;
        }
        let response = match result {
            RouteResult::Complete(response) => response,
            unanswered => seal(unanswered),
        };
        settings.amend(response, &machine.cx, own_head)
    }
}

/// Applies the standard handlers. They run users' code too: that of cancellations, rejections and errors.
fn seal(result: RouteResult) -> Response {
    catch_unwind(AssertUnwindSafe(|| result.seal())).unwrap_or_else(|panic| panicked(&*panic))
}

/// Starts the machine. After a panic, no directive sees the response.
#[inline(always)]
fn start<'r>(machine: &mut Machine<'r, Indexed>, root: &'r End) -> Halt<'r> {
    catch_unwind(AssertUnwindSafe(|| machine.start(root))).unwrap_or_else(|panic| {
        *machine = Machine::new(machine.cx, Indexed);
        Halt::Leaf(Step::Ready(Verdict::Complete(panicked(&*panic))))
    })
}

impl Settings {
    /// Runs what is left of a route, within the request timeout.
    async fn finish<'r>(
        &self,
        halt: Halt<'r>,
        machine: &mut Machine<'r, Indexed>,
        deadline: &mut Deadline,
    ) -> RouteResult {
        let exchange = machine.cx.exchange;
        let mut run = pin!(machine.finish(halt));
        poll_fn(|task| {
            let polled = catch_unwind(AssertUnwindSafe(|| match run.as_mut().poll(task) {
                Poll::Pending => deadline.poll(self.timer.as_ref(), exchange, task).map(RouteResult::Complete),
                ready => ready,
            }));
            polled.unwrap_or_else(|panic| Poll::Ready(RouteResult::Complete(panicked(&*panic))))
        })
        .await
    }

    /// Applies the settings to a response.
    fn amend(&self, mut response: Response, cx: &RequestContext<'_>, own_head: OwnHead) -> Response {
        let method = &cx.exchange.head.method;
        if self.expose_template {
            response.body_mut().set_matched_template(cx.template.cloned());
        }
        if response.status() == StatusCode::METHOD_NOT_ALLOWED {
            head::complete_allow(&mut response, self.head_from_get, self.automatic_options);
            if self.automatic_options && method == Method::OPTIONS {
                response = head::options(response);
            }
        }
        if method == Method::HEAD {
            head::strip_body(&mut response, own_head == OwnHead::None);
        }
        response
    }
}

/// Whether [`Settings::amend`] has no reason to touch a response with this status.
#[inline]
fn is_ordinary(response: &Response) -> bool {
    response.status() != StatusCode::METHOD_NOT_ALLOWED
}

fn is_refused(result: &RouteResult) -> bool {
    match result {
        RouteResult::Complete(response) => response.status() == StatusCode::METHOD_NOT_ALLOWED,
        RouteResult::Rejected(_) => true,
        RouteResult::Failed(_) => false,
    }
}

#[cold]
fn panicked(panic: &(dyn Any + Send)) -> Response {
    let message = panic.downcast_ref::<String>().map(String::as_str).or_else(|| panic.downcast_ref().copied());
    tracing::error!(panic = ?message.unwrap_or("no message"), "a route panicked");
    StatusError::internal().into_response()
}
