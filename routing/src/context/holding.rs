//! Counting what is kept of a streamed body against the service's budget.

use super::budget::{Allowance, Charge};
use super::request_context::RequestContext;
use crate::message::StatusError;

/// A share of the budget, which may outlive the request's context. It is given back when it is dropped.
pub(crate) struct Holding {
    charge: Charge,
    allowance: Option<Allowance>,
}

impl Holding {
    pub(crate) fn new(cx: RequestContext<'_>) -> Self {
        Self { charge: Charge::default(), allowance: cx.exchange.allowance.clone() }
    }

    /// Grows to cover `size` bytes in all, or gives the 503 of a budget that is used up.
    pub(crate) fn cover(&mut self, size: usize) -> Result<(), StatusError> {
        self.charge.cover(size as u64, self.allowance.as_ref())
    }
}
