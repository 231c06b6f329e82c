use super::handler::{Fallible, Handler};
use super::route::Route;
use crate::context::{MethodSet, RequestContext};
use crate::message::{Offer, Reply};
use crate::result::Error;
use crate::tree::{Action, Direction, Ending, Filter, Need, Node, Op, Origin, PathOp, Step, Verdict};
use pathrail_matcher::__private::{Stack, either};
use pathrail_matcher::value::{Function, Join, Shared, Values};
use smallvec::SmallVec;
use std::fmt;
use std::marker::PhantomData;
use std::ops::{BitAnd, BitOr};
use std::sync::Arc;

/// Filters or transforms a request on its way to an inner route, and extracts the values `V`.
///
/// Join directives with `&` and `|`, then end them with [`to`](Self::to), [`handle`](Self::handle)
/// or [`complete`](Self::complete). A directive of your own is a function that returns one:
///
/// ```
/// use pathrail::prelude::*;
///
/// fn even_number() -> Directive<(i32,)> {
///     path(int()).filter(|n: i32| n % 2 == 0)
/// }
///
/// let route = (even_number() & (get() | post())).handle(|n: i32| format!("half is {}", n / 2));
/// assert_eq!(testkit::post("/8").run(&route).text(), "half is 4");
/// assert_eq!(testkit::post("/7").run(&route).status(), 404);
/// ```
#[must_use = "a directive does nothing until it has an inner route"]
pub struct Directive<V = ()> {
    pub(crate) ops: Ops,
    values: PhantomData<fn() -> V>,
}

/// Most directives are one op, which then takes no allocation.
pub(crate) type Ops = SmallVec<[Op; 1]>;

impl<V> Directive<V> {
    pub(crate) fn from_ops(ops: impl Into<Ops>) -> Self {
        Self { ops: ops.into(), values: PhantomData }
    }

    /// Goes on with the ops of `next`. The caller says what values that leaves.
    pub(crate) fn then<Next, Left>(self, next: Directive<Next>) -> Directive<Left> {
        Directive::from_ops(chain(self.ops, next.ops))
    }
}

impl<V: Values> Directive<V> {
    /// Runs `inner` if the directive passes. It sees the outer values, then this directive's.
    ///
    /// ```
    /// use pathrail::prelude::*;
    ///
    /// let route = path("a").to(concat([get().complete("read"), put().complete("written")]));
    /// assert_eq!(testkit::put("/a").run(&route).text(), "written");
    /// ```
    #[doc(alias = "apply", alias = "tapply")]
    pub fn to<Outer: Join<V>>(self, inner: Route<Outer::Output>) -> Route<Outer> {
        Route::from_node(guard(self.ops, inner.node))
    }

    /// Calls a [`Handler`] with the outer values and this directive's, if the directive passes.
    ///
    /// ```
    /// use pathrail::prelude::*;
    ///
    /// let route = path("hello" / segment()).handle(|name: &str| format!("hello {name}"));
    /// assert_eq!(testkit::get("/hello/ann%20lee").run(&route).text(), "hello ann lee");
    /// ```
    #[track_caller]
    pub fn handle<Outer: Join<V>, Marker>(self, handler: impl Handler<Outer::Output, Marker>) -> Route<Outer> {
        self.to(Route::from_handler(handler.into_leaf()))
    }

    /// Answers with a clone of `reply` if the directive passes, whatever the values are.
    ///
    /// ```
    /// use pathrail::prelude::*;
    ///
    /// assert_eq!(testkit::get("/7").run(&path(int()).complete("a number")).text(), "a number");
    /// ```
    #[track_caller]
    pub fn complete<Outer>(self, reply: impl Reply + Clone + Send + Sync + 'static) -> Route<Outer> {
        let leaf = Route::<()>::from_fn("complete", Ending::Answers, Offer::of(&reply), move || {
            Verdict::Complete(reply.clone().into_response())
        });
        Route::from_node(guard(self.ops, leaf.node))
    }

    /// Applies `self`, then `next`, and extracts the values of both. This is the operator `&`.
    ///
    /// ```
    /// use pathrail::prelude::*;
    ///
    /// let route = path(int()).and(parameter("unit")).handle(|n: i32, unit: &str| format!("{n} {unit}"));
    /// assert_eq!(testkit::get("/3?unit=kg").run(&route).text(), "3 kg");
    /// ```
    pub fn and<Next: Values>(self, next: Directive<Next>) -> Directive<V::Output>
    where
        V: Join<Next>,
    {
        self.then(next)
    }

    /// Applies `self`, or `other` if that rejects. This is the operator `|`.
    ///
    /// Once `self` has passed, `other` is not tried, even if the inner route rejects.
    ///
    /// ```
    /// use pathrail::prelude::*;
    ///
    /// let route = header("x-lang").or(parameter("lang")).handle(|lang: String| lang);
    /// assert_eq!(testkit::get("/?lang=de").run(&route).text(), "de");
    /// ```
    #[track_caller]
    pub fn or(self, other: Self) -> Self {
        Self::from_ops(merge(&self.ops, &other.ops).unwrap_or_else(|| choice(self.ops, other.ops, false)))
    }

