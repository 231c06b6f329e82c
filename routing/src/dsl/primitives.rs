//! The constructors that the predefined directives are written with.
//!
//! `name` is the public function's name, for explanations. Every public function on the way from
//! the user must be `#[track_caller]`, so that lints point at the user's line.

use super::directive::Directive;
use super::route::Route;
use crate::context::RequestContext;
use crate::message::{BoxFuture, Response};
use crate::rejection::{Cancel, Rejection};
use crate::result::{Error, RouteResult};
use crate::tree::{
    Action, Around, Filter, Inner, Need, Next, Op, Origin, Push, Settings, Sight, Step, Verdict, WaitingFilter, Watch,
    Wrap,
};
use pathrail_matcher::__private::Stack;
use pathrail_matcher::value::Values;
use std::sync::Arc;
use std::task::{Context, Poll};

/// Data that the route keeps, and a function whose result borrows from it.
struct Lending<T, F>(T, F);

impl<T: Send + Sync, F> Push for Lending<T, F>
where
    F: for<'r> Fn(&'r T, &RequestContext<'r>, &mut Stack<'r>) + Send + Sync,
{
    fn push<'r>(&'r self, cx: &RequestContext<'r>, stack: &mut Stack<'r>) {
        self.1(&self.0, cx, stack);
    }
}

impl<T: Send + Sync, F> WaitingFilter for Lending<T, F>
where
    F: for<'a, 'r> Fn(&'a T, &'a mut RequestContext<'r>, &'a mut Stack<'r>) -> Step<'a, Result<(), Error>>
        + Send
        + Sync,
{
    fn apply<'a, 'r>(
        &'a self,
        cx: &'a mut RequestContext<'r>,
        stack: &'a mut Stack<'r>,
    ) -> Step<'a, Result<(), Error>> {
        self.1(&self.0, cx, stack)
    }
}

impl<T: Send + Sync, F> Around for Lending<T, F>
where
    F: for<'a> Fn(&'a T, RequestContext<'a>, &'a mut dyn Inner) -> BoxFuture<'a, Verdict> + Send + Sync,
{
    fn run<'a>(&'a self, cx: RequestContext<'a>, inner: &'a mut dyn Inner) -> BoxFuture<'a, Verdict> {
        self.1(&self.0, cx, inner)
    }
}

impl<V: Values> Directive<V> {
    #[track_caller]
    pub(crate) fn from_action(name: &'static str, action: Action) -> Self {
        Self::from_ops([Op { action, origin: Origin::here(name), need: None }])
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
        let test: Arc<Filter> = Arc::new(move |cx, stack| test(*cx).map(|values| V::store(values, stack)));
        Self::from_action(name, Action::Test { test, told_by_need: false })
    }

