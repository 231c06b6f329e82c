//! The values in scope.
//!
//! A case can nest without limit, but a route's type names its values. So the innermost few are ordinary extracted
//! values, which the index sees through, and the others travel in the request's extensions. That is also where the
//! routes of a handler's clauses, which get no extracted values, find them.

use pathrail::prelude::*;
use pathrail::value::{Join, Shared};

use super::node::Values;

#[derive(Clone)]
struct Stowed(Values);

/// A tuple of lists of values.
pub trait Scope: Shared + Join<(), Output = Self> + Sized {
    /// The scope inside one more directive that extracts.
    type Inner: Scope;

    fn extend(directive: Directive<(Values,)>, inner: Route<Self::Inner>) -> Route<Self>;

    /// Runs `route` with all the values [stowed](stowed).
    fn stow(route: Route) -> Route<Self>;
}

/// The values that have been stowed, outermost first.
pub fn stowed(cx: RequestContext<'_>) -> Values {
    cx.extensions().get().map(|Stowed(values)| values.clone()).unwrap_or_default()
}

/// Runs `route` with `values` added to the stowed ones.
pub fn with_stowed(values: Values, route: &Route) -> Route {
    let add = map_request_context(move |cx| {
        let mut head = cx.head().clone();
        head.extensions.insert(Stowed([stowed(cx), values.clone()].concat()));
        cx.with_head(head)
    });
    add.to(route.clone())
}

impl Scope for () {
    type Inner = (Values,);

    fn extend(directive: Directive<(Values,)>, inner: Route<Self::Inner>) -> Route {
        directive.to(inner)
    }

    fn stow(route: Route) -> Route {
        route
    }
}

impl Scope for (Values,) {
    type Inner = (Values, Values);

    fn extend(directive: Directive<(Values,)>, inner: Route<Self::Inner>) -> Route<Self> {
        directive.to(inner)
    }

    fn stow(route: Route) -> Route<Self> {
        handle(move |values: Values| with_stowed(values, &route))
    }
}

impl Scope for (Values, Values) {
    type Inner = (Values,);

    fn extend(directive: Directive<(Values,)>, inner: Route<Self::Inner>) -> Route<Self> {
        Self::stow(directive.to(inner))
    }

    fn stow(route: Route) -> Route<Self> {
        handle(move |outer: Values, inner: Values| with_stowed([outer, inner].concat(), &route))
    }
}
