//! Compressing responses.

use crate::context::RequestContext;
use crate::dsl::Directive;
use crate::message::compress::{Withheld, compress, compress_later};
use crate::message::fields::{known_length, stated_length, tokens};
use crate::message::former_error::FormerError;
use crate::message::packed::is_packed;
use crate::message::{Coding, Response, content_coding, preference, vary};
use crate::rejection::{Rejections, UnacceptedResponseEncoding};
use http::header::{
    ACCEPT_RANGES, CACHE_CONTROL, CONTENT_ENCODING, CONTENT_LENGTH, CONTENT_RANGE, CONTENT_TYPE, ETAG, IF_NONE_MATCH,
};
use http::{HeaderMap, HeaderValue, Method, StatusCode};
use http_body::Body as _;
use std::mem;
use std::sync::Arc;

/// Below this many bytes, a coding's own header and the two that announce it take back what it saves.
const LEAST_SIZE: u64 = 128;

/// Sends responses plain, in gzip or in deflate: [`encode_response_with`] for those three, in that order.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = encode_response().complete("la ".repeat(1000));
/// let packed = testkit::get("/").header("accept-encoding", "deflate, gzip").run(&route);
/// assert_eq!(packed.header("content-encoding"), Some("gzip"));
/// assert!(packed.bytes().len() < 100);
/// assert_eq!(testkit::get("/").run(&route).bytes().len(), 3000);
/// ```
#[doc(alias = "encodeResponse", alias = "compress", alias = "CompressionLayer")]
#[track_caller]
pub fn encode_response() -> Directive {
    encoding("encode_response", [Coding::Identity, Coding::Gzip, Coding::Deflate].into())
}

/// Sends responses in the offered coding that `Accept-Encoding` likes best. Among equals the first offer wins.
///
/// If the header rules all out, each is rejected with [`UnacceptedResponseEncoding`], and the inner route does not run.
/// Every response gets `Vary: accept-encoding`. A coded one loses `Accept-Ranges`, and its `ETag` becomes weak.
/// A stream is flushed after each chunk.
///
/// These stay as they are: a response without content, a 206, one that is coded already or says
/// `Cache-Control: no-transform`, and packed types such as JPEG, zip and `application/octet-stream`. So does one of
/// under 128 bytes, if [`Coding::Identity`] is offered and accepted.
///
/// # Panics
/// If nothing is offered.
///
/// # Examples
/// ```
/// use pathrail::prelude::*;
///
/// let route = encode_response_with([Coding::Gzip]).complete("hi");
/// assert_eq!(testkit::get("/").run(&route).header("content-encoding"), Some("gzip"));
/// assert_eq!(testkit::get("/").header("accept-encoding", "deflate").run(&route).status(), 406);
/// ```
#[doc(alias = "encodeResponseWith")]
#[track_caller]
pub fn encode_response_with(offered: impl IntoIterator<Item = Coding>) -> Directive {
    encoding("encode_response_with", offered.into_iter().collect())
}

/// Passes if `Accept-Encoding` allows `coding`, and otherwise rejects with [`UnacceptedResponseEncoding`].
///
/// It codes nothing: it is for content that is coded already. The response gets `Vary: accept-encoding`.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = response_encoding_accepted(Coding::Gzip).complete("welcome");
/// assert_eq!(testkit::get("/").header("accept-encoding", "*").run(&route).text(), "welcome");
/// assert_eq!(testkit::get("/").header("accept-encoding", "*, gzip;q=0").run(&route).status(), 406);
/// ```
#[doc(alias = "responseEncodingAccepted")]
#[track_caller]
pub fn response_encoding_accepted(coding: Coding) -> Directive {
    const NAME: &str = "response_encoding_accepted";
    accepting(NAME, Offers([coding].into())).then(Directive::from_response_change(NAME, |_, response| varies(response)))
}

#[derive(Clone)]
struct Offers(Arc<[Coding]>);

impl Offers {
    #[inline]
    fn may_be_plain(&self, request: &HeaderMap) -> bool {
        self.0.contains(&Coding::Identity) && preference::allows_identity(request)
    }

    fn best(&self, request: &HeaderMap) -> Option<Coding> {
        let liked = self.0.iter().rev().map(|&coding| (coding, preference::coding(request, coding.name())));
        liked.filter(|&(_, liking)| liking > 0).max_by_key(|&(_, liking)| liking).map(|(coding, _)| coding)
    }

