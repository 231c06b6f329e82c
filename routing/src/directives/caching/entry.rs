//! One kept response, and the rules for which may be kept.

use crate::message::Response;
use crate::message::fields::tokens;
use crate::message::former_error::FormerError;
use crate::message::media_type::split_outside_quotes;
use bytes::Bytes;
use http::header::{CACHE_CONTROL, SET_COOKIE, VARY};
use http::response::Parts;
use http::{HeaderMap, HeaderName, HeaderValue};
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{Duration, Instant};

pub(super) struct Entry {
    head: Parts,
    body: Bytes,
    /// Each header that `Vary` names, with the values that the first request had.
    varying: Vec<(HeaderName, Vec<Vec<u8>>)>,
    made: Instant,
    /// The entry's age in microseconds when it last answered.
    last_used: AtomicU64,
}

impl Entry {
    /// A copy of `response`, unless it cannot answer a second request.
    pub(super) fn of(response: &Response, request: &HeaderMap) -> Option<Self> {
        if matches!(response.status().as_u16(), 100..200 | 206 | 304 | 412 | 416) {
            return None;
        }
        let values = |name: &HeaderName| request.get_all(name).iter().map(|value| value.as_bytes().to_vec()).collect();
        let varying = tokens(response.headers(), VARY).map(|name| {
            let name = HeaderName::from_bytes(name).ok().filter(|name| name != "*")?;
            let values = values(&name);
            Some((name, values))
        });
        let varying = varying.collect::<Option<_>>()?;
        // A copy, because the body may be a slice that keeps a much larger buffer alive.
        let body = Bytes::copy_from_slice(response.body().as_bytes()?);
        let (mut head, ()) = http::Response::new(()).into_parts();
        (head.status, head.headers) = (response.status(), response.headers().clone());
        head.extensions = response.extensions().clone();
        FormerError::of(response).map(|error| head.extensions.insert(error));
        Some(Self { head, body, varying, made: Instant::now(), last_used: AtomicU64::new(0) })
    }

    /// The response, unless it varies by a header in which `request` differs.
    pub(super) fn answer(&self, request: &HeaderMap) -> Option<Response> {
        let agrees = |(name, values): &(HeaderName, Vec<Vec<u8>>)| {
            request.get_all(name).iter().map(HeaderValue::as_bytes).eq(values.iter().map(Vec::as_slice))
        };
        self.varying.iter().all(agrees).then(|| Response::from_parts(self.head.clone(), self.body.clone().into()))
    }

    /// Records a use, unless the entry has outlived one of the two times.
    pub(super) fn renew(&self, time_to_live: Option<Duration>, time_to_idle: Option<Duration>) -> bool {
        if time_to_live.is_none() && time_to_idle.is_none() {
            return true;
        }
        let age = self.made.elapsed();
        let idle = age.saturating_sub(Duration::from_micros(self.last_used.load(Ordering::Relaxed)));
        let is_fresh = time_to_live.is_none_or(|most| age < most) && time_to_idle.is_none_or(|most| idle < most);
        if is_fresh {
            self.last_used.fetch_max(age.as_micros() as u64, Ordering::Relaxed);
        }
        is_fresh
    }

    /// The bytes of its body and headers.
    pub(super) fn size(&self) -> u64 {
        let headers = self.head.headers.iter().map(|(name, value)| name.as_str().len() + value.len());
        let varying = self.varying.iter().flat_map(|(_, values)| values).map(Vec::len);
        (self.body.len() + headers.chain(varying).sum::<usize>()) as u64
    }
}

/// Whether a response is meant for no client but the one that asked.
///
/// Most 4xx find fault with a header or a body, which the next request of that key need not have.
pub(super) fn is_personal(response: &Response) -> bool {
    response.headers().contains_key(SET_COOKIE)
        || (response.status().is_client_error() && !matches!(response.status().as_u16(), 404 | 410))
        || has_cache_directive(response.headers(), |name, _| {
            name.eq_ignore_ascii_case("private") || name.eq_ignore_ascii_case("no-store")
        })
}

/// Whether `Cache-Control` has a member whose name and value pass `test`.
pub(super) fn has_cache_directive(headers: &HeaderMap, test: impl Fn(&str, &str) -> bool) -> bool {
    headers.get_all(CACHE_CONTROL).iter().any(|list| {
        split_outside_quotes(&String::from_utf8_lossy(list.as_bytes()), ',').any(|member| {
            let (name, value) = member.split_once('=').unwrap_or((member, ""));
            test(name.trim_ascii(), value.trim_ascii().trim_matches('"'))
        })
    })
}
