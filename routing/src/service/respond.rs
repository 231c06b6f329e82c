//! The way of one request through a service.

use super::head::{self, HeadEndpoints, OwnHead};
use super::normalize::normalize;
use super::timeout::{Deadline, Timer};
use crate::context::{Budget, Exchange, MethodClass, RequestContext, Timeout};
use crate::engine::{Ended, Indexed, Machine};
use crate::message::{MountedHead, Reply, Response, StatusError};
use crate::rejection::{Implied, default};
use crate::result::panic_message;
use crate::sharded::Sharded;
use crate::tree::{Action, Node, Watch};
use http::{Method, StatusCode};
use http_body::Body as _;
use std::any::Any;
use std::future::poll_fn;
use std::ops::Deref;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::pin::{Pin, pin};
use std::sync::Arc;
use std::task::{Context, Poll};
use std::time::Duration;

#[derive(Clone)]
pub(super) struct Settings {
    pub(super) root: Node,
    pub(super) head_endpoints: Arc<HeadEndpoints>,
    pub(super) implied: Implied,
    pub(super) expose_template: bool,
    pub(super) timeout: Timeout,
    pub(super) timer: Option<Timer>,
    pub(super) budget: Option<Arc<Sharded<Arc<Budget>>>>,
}

/// Why a run was cut short. It travels in a box, so that the result of a run fits the registers.
enum Cut {
    Timeout(Duration),
    Panic(Box<dyn Any + Send>),
}

#[expect(clippy::manual_async_fn, reason = "an async fn would hold its arguments twice")]
#[inline(always)]
pub(super) fn respond(
    settings: impl Deref<Target = Arc<Settings>> + Send,
    mut exchange: Exchange,
) -> impl Future<Output = Response> + Send {
    async move {
        let settings = &**settings;
        if let Err(refusal) = settings.prepare(&mut exchange) {
            return settings.refuse(refusal, &exchange);
        }
        let exchange = &exchange;
        let mut machine = Machine::new(&settings.root, RequestContext::new(exchange), Indexed);
        let mut own_head = if machine.cx.class == MethodClass::HEAD { settings.own_head(&mut machine) } else { None };
        let mut deadline = Deadline::default();
        loop {
            let ran = {
                let mut run = pin!(machine.run());
                poll_fn(|task| settings.poll(run.as_mut(), &mut deadline, exchange, task)).await
            };
            if own_head == Some(OwnHead::BehindGet) && ran.is_ok() && machine.is_refused() {
                exchange.set_timeout(settings.timeout);
                machine = Machine::new(&settings.root, RequestContext::new(exchange), Indexed);
                (machine.cx.class, own_head) = (MethodClass::HEAD_OR_GET, Some(OwnHead::Perhaps));
                continue;
            }
            let is_plain = own_head.is_none() && !settings.expose_template && !settings.implied.options;
            if is_plain && ran.is_ok() && machine.is_unwatched_miss() {
                return not_found();
            }
            // The standard handlers know of the implied methods already.
            let is_foreign_405 =
                machine.response().is_some_and(|response| response.status() == StatusCode::METHOD_NOT_ALLOWED);
            if ran.is_err() || !machine.is_answered() {
                conclude(ran, &mut machine);
            }
            if (is_foreign_405 || !is_plain)
                && let Ended::Complete(response) = &mut machine.ended
            {
                settings.amend(response, &machine.cx, own_head, is_foreign_405);
            }
            return match machine.ended {
                Ended::Complete(response) => response,
                _ => StatusError::internal().into_response(),
            };
        }
    }
}

impl Settings {
    #[inline(always)]
    fn prepare(&self, exchange: &mut Exchange) -> Result<(), StatusError> {
        exchange.implied = self.implied;
        exchange.set_timeout(self.timeout);
        if !exchange.body.is_empty() {
            exchange.allowance = self.budget.as_deref().map(Sharded::local);
        }
        normalize(&mut exchange.head.uri)
    }

    /// Lets `get` take a HEAD request, unless it would hide a `head`.
    #[inline(never)]
    fn own_head(&self, machine: &mut Machine<'_, Indexed>) -> Option<OwnHead> {
        if !self.implied.head {
            return Some(OwnHead::Perhaps);
        }
        // A matcher that panics here will do so again in the run, where that is answered.
        let own =
            catch_unwind(AssertUnwindSafe(|| self.head_endpoints.at(machine.cx.unmatched))).unwrap_or(OwnHead::Perhaps);
        if own != OwnHead::BehindGet {
            machine.cx.class = MethodClass::HEAD_OR_GET;
        }
        Some(own)
    }