    /// Passes also when what the directive looks for is absent, and extracts an `Option`.
    ///
    /// It forgives the empty rejection, the `Missing…` ones, missing credentials and a missing body.
    /// Something that is there but wrong still rejects.
    ///
    /// ```
    /// use pathrail::prelude::*;
    ///
    /// let route = (path_prefix("v" + int()).optional() & path("ping")).handle(|v: Option<i32>| format!("{v:?}"));
    /// assert_eq!(testkit::get("/v2/ping").run(&route).text(), "Some(2)");
    /// assert_eq!(testkit::get("/ping").run(&route).text(), "None");
    /// ```
    #[track_caller]
    pub fn optional(self) -> Directive<V::Optional> {
        let present = self.rearrange::<V::Optional>("optional", |_, values| V::optional(Some(values)));
        let absent = Directive::<V::Optional>::from_value("optional", |_| V::optional(None));
        Directive::from_ops(choice(present.ops, absent.ops, true))
    }

    /// Turns the values into one new value. The function has [one argument for each](crate::value).
    ///
    /// ```
    /// use pathrail::prelude::*;
    ///
    /// let route = path(segment()).map(|text: &str| text.len()).handle(|len: usize| len.to_string());
    /// assert_eq!(testkit::get("/four").run(&route).text(), "4");
    /// ```
    #[doc(alias = "tmap", alias = "as")]
    #[track_caller]
    pub fn map<F, Args, T>(self, function: F) -> Directive<(T,)>
    where
        F: Function<V, Args, Output = T>,
        T: Send + 'static,
    {
        self.replace("map", move |_, values| function.apply(values).map(|value| (value,)).ok_or(Error::not_found()))
            .infallible()
    }

    /// Like [`map`](Self::map), for a function that may be `async` and returns a `Result`.
    ///
    /// ```
    /// use pathrail::prelude::*;
    ///
    /// async fn find_user(id: i32) -> Result<String, Error> {
    ///     if id == 1 { Ok("ann".to_owned()) } else { Err(Error::not_found()) }
    /// }
    ///
    /// let route = path(int()).try_map(find_user).handle(|user: String| user);
    /// assert_eq!(testkit::get("/1").run(&route).text(), "ann");
    /// assert_eq!(testkit::get("/2").run(&route).status(), 404);
    /// ```
    #[doc(alias = "flatMap", alias = "tflatMap", alias = "collect", alias = "and_then")]
    #[doc(alias = "onSuccess", alias = "on_success", alias = "onComplete", alias = "on_complete")]
    #[doc(alias = "completeOrRecoverWith")]
    #[track_caller]
    pub fn try_map<T: Send + 'static, Marker>(self, function: impl Fallible<V, T, Marker>) -> Directive<(T,)> {
        self.attempt("try_map", function, |value, stack| <(T,) as Values>::store((value,), stack))
    }

    /// Like [`try_map`](Self::try_map), for a check that uses the values up and extracts nothing.
    ///
    /// ```
    /// use pathrail::prelude::*;
    /// use pathrail::rejection::{AuthorizationFailed, Rejection};
    ///
    /// let public = path(segment()).require(|name: &str| match name.starts_with('_') {
    ///     true => Err(Rejection::from(AuthorizationFailed::new())),
    ///     false => Ok(()),
    /// });
    /// assert_eq!(testkit::get("/_secret").run(&public.complete("welcome")).status(), 403);
    /// ```
    #[doc(alias = "trequire")]
    #[track_caller]
    pub fn require<Marker>(self, check: impl Fallible<V, (), Marker>) -> Directive {
        self.attempt("require", check, |(), _| {})
    }

    /// Passes only if `predicate` holds, and keeps the values. Otherwise it rejects as "not found".
    ///
    /// For a 400 use [`validate`](Self::validate), and for a 403 [`authorize`](Self::authorize).
    ///
    /// ```
    /// use pathrail::prelude::*;
    ///
    /// let route = path(int()).filter(|n: i32| n > 0).handle(|n: i32| (60 / n).to_string());
    /// assert_eq!(testkit::get("/0").run(&route).status(), 404);
    /// ```
    #[doc(alias = "tfilter")]
    #[track_caller]
    pub fn filter<Args>(self, predicate: impl Function<V, Args, Output = bool>) -> Self
    where
        V: Shared,
    {
        let filter = Action::Filter(Arc::new(move |_, stack| {
            if predicate.apply(copy::<V>(stack)?) == Some(true) { Ok(()) } else { Err(Error::not_found()) }
        }));
        self.then(Self::from_action("filter", filter))
    }

    /// Passes as `self` does, but extracts nothing.
    ///
    /// ```
    /// use pathrail::prelude::*;
    ///
    /// let route = (path_prefix("v" + int()).ignore_values() & path("ping")).handle(|| "pong");
    /// assert_eq!(testkit::get("/v3/ping").run(&route).text(), "pong");
    /// ```
    #[track_caller]
    pub fn ignore_values(self) -> Directive {
        self.rearrange("ignore_values", |_, _| ())
    }

    /// Like [`replace`](Self::replace), without user code and without fail, so the index can look past it.
    #[track_caller]
    fn rearrange<New: Values>(
        self,
        name: &'static str,
        convert: impl for<'r> Fn(RequestContext<'r>, V::At<'r>) -> New::At<'r> + Send + Sync + 'static,
    ) -> Directive<New> {
        let test: Arc<Filter> =
            Arc::new(move |cx, stack| pop::<V>(stack).map(|values| New::store(convert(*cx, values), stack)));
        self.then(Self::from_action(name, Action::Test { test, told_by_need: false }).infallible())
    }

    /// Replaces this directive's values by others.
    #[track_caller]
    pub(crate) fn replace<New: Values>(
        self,
        name: &'static str,
        convert: impl for<'r> Fn(RequestContext<'r>, V::At<'r>) -> Result<New::At<'r>, Error> + Send + Sync + 'static,
    ) -> Directive<New> {
        let filter = Action::Filter(Arc::new(move |cx, stack| {
            New::store(convert(*cx, pop::<V>(stack)?)?, stack);
            Ok(())
        }));
        self.then(Self::from_action(name, filter))
    }

    /// Passes this directive's values to `function`, and what that gives to `store`.
    #[track_caller]
    pub(crate) fn attempt<T: 'static, Marker, New>(
        self,
        name: &'static str,
        function: impl Fallible<V, T, Marker>,
        store: fn(T, &mut Stack<'_>),
    ) -> Directive<New> {
        let need = Need::Error(function.error_type());
        let step = Self::from_step(name, function.waits(), function, move |function, _, stack| match pop::<V>(stack) {
            Ok(values) => function.attempt(values, move |value| store(value, stack)),
            Err(error) => Step::Ready(Err(error)),
        });
        self.then(step.needing(need))
    }
}

