//! Users' own rejections.

use crate::message::StatusError;
use std::any::Any;
use std::fmt::{self, Debug};
use std::sync::Arc;

/// A type that can be a [`Rejection`](super::Rejection). Implement it for your own.
///
/// Equal rejections are reported once, hence `PartialEq`.
///
/// ```
/// use pathrail::prelude::*;
///
/// #[derive(Debug, PartialEq)]
/// struct Unpaid;
///
/// impl Reject for Unpaid {
///     fn default_answer(&self) -> Option<StatusError> {
///         Some(StatusError::new(StatusCode::PAYMENT_REQUIRED, "Pay first."))
///     }
/// }
///
/// let checked = testkit::get("/").run(&reject(Unpaid));
/// assert!(checked.rejections()[0].is::<Unpaid>());
/// assert_eq!(checked.status(), 402);
/// ```
pub trait Reject: Any + Debug + PartialEq + Send + Sync {
    /// What the default handler answers if no predefined rejection is in the list.
    ///
    /// With `None`, a rejection that no handler of yours takes is a logged 500.
    fn default_answer(&self) -> Option<StatusError> {
        None
    }
}

/// What a handler clause or a cancellation can select: one [`Reject`] type, or `Rejection` for all.
///
/// This trait is sealed.
#[diagnostic::on_unimplemented(message = "`{Self}` is not a rejection", note = "implement `Reject` for it")]
pub trait RejectionKind: Any + sealed::Sealed {}

pub(super) mod sealed {
    pub trait Sealed {}
}

impl<T: Reject> sealed::Sealed for T {}
impl<T: Reject> RejectionKind for T {}

trait AnyReject: Any + Debug + Send + Sync {
    fn equals(&self, other: &dyn Any) -> bool;
    fn answer(&self) -> Option<StatusError>;
}

impl<T: Reject> AnyReject for T {
    fn equals(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }

    fn answer(&self) -> Option<StatusError> {
        self.default_answer()
    }
}

/// A rejection of a user's type. Read it with [`Rejection::downcast_ref`](super::Rejection::downcast_ref).
#[derive(Clone)]
pub struct Custom(Arc<dyn AnyReject>);

impl Custom {
    pub(super) fn new(rejection: impl Reject) -> Self {
        Self(Arc::new(rejection))
    }

    pub(super) fn as_any(&self) -> &dyn Any {
        &*self.0
    }

    pub(super) fn default_answer(&self) -> Option<StatusError> {
        self.0.answer()
    }
}

impl PartialEq for Custom {
    fn eq(&self, other: &Self) -> bool {
        self.0.equals(other.as_any())
    }
}

impl Debug for Custom {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