    /// Polls a run, within the request timeout.
    #[inline(always)]
    fn poll(
        &self,
        mut run: Pin<&mut impl Future<Output = ()>>,
        deadline: &mut Deadline,
        exchange: &Exchange,
        task: &mut Context<'_>,
    ) -> Poll<Result<(), Box<Cut>>> {
        let polled = catch_unwind(AssertUnwindSafe(|| {
            deadline.listen(task);
            if run.as_mut().poll(task).is_ready() {
                return Poll::Ready(Ok(()));
            }
            let passed = self.timer.as_ref().and_then(|timer| deadline.has_passed(timer, exchange, task));
            #[cfg(feature = "layer")]
            if passed.is_some() && exchange.make_last_call() && run.as_mut().poll(task).is_ready() {
                return Poll::Ready(Ok(()));
            }
            passed.map_or(Poll::Pending, |timeout| Poll::Ready(Err(Box::new(Cut::Timeout(timeout)))))
        }));
        polled.unwrap_or_else(|panic| Poll::Ready(Err(Box::new(Cut::Panic(panic)))))
    }

    /// Answers a request that is not routed. The directives around the whole route that see every answer see this too.
    #[cold]
    pub(super) fn refuse(&self, refusal: StatusError, exchange: &Exchange) -> Response {
        let (mut response, cx) = (refusal.into_response(), RequestContext::new(exchange));
        let outermost = self.root.ops.iter().take_while(|op| !op.action.is_condition());
        let watchers: Vec<_> = outermost
            .flat_map(|op| if let Action::Wrap(wrap) = &op.action { &wrap.watchers[..] } else { &[] })
            .collect();
        for watcher in watchers.into_iter().rev() {
            if let Watch::Answer(change) = &watcher.watch
                && let Err(panic) = catch_unwind(AssertUnwindSafe(|| change(cx, &mut response)))
            {
                response = panicked(&*panic);
            }
        }
        self.amend(&mut response, &cx, Some(OwnHead::None), false);
        response
    }

    /// Applies the settings to a response.
    #[inline(never)]
    fn amend(&self, response: &mut Response, cx: &RequestContext<'_>, own_head: Option<OwnHead>, is_foreign_405: bool) {
        let method = &cx.exchange.head.method;
        if is_foreign_405 {
            head::complete_allow(response, self.implied);
        }
        if self.implied.options && method == Method::OPTIONS && response.status() == StatusCode::METHOD_NOT_ALLOWED {
            head::answer_options(response);
        }
        if self.expose_template {
            response.body_mut().set_matched_template(cx.template().cloned());
        }
        if method == Method::HEAD
            && (response.body().is_end_stream() || cx.exchange.head.extensions.get::<MountedHead>().is_none())
        {
            head::strip_body(response, own_head == Some(OwnHead::None));
        }
    }
}

#[inline(never)]
fn not_found() -> Response {
    default::not_found().into_response()
}

/// Answers where the route has not. This runs users' code too: that of cancellations, rejections, errors and watchers.
#[inline(never)]
fn conclude(ran: Result<(), Box<Cut>>, machine: &mut Machine<'_, Indexed>) {
    let mut concluded = catch_unwind(AssertUnwindSafe(|| match ran {
        Ok(()) => machine.seal(),
        Err(cut) => cut_short(*cut, machine),
    }));
    // Each panic of a watcher uses that watcher up.
    while let Err(panic) = concluded {
        concluded = catch_unwind(AssertUnwindSafe(|| cut_short(Cut::Panic(panic), machine)));
    }
}

#[cold]
fn cut_short(cut: Cut, machine: &mut Machine<'_, Indexed>) {
    machine.answer_with(match cut {
        Cut::Panic(panic) => panicked(&*panic),
        Cut::Timeout(timeout) => machine.late_answer().unwrap_or_else(|| {
            let message = format!("The server did not produce a response within its request timeout of {timeout:?}.");
            StatusError::new(StatusCode::SERVICE_UNAVAILABLE, message).into_response()
        }),
    });
}

#[cold]
fn panicked(panic: &(dyn Any + Send)) -> Response {
    tracing::error!(panic = ?panic_message(panic), "a route panicked");
    StatusError::internal().into_response()
}
