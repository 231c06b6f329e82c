//! The memory that all the buffered bodies of a service may take together.

use crate::message::StatusError;
use crate::sharded::Shard;
use http::StatusCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

/// A body up to this size is not counted, so ordinary requests are served whatever the large ones take.
const FREE: u64 = 16 << 10;

pub(crate) struct Budget {
    limit: u64,
    held: AtomicU64,
}

/// A request's way to the budget.
pub(crate) type Allowance = Shard<Arc<Budget>>;

impl Budget {
    pub(crate) fn new(limit: u64) -> Arc<Self> {
        Arc::new(Self { limit, held: AtomicU64::new(0) })
    }
}

/// What one body holds of a budget, until it is dropped.
#[derive(Default)]
pub(super) struct Charge(Option<(Arc<Budget>, u64)>);

impl Charge {
    /// Grows to cover a body of `size` bytes. It never waits, so bodies cannot hold each other up.
    ///
    /// A body counts for at most half of the budget, so a route whose size limit is above the budget still works.
    #[inline]
    pub(super) fn cover(&mut self, size: u64, allowance: Option<&Allowance>) -> Result<(), StatusError> {
        let Some(budget) = allowance.filter(|_| size > FREE) else { return Ok(()) };
        let (budget, held) = self.0.get_or_insert_with(|| (Arc::clone(budget), 0));
        let more = size.min(budget.limit / 2).saturating_sub(*held);
        let add = |total: u64| total.checked_add(more).filter(|&total| total <= budget.limit);
        if budget.held.fetch_update(Ordering::Relaxed, Ordering::Relaxed, add).is_err() {
            tracing::debug!(budget = budget.limit, "refused a body, because others have used up the budget");
            let message = "The server is holding too many request bodies to take this one. Try again later.";
            return Err(StatusError::new(StatusCode::SERVICE_UNAVAILABLE, message));
        }
        *held += more;
        Ok(())
    }
}

impl Drop for Charge {
    #[inline]
    fn drop(&mut self) {
        if let Some((budget, held)) = &self.0 {
            budget.held.fetch_sub(*held, Ordering::Relaxed);
        }
    }
}
