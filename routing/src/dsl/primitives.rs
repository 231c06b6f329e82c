//! The constructors that the predefined directives are written with.
//!
//! `name` is the public function's name, for explanations. Every public function on the way from
//! the user must be `#[track_caller]`, so that lints point at the user's line.

use super::directive::Directive;
use crate::context::RequestContext;
use crate::message::{BoxFuture, Response};
use crate::rejection::{Cancel, Rejection};
use crate::result::{Error, RouteResult};
use crate::tree::{Action, Need, Next, Op, Origin, Push, Step};
use pathrail_matcher::__private::Stack;
use pathrail_matcher::value::Values;
use std::marker::PhantomData;
use std::sync::Arc;
use std::task::{Context, Poll};

struct Lender<T, F, V> {
    data: T,
    lend: F,
    values: PhantomData<fn() -> V>,
}

impl<T: Send + Sync, F, V: Values> Push for Lender<T, F, V>
where
    F: for<'r> Fn(&'r T, RequestContext<'r>) -> V::At<'r> + Send + Sync,
{
    fn push<'r>(&'r self, cx: &RequestContext<'r>, stack: &mut Stack<'r>) {
        V::store((self.lend)(&self.data, *cx), stack);
    }
}

impl<V: Values> Directive<V> {
    #[track_caller]
    pub(crate) fn from_action(name: &'static str, action: Action) -> Self {
        Self::from_ops(vec![Op { action, origin: Origin::here(name), need: None }])
    }

    /// Extracts values or stops, and may change the context for the inner route.
    #[track_caller]
    pub(crate) fn from_filter(
        name: &'static str,
        filter: impl for<'r> Fn(&mut RequestContext<'r>) -> Result<V::At<'r>, Error> + Send + Sync + 'static,
    ) -> Self {
        Self::from_action(
            name,
            Action::Filter(Arc::new(move |cx, stack| filter(cx).map(|values| V::store(values, stack)))),
        )
    }

    /// Extracts values or rejects, by the request's head alone.
    ///
    /// It runs no user code, never fails, and reads neither the unmatched path nor the template.
    /// So the index can look past it, and may skip or repeat it.
    #[track_caller]
    pub(crate) fn from_test(
        name: &'static str,
        test: impl for<'r> Fn(RequestContext<'r>) -> Result<V::At<'r>, Error> + Send + Sync + 'static,
    ) -> Self {
        Self::from_filter(name, move |cx| test(*cx))
    }

    /// Extracts values or stops, once it has what it waits for. It starts over at each poll, and needs no box.
    #[track_caller]
    pub(crate) fn from_polling<F>(name: &'static str, poll: F) -> Self
    where
        F: for<'r> Fn(RequestContext<'r>, &mut Context<'_>) -> Poll<Result<V::At<'r>, Error>> + Send + Sync + 'static,
    {
        let poll = Arc::new(poll);
        Self::from_async(name, move |cx| {
            let poll = Arc::clone(&poll);
            Box::pin(std::future::poll_fn(move |task| poll(cx, task).map_ok(|values| (cx, values))))
        })
    }

    /// Extracts values with no other effect and without user code, so the index can look past it.
    #[track_caller]
    pub(crate) fn from_value(
        name: &'static str,
        value: impl for<'r> Fn(RequestContext<'r>) -> V::At<'r> + Send + Sync + 'static,
    ) -> Self {
        Self::from_lender(name, (), move |(), cx| value(cx))
    }

    /// Like [`from_value`](Self::from_value), for values that borrow from `data`, which the route keeps.
    #[track_caller]
    pub(crate) fn from_lender<T: Send + Sync + 'static>(
        name: &'static str,
        data: T,
        lend: impl for<'r> Fn(&'r T, RequestContext<'r>) -> V::At<'r> + Send + Sync + 'static,
    ) -> Self {
        Self::from_action(name, Action::Value(Arc::new(Lender { data, lend, values: PhantomData::<fn() -> V> })))
    }

    /// Like [`from_filter`](Self::from_filter), but it may wait. It gives the inner route's context too.
    #[track_caller]
    pub(crate) fn from_async<F>(name: &'static str, filter: F) -> Self
    where
        F: for<'r> Fn(RequestContext<'r>) -> BoxFuture<'r, Result<(RequestContext<'r>, V::At<'r>), Error>>,
        F: Send + Sync + 'static,
    {
        Self::from_action(
            name,
            Action::WaitingFilter(Arc::new(move |cx, stack| {
                let future = filter(*cx);
                Step::Pending(Box::pin(async move {
                    let values;
                    (*cx, values) = future.await?;
                    V::store(values, stack);
                    Ok(())
                }))
            })),
        )
    }

    /// Records what the first op requires of a request.
    pub(crate) fn needing(mut self, need: Need) -> Self {
        if let Some(op) = self.ops.first_mut() {
            op.need = Some(Arc::new(need));
        }
        self
    }

    /// Records that the last op lets every request pass.
    pub(crate) fn infallible(mut self) -> Self {
        if let Some(op) = self.ops.last_mut() {
            op.need = Some(Arc::new(Need::Nothing));
        }
        self
    }

    /// Once this directive has passed, cancels the rejections for which `cancels` holds.
    #[track_caller]
    pub(crate) fn cancelling(
        mut self,
        name: &'static str,
        cancels: impl Fn(&Rejection) -> bool + Send + Sync + 'static,
    ) -> Self {
        self.ops.extend(Directive::<()>::from_action(name, Action::Cancel(Cancel::Matching(Arc::new(cancels)))).ops);
        self
    }
}

impl Directive {
    /// Changes the inner route's result. Repeated rejections are removed first, because the index
    /// does not keep count of them.
    #[track_caller]
    pub(crate) fn from_after(
        name: &'static str,
        after: impl Fn(RequestContext<'_>, RouteResult) -> crate::tree::Verdict + Send + Sync + 'static,
    ) -> Self {
        Self::from_action(
            name,
            Action::After(Arc::new(move |cx, mut result, _| {
                if let RouteResult::Rejected(rejections) = &mut result {
                    rejections.remove_duplicates();
                }
                Next::Verdict(after(cx, result))
            })),
        )
    }

    /// Changes the inner route's response in place, and nothing else, so the index can look past it.
    ///
    /// The context's unmatched path is empty, because the index may move this behind path directives.
    #[track_caller]
    pub(crate) fn from_response_change(
        name: &'static str,
        change: impl Fn(RequestContext<'_>, &mut Response) + Send + Sync + 'static,
    ) -> Self {
        Self::from_action(
            name,
            Action::OnResponse(Arc::new(move |mut cx, mut result, _| {
                if let RouteResult::Complete(response) = &mut result {
                    cx.unmatched = "";
                    change(cx, response);
                }
                Next::Verdict(result.into())
            })),
        )
    }

    /// Changes the inner route's response, and nothing else, so the index can look past it.
    #[track_caller]
    pub(crate) fn from_response_map(
        name: &'static str,
        map: impl Fn(Response) -> Response + Send + Sync + 'static,
    ) -> Self {
        Self::from_action(
            name,
            Action::OnResponse(Arc::new(move |_, result, _| {
                Next::Verdict(match result {
                    RouteResult::Complete(response) => RouteResult::Complete(map(response)).into(),
                    other => other.into(),
                })
            })),
        )
    }
}