/// Takes the top values off the stack.
#[inline]
pub(crate) fn pop<'r, V: Values>(stack: &mut Stack<'r>) -> Result<V::At<'r>, Error> {
    let mut reader = stack.reader();
    let values = V::load(&mut reader).ok_or(Error::not_found())?;
    let height = reader.height();
    stack.truncate(height);
    Ok(values)
}

/// The top values of the stack, which stay there.
pub(crate) fn copy<'r, V: Shared>(stack: &mut Stack<'r>) -> Result<V::At<'r>, Error> {
    V::share(&mut stack.reader());
    V::load(&mut stack.reader()).ok_or(Error::not_found())
}

fn chain(mut first: Ops, second: Ops) -> Ops {
    if first.is_empty() {
        return second;
    }
    if !second.is_empty() {
        // Directives are mostly joined a few at a time.
        first.reserve(second.len().max(3));
        second.into_iter().for_each(|op| first.push(op));
    }
    first
}

fn guard(ops: Ops, inner: Node) -> Node {
    let mut ops = ops.into_vec();
    ops.extend(inner.ops);
    Node { ops, end: inner.end }
}

#[track_caller]
pub(super) fn choice(first: Ops, second: Ops, forgiving: bool) -> Vec<Op> {
    let origin = Origin::here(if forgiving { "optional" } else { "or" });
    let op = |action| Op { action, origin, need: None };
    let start = op(Action::Choice { first: first.len() + 1, forgiving });
    let middle = op(Action::Chosen { second: second.len() });
    [start].into_iter().chain(first).chain([middle]).chain(second).collect()
}

/// One op for a choice between two methods or two paths, which the index can then see through.
fn merge(first: &[Op], second: &[Op]) -> Option<Vec<Op>> {
    let ([first], [second]) = (first, second) else { return None };
    let action = match (&first.action, &second.action) {
        (Action::Method(a), Action::Method(b)) => {
            Action::Method(MethodSet::new([&a.methods[..], &b.methods].concat().into()))
        }
        (Action::Path(a), Action::Path(b)) if a.advances() && b.advances() => Action::Path(Arc::new(PathOp::new(
            either(vec![a.shape.clone(), b.shape.clone()]),
            Direction::Forward,
            true,
        ))),
        _ => return None,
    };
    Some(vec![Op { action, ..first.clone() }])
}

impl<V: Join<Next>, Next: Values> BitAnd<Directive<Next>> for Directive<V> {
    type Output = Directive<V::Output>;

    fn bitand(self, next: Directive<Next>) -> Self::Output {
        self.and(next)
    }
}

impl<V: Values> BitOr for Directive<V> {
    type Output = Self;

    #[track_caller]
    fn bitor(self, other: Self) -> Self {
        self.or(other)
    }
}

impl<V> Clone for Directive<V> {
    fn clone(&self) -> Self {
        Self::from_ops(self.ops.clone())
    }
}

impl<V> fmt::Debug for Directive<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Directive")?;
        f.debug_list().entries(self.ops.iter().map(|op| op.origin.name)).finish()
    }
}