    /// Extracts values or stops, once it has what it waits for. It starts over at each poll, and needs no box.
    #[track_caller]
    pub(crate) fn from_polling<F>(name: &'static str, poll: F) -> Self
    where
        F: for<'r> Fn(RequestContext<'r>, &mut Context<'_>) -> Poll<Result<V::At<'r>, Error>> + Send + Sync + 'static,
    {
        Self::from_action(
            name,
            Action::Polling(Arc::new(move |cx, stack, task| poll(*cx, task).map_ok(|values| V::store(values, stack)))),
        )
    }

    /// Extracts values from the head, with no other effect and without user code, so the index can look past it.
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
        fn pushing<T, F: for<'r> Fn(&'r T, &RequestContext<'r>, &mut Stack<'r>)>(data: T, push: F) -> Lending<T, F> {
            Lending(data, push)
        }
        let value = pushing(data, move |data, cx, stack| V::store(lend(data, *cx), stack));
        Self::from_action(name, Action::Value(Arc::new(value)))
    }

    /// Like [`from_filter`](Self::from_filter), but it may wait. It gives the inner route's context too.
    #[track_caller]
    #[cfg(feature = "multipart")]
    pub(crate) fn from_async<F>(name: &'static str, filter: F) -> Self
    where
        F: for<'r> Fn(RequestContext<'r>) -> BoxFuture<'r, Result<(RequestContext<'r>, V::At<'r>), Error>>,
        F: Send + Sync + 'static,
    {
        Self::from_step(name, true, filter, |filter, cx, stack| {
            let future = filter(*cx);
            Step::Pending(Box::pin(async move {
                let values;
                (*cx, values) = future.await?;
                V::store(values, stack);
                Ok(())
            }))
        })
    }

    /// A filter that works on the stack by itself, and may borrow `data`. It gives a future only if it `waits`.
    #[track_caller]
    pub(crate) fn from_step<T, F>(name: &'static str, waits: bool, data: T, step: F) -> Self
    where
        T: Send + Sync + 'static,
        F: for<'a, 'r> Fn(&'a T, &'a mut RequestContext<'r>, &'a mut Stack<'r>) -> Step<'a, Result<(), Error>>,
        F: Send + Sync + 'static,
    {
        if waits {
            return Self::from_action(name, Action::WaitingFilter(Arc::new(Lending(data, step))));
        }
        let filter = Action::Filter(Arc::new(move |cx, stack| match step(&data, cx, stack) {
            Step::Ready(passed) => passed,
            Step::Pending(_) => unreachable!("a synchronous function gives no future"),
        }));
        Self::from_action(name, filter)
    }

    /// Records what the first op requires of a request.
    pub(crate) fn needing(mut self, need: Need) -> Self {
        if let Some(op) = self.ops.first_mut() {
            op.need = Some(Arc::new(need));
        }
        self
    }

    /// Like [`needing`](Self::needing), for a test that does the same as any other of its name and need.
    pub(crate) fn needing_only(mut self, need: Need) -> Self {
        if let Some(Op { action: Action::Test { told_by_need, .. }, .. }) = self.ops.first_mut() {
            *told_by_need = true;
        }
        self.needing(need)
    }

    /// Records that the last op lets every request pass.
    pub(crate) fn infallible(mut self) -> Self {
        if let Some(op) = self.ops.last_mut() {
            op.need = Some(Arc::new(Need::Nothing));
        }
        self
    }

    /// Once this directive has passed, cancels the rejections for which `cancels` holds. One name has one such function.
    #[track_caller]
    pub(crate) fn cancelling(self, name: &'static str, cancels: fn(&Rejection) -> bool) -> Self {
        self.then(Directive::<()>::from_action(name, Action::Cancel(Cancel::Kinds(cancels))))
    }
}

impl Directive {
    /// Like [`to`](Self::to), for a route with any outer values.
    pub(crate) fn around_route<Outer>(self, route: Route<Outer>) -> Route<Outer> {
        Route::from_node(self.to::<()>(Route::from_node(route.node)).node)
    }

    /// Sets something for the inner route.
    #[track_caller]
    pub(crate) fn from_settings(name: &'static str, settings: Settings) -> Self {
        Self::from_action(name, Action::Wrap(Arc::new(Wrap { settings, ..Wrap::default() })))
    }

    #[track_caller]
    fn from_watch(name: &'static str, watch: Watch) -> Self {
        Self::from_action(name, Action::Wrap(Arc::new(Wrap::watching(watch, Origin::here(name)))))
    }

    /// Takes over if the inner route's result is within `sight`. The less it sees, the less it costs.
    #[track_caller]
    pub(crate) fn from_recovery(
        name: &'static str,
        sight: Sight,
        after: impl Fn(RequestContext<'_>, RouteResult, u8) -> Next + Send + Sync + 'static,
    ) -> Self {
        Self::from_watch(name, Watch::Result(Arc::new(after), sight))
    }

    /// Changes the inner route's result. Repeated rejections are removed first, because the index
    /// does not keep count of them.
    #[track_caller]
    pub(crate) fn from_after(
        name: &'static str,
        after: impl Fn(RequestContext<'_>, RouteResult) -> Verdict + Send + Sync + 'static,
    ) -> Self {
        Self::from_recovery(name, Sight::All, move |cx, mut result, _| {
            if let RouteResult::Rejected(rejections) = &mut result {
                rejections.remove_duplicates();
            }
            Next::Verdict(after(cx, result))
        })
    }

    /// Changes the inner route's response in place, and nothing else, so the index can look past it.
    ///
    /// The context's unmatched path is empty, because the index may move this behind path directives.
    #[track_caller]
    pub(crate) fn from_response_change(
        name: &'static str,
        change: impl Fn(RequestContext<'_>, &mut Response) + Send + Sync + 'static,
    ) -> Self {
        Self::from_watch(name, Watch::Response(Arc::new(change)))
    }

    /// Like [`from_response_change`](Self::from_response_change), but if the inner route gives no response, it changes
    /// the answer that is given in its place: that to its rejections, its failure, a timeout or a panic.
    #[track_caller]
    pub(crate) fn from_answer_change(
        name: &'static str,
        change: impl Fn(RequestContext<'_>, &mut Response) + Send + Sync + 'static,
    ) -> Self {
        Self::from_watch(name, Watch::Answer(Arc::new(change)))
    }

    /// Like [`from_response_change`](Self::from_response_change), for a function that takes the response by value.
    #[track_caller]
    pub(crate) fn from_response_map(
        name: &'static str,
        map: impl Fn(Response) -> Response + Send + Sync + 'static,
    ) -> Self {
        Self::from_response_change(name, move |_, response| *response = map(std::mem::take(response)))
    }

    /// Gets the inner route, to run it or not.
    #[track_caller]
    pub(crate) fn from_around<T, F>(name: &'static str, data: T, around: F) -> Self
    where
        T: Send + Sync + 'static,
        F: for<'a> Fn(&'a T, RequestContext<'a>, &'a mut dyn Inner) -> BoxFuture<'a, Verdict> + Send + Sync + 'static,
    {
        Self::from_action(name, Action::Around(Arc::new(Lending(data, around))))
    }
}
