//! Conditional requests.

use crate::context::RequestContext;
use crate::dsl::Directive;
use crate::message::fields::known_length;
use crate::message::validators::{self, EntityTag, Unmet};
use crate::result::Error;
use http::header::{ETAG, IF_RANGE, LAST_MODIFIED, RANGE};
use http::{HeaderMap, Method, StatusCode};
use std::sync::Arc;
use std::time::SystemTime;

/// Holds a request to its preconditions, given the resource's present tag and time of modification. It never rejects.
///
/// Give `None` for what the resource lacks, and for both if it does not exist yet. Put it inside the path, the method
/// and any authentication. To look the validators up for each request, return it from a handler.
///
/// - GET and HEAD run the inner route. A successful response gets the validators that it lacks, and then
///   [`with_conditional_support`] applies. `If-Range` is settled for a [`with_range_support`](crate::with_range_support)
///   inside.
/// - With other methods, a false `If-Match`, `If-Unmodified-Since` or `If-None-Match` is answered with a 412, and the
///   inner route does not run. Their responses get no validators, which would be those of the old version.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = path("note").to(conditional(EntityTag::strong("v7"), None).complete("text"));
/// assert_eq!(testkit::get("/note").run(&route).header("etag"), Some(r#""v7""#));
/// assert_eq!(testkit::get("/note").header("if-none-match", r#""v7""#).run(&route).status(), 304);
/// assert_eq!(testkit::put("/note").header("if-match", r#""v6""#).run(&route).status(), 412);
/// ```
#[doc(alias = "etag", alias = "last_modified")]
#[track_caller]
pub fn conditional(etag: impl Into<Option<EntityTag>>, last_modified: impl Into<Option<SystemTime>>) -> Directive {
    const NAME: &str = "conditional";
    let (etag, last_modified) = (etag.into(), last_modified.into());
    let exists = etag.is_some() || last_modified.is_some();
    let mut own = HeaderMap::new();
    own.extend(etag.map(|tag| (ETAG, tag.into())));
    own.extend(last_modified.and_then(validators::last_modified).map(|time| (LAST_MODIFIED, time)));
    let own = Arc::new(own);
    let before = Directive::<()>::from_filter(NAME, {
        let own = Arc::clone(&own);
        move |cx| match *cx.method() {
            Method::GET => {
                *cx = with_range_settled(*cx, &own);
                Ok(())
            }
            Method::HEAD | Method::OPTIONS | Method::CONNECT | Method::TRACE => Ok(()),
            _ => match validators::unmet(cx.headers(), &own, false, exists) {
                Some(Unmet::Failed(name)) => Err(Error::reply(validators::precondition_failed(name))),
                Some(Unmet::Unchanged) | None => Ok(()),
            },
        }
    });
    before
        .infallible()
        .then(Directive::from_response_change(NAME, move |cx, response| {
            if is_read(cx) && (response.status().is_success() || response.status() == StatusCode::NOT_MODIFIED) {
                for (name, value) in &*own {
                    response.headers_mut().entry(name).or_insert_with(|| value.clone());
                }
                validators::apply_preconditions(cx.headers(), response, known_length(response));
            }
        }))
        .answering(&[304, 412])
}

/// Holds GET and HEAD to their preconditions, by the `ETag` and `Last-Modified` of the inner route's response.
///
/// A successful response becomes a 412 if `If-Match` or else `If-Unmodified-Since` is false, and then a 304 if
/// `If-None-Match` or else `If-Modified-Since` is. A 304 keeps the headers that do not describe content, such as
/// `Cache-Control` and `Vary`, and the body is dropped unread. The file routes do all this by themselves.
///
/// Other methods pass as they are, because their work is done by then. Guard those with [`conditional`].
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = (with_conditional_support() & path(int())).handle(|n: i32| ([("etag", format!("\"{n}\""))], "text"));
/// assert_eq!(testkit::get("/7").header("if-none-match", r#""7""#).run(&route).status(), 304);
/// assert_eq!(testkit::get("/8").header("if-none-match", r#""7""#).run(&route).status(), 200);
/// ```
#[track_caller]
pub fn with_conditional_support() -> Directive {
    Directive::from_response_change("with_conditional_support", |cx, response| {
        if is_read(cx) {
            validators::apply_preconditions(cx.headers(), response, known_length(response));
        }
    })
    .answering(&[304, 412])
}

fn is_read(cx: RequestContext<'_>) -> bool {
    matches!(*cx.method(), Method::GET | Method::HEAD)
}

/// The request without `If-Range`, and without a `Range` that is not to be served. The inner route lacks `own` to tell.
fn with_range_settled<'r>(cx: RequestContext<'r>, own: &HeaderMap) -> RequestContext<'r> {
    let request = cx.headers();
    if !request.contains_key(RANGE) {
        return cx;
    }
    let is_served = validators::unmet(request, own, true, true).is_none() && validators::is_range_current(request, own);
    if is_served && !request.contains_key(IF_RANGE) {
        return cx;
    }
    let mut head = cx.head().clone();
    head.headers.remove(if is_served { IF_RANGE } else { RANGE });
    cx.with_head(head)
}
