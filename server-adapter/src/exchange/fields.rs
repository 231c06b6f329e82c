//! The header fields of a request that hyper passes on as they came, though a route must not see them so.

use http::header::{COOKIE, Entry, TRANSFER_ENCODING};
use http::{HeaderMap, HeaderValue, Request, Version};
use http_body::Body;
use pathrail::__private::tokens;

use super::refusal::Refusal;

#[inline]
pub(super) fn check(request: &mut Request<impl Body>) -> Result<(), Refusal> {
    if request.version() == Version::HTTP_2 {
        join_cookies(request.headers_mut());
    } else if !request.body().is_end_stream() && request.body().size_hint().exact().is_none() {
        // hyper undoes the last coding, which is chunked, and no other (RFC 9112, section 6.1).
        if tokens(request.headers(), TRANSFER_ENCODING).count() > 1 {
            return Err(Refusal::TransferCoding);
        }
    }
    Ok(())
}

/// HTTP/2 may split `Cookie` to compress it better (RFC 9113, section 8.2.3).
fn join_cookies(headers: &mut HeaderMap) {
    if headers.get_all(COOKIE).iter().nth(1).is_some()
        && let Entry::Occupied(mut cookies) = headers.entry(COOKIE)
    {
        let crumbs: Vec<&[u8]> = cookies.iter().map(HeaderValue::as_bytes).collect();
        if let Ok(mut joined) = HeaderValue::from_bytes(&crumbs.join(&b"; "[..])) {
            joined.set_sensitive(cookies.iter().any(HeaderValue::is_sensitive));
            cookies.insert(joined);
        }
    }
}