    /// The best coding, unless that is none.
    fn compressing(&self, request: &HeaderMap) -> Option<Coding> {
        self.best(request).filter(|&coding| coding != Coding::Identity)
    }
}

#[track_caller]
fn accepting(name: &'static str, offers: Offers) -> Directive {
    let unaccepted: Rejections = offers.0.iter().map(|coding| UnacceptedResponseEncoding::new(coding.name())).collect();
    Directive::from_test(name, move |cx| {
        let is_accepted = offers.may_be_plain(cx.headers()) || offers.best(cx.headers()).is_some();
        if is_accepted { Ok(()) } else { Err(unaccepted.clone().into()) }
    })
    .answering(&[406])
}

#[track_caller]
fn encoding(name: &'static str, offered: Arc<[Coding]>) -> Directive {
    assert!(!offered.is_empty(), "there must be at least one coding to choose from");
    let offers = Offers(offered);
    accepting(name, offers.clone()).then(Directive::from_response_change(name, move |cx, response| {
        varies(response);
        let is_small = |content: &[u8]| (1..LEAST_SIZE).contains(&(content.len() as u64));
        if !(response.body().as_bytes().is_some_and(is_small) && offers.may_be_plain(cx.headers())) {
            encode(&offers, cx, response);
        }
    }))
}

#[inline]
fn varies(response: &mut Response) {
    vary::add(response.headers_mut(), const { HeaderValue::from_static("accept-encoding") });
}

fn encode(offers: &Offers, cx: RequestContext<'_>, response: &mut Response) {
    let is_worth_it = |headers: &HeaderMap, length: Option<u64>| {
        let is_too_small = |length| length == 0 || (length < LEAST_SIZE && offers.may_be_plain(cx.headers()));
        !length.is_some_and(is_too_small) && may_be_coded(headers)
    };
    if response.status() == StatusCode::NOT_MODIFIED {
        // It must name the copy that the client holds, which was coded unless its tag is strong.
        let was_coded = match response.extensions().get() {
            Some(Withheld { headers, length }) => is_worth_it(headers, *length),
            None => !holds_strong_tag(cx.headers(), response.headers()),
        };
        if was_coded && offers.compressing(cx.headers()).is_some() {
            describe_coded(response.headers_mut());
        }
        return;
    }
    // Code that knows of HEAD has left the body out, and may have stated its length.
    let is_left_out = cx.method() == Method::HEAD && response.body().is_end_stream();
    let length = if is_left_out { stated_length(response.headers()).or(Some(0)) } else { known_length(response) };
    if matches!(response.status().as_u16(), 100..200 | 204..=206) || !is_worth_it(response.headers(), length) {
        return;
    }
    let Some(coding) = offers.compressing(cx.headers()) else { return };
    describe_coded(response.headers_mut());
    response.headers_mut().insert(CONTENT_ENCODING, HeaderValue::from_static(coding.name()));
    FormerError::note(response);
    let plain = mem::take(response.body_mut());
    *response.body_mut() = if is_left_out { compress_later(plain, coding) } else { compress(plain, coding) };
}

fn may_be_coded(headers: &HeaderMap) -> bool {
    !headers.contains_key(CONTENT_RANGE)
        && content_coding::applied(headers).next().is_none()
        && !headers.get(CONTENT_TYPE).is_some_and(|content_type| is_packed(content_type.as_bytes()))
        && !tokens(headers, CACHE_CONTROL).any(|directive| directive.eq_ignore_ascii_case(b"no-transform"))
}

/// Takes back what the headers say of the plain bytes.
fn describe_coded(headers: &mut HeaderMap) {
    headers.remove(CONTENT_LENGTH);
    headers.remove(ACCEPT_RANGES);
    for digest in ["content-digest", "repr-digest", "digest", "content-md5"] {
        headers.remove(digest);
    }
    if let Some(tag) = headers.get_mut(ETAG).filter(|tag| !tag.as_bytes().starts_with(b"W/")) {
        *tag = HeaderValue::from_bytes(&[b"W/", tag.as_bytes()].concat()).expect("it is made of a header value");
    }
}

fn holds_strong_tag(request: &HeaderMap, response: &HeaderMap) -> bool {
    response.get(ETAG).is_some_and(|tag| tokens(request, IF_NONE_MATCH).any(|held| held == tag.as_bytes()))
}
