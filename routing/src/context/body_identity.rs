//! Telling apart the bodies that the branches of one request see.

use super::request_context::RequestContext;

impl RequestContext<'_> {
    /// A number that two contexts of a request share exactly if they have the same body.
    pub(crate) fn body_identity(self) -> usize {
        std::ptr::from_ref(self.body).addr()
    }
}
