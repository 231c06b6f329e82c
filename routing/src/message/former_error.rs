//! Knowing the answer to an error again, after its body has been coded, wrapped or copied.

use super::{Response, StatusError};
use http::header::{CONTENT_ENCODING, CONTENT_TYPE};

/// A response extension that takes over from the body's own mark, which goes with the body.
#[derive(Clone)]
pub(crate) struct FormerError(StatusError);

impl FormerError {
    pub(crate) fn of(response: &Response) -> Option<Self> {
        response.body().as_error(response.status()).map(Self)
    }

    /// Call it before the body is replaced by one that says the same.
    #[cfg(any(feature = "compression", feature = "layer"))]
    pub(crate) fn note(response: &mut Response) {
        if let Some(error) = Self::of(response) {
            response.extensions_mut().insert(error);
        }
    }

    /// The error that `response` still says, if any. It readies the response for a new body, which is not coded.
    #[inline]
    pub(crate) fn take(response: &mut Response) -> Option<StatusError> {
        let Self(error) = response.extensions_mut().remove()?;
        let is_plain =
            response.headers().get(CONTENT_TYPE).is_some_and(|own| own.as_bytes().starts_with(b"text/plain"));
        (is_plain && error.status() == response.status()).then(|| {
            response.headers_mut().remove(CONTENT_ENCODING);
            error
        })
    }
}
