//! The constructors that `pathrail-hyper` writes its own directives with.

use super::directive::Directive;
use super::route::Route;
use crate::context::RequestContext;
use crate::message::{Offer, Reply, Type};
use crate::result::Error;
use crate::tree::{Ending, Need, Place, Run, Step, Verdict};
use pathrail_matcher::__private::Stack;
use pathrail_matcher::value::Values;
use std::marker::PhantomData;

/// What lists and OpenAPI say of a [`test()`].
#[derive(Clone, Copy, Debug)]
pub enum Requirement {
    /// The request must have this header.
    Header(&'static str),
    /// The request must come by this scheme.
    Scheme(&'static str),
    /// The request may be refused with these statuses.
    Statuses(&'static [u16]),
}

/// Extracts values or rejects, by the request's head alone and without user code. It may be skipped or repeated.
#[track_caller]
pub fn test<V: Values>(
    name: &'static str,
    requirement: Requirement,
    test: impl for<'r> Fn(RequestContext<'r>) -> Result<V::At<'r>, Error> + Send + Sync + 'static,
) -> Directive<V> {
    Directive::from_test(name, test).needing(match requirement {
        Requirement::Header(name) => {
            Need::Value { place: Place::Header, name: name.into(), ty: Type::of::<String>(), repeated: false }
        }
        Requirement::Scheme(scheme) => Need::Scheme(scheme.into()),
        Requirement::Statuses(statuses) => Need::Statuses(statuses),
    })
}

/// A handler that gets the request as well as the values. An error is one that a [`test()`] in front has ruled out.
#[track_caller]
pub fn leaf<V: Values, R: Reply + 'static>(
    name: &'static str,
    answer: impl for<'r> Fn(RequestContext<'r>, V::At<'r>) -> Result<R, Error> + Send + Sync + 'static,
) -> Route<V> {
    Route::from_run(name, Ending::Answers, Offer::by::<R>(), Answering::<_, V, R>(answer, PhantomData))
}

struct Answering<F, V, R>(F, PhantomData<fn(V, R)>);

impl<F, V: Values, R: Reply> Run for Answering<F, V, R>
where
    F: for<'r> Fn(RequestContext<'r>, V::At<'r>) -> Result<R, Error> + Send + Sync,
{
    fn run<'r>(&'r self, cx: &RequestContext<'r>, stack: &mut Stack<'r>) -> Step<'r, Verdict> {
        let reply = V::load(&mut stack.reader()).ok_or(Error::not_found()).and_then(|values| self.0(*cx, values));
        Step::Ready(reply.map_or_else(Verdict::Stop, |reply| Verdict::Complete(reply.into_response())))
    }
}

/// Puts `directive` in front of a route with any outer values.
pub fn guarded<Outer>(directive: Directive, route: Route<Outer>) -> Route<Outer> {
    directive.around_route(route)
}

/// The request's one value of this type, which starts as the default.
pub fn memo<T: Default + Send + Sync + 'static>(cx: RequestContext<'_>) -> &T {
    cx.exchange.memo()
}
