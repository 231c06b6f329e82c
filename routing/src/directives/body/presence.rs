//! Whether a request has a body.

use crate::dsl::Directive;
use crate::rejection::RequestEntityExpected;
use crate::result::Error;

/// Passes if the body is known to be empty without reading it. Otherwise it rejects as "not found".
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = request_entity_empty().complete("empty");
/// assert_eq!(testkit::post("/").run(&route).status(), 200);
/// assert_eq!(testkit::post("/").body("full").run(&route).status(), 404);
/// ```
#[doc(alias = "requestEntityEmpty")]
#[track_caller]
pub fn request_entity_empty() -> Directive {
    Directive::from_filter("request_entity_empty", |cx| cx.is_body_empty().then_some(()).ok_or_else(Error::not_found))
}

/// Rejects with [`RequestEntityExpected`] if the body is known to be empty without reading it.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = request_entity_present().complete("full");
/// assert_eq!(testkit::post("/").body("full").run(&route).status(), 200);
/// assert_eq!(testkit::post("/").run(&route).status(), 400);
/// ```
#[doc(alias = "requestEntityPresent")]
#[track_caller]
pub fn request_entity_present() -> Directive {
    Directive::from_filter("request_entity_present", |cx| {
        if cx.is_body_empty() { Err(Error::reject(RequestEntityExpected::new())) } else { Ok(()) }
    })
    .answering(&[400])
}
