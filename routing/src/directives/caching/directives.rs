//! The caching directives.

use super::entry::has_cache_directive;
use super::store::RouteCache;
use crate::context::RequestContext;
use crate::directives::{InnerRoute, around};
use crate::dsl::Directive;
use crate::message::Type;
use crate::result::Error;
use crate::tree::{Need, Origin, Place};
use std::hash::Hash;
use std::sync::Arc;

/// Like [`always_cache`], unless the request [prohibits caching](caching_prohibited). Then the inner
/// route runs, and the cache stays as it is. A request that says `no-store` may get a stored response, but leaves none.
///
/// ```
/// use pathrail::prelude::*;
/// use std::sync::atomic::{AtomicU32, Ordering};
///
/// static RUNS: AtomicU32 = AtomicU32::new(0);
/// let by_uri = cache(&route_cache(), |cx| Some(cx.uri().to_string()));
/// let route = (get() & by_uri).handle(|| RUNS.fetch_add(1, Ordering::Relaxed).to_string());
/// assert_eq!(testkit::get("/").run(&route).text(), "0");
/// assert_eq!(testkit::get("/").header("cache-control", "no-cache").run(&route).text(), "1");
/// assert_eq!(testkit::get("/").run(&route).text(), "0");
/// ```
#[track_caller]
pub fn cache<K: Hash + Eq + Clone + Send + Sync + 'static>(
    cache: &RouteCache<K>,
    keyer: impl Fn(RequestContext<'_>) -> Option<K> + Send + Sync + 'static,
) -> Directive {
    caching("cache", cache, true, move |cx| if is_prohibited(cx) { None } else { keyer(cx) })
}

/// Answers with the response that is stored under the request's key, or runs the inner route and stores its response.
///
/// With no key, the route runs and nothing is stored. The key must hold all that the response depends on, such as
/// the user, and whatever guards the route must stand outside. Beyond the key, each standard method has entries
/// of its own, and a response with `Vary` answers only requests that agree in those headers.
///
/// Requests that miss one key at the same time share one run. If the first of them leaves, another takes over.
/// [`RouteCache`] tells what is stored.
///
/// ```
/// use pathrail::prelude::*;
///
/// let for_all = always_cache(&route_cache(), |_| Some(()));
/// let route = (for_all & parameter("word")).handle(|word: String| word);
/// assert_eq!(testkit::get("/?word=first").run(&route).text(), "first");
/// assert_eq!(testkit::get("/?word=second").header("cache-control", "no-cache").run(&route).text(), "first");
/// ```
#[doc(alias = "alwaysCache")]
#[track_caller]
pub fn always_cache<K: Hash + Eq + Clone + Send + Sync + 'static>(
    cache: &RouteCache<K>,
    keyer: impl Fn(RequestContext<'_>) -> Option<K> + Send + Sync + 'static,
) -> Directive {
    caching("always_cache", cache, false, keyer)
}

/// Passes if the request's `Cache-Control` has `no-cache` or `max-age=0`, and otherwise rejects as "not found".
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = caching_prohibited().complete("fresh");
/// assert_eq!(testkit::get("/").header("cache-control", "max-age=0").run(&route).text(), "fresh");
/// assert_eq!(testkit::get("/").run(&route).status(), 404);
/// ```
#[doc(alias = "cachingProhibited")]
#[track_caller]
pub fn caching_prohibited() -> Directive {
    let ty = Type::of::<String>();
    Directive::from_test("caching_prohibited", |cx| if is_prohibited(cx) { Ok(()) } else { Err(Error::not_found()) })
        .needing(Need::Value { place: Place::Header, name: "cache-control".into(), ty, repeated: false })
}

fn is_prohibited(cx: RequestContext<'_>) -> bool {
    has_cache_directive(cx.headers(), |name, value| {
        name.eq_ignore_ascii_case("no-cache") || (name.eq_ignore_ascii_case("max-age") && value.parse() == Ok(0_u8))
    })
}

#[track_caller]
fn caching<K: Hash + Eq + Clone + Send + Sync + 'static>(
    name: &'static str,
    cache: &RouteCache<K>,
    heeds_no_store: bool,
    keyer: impl Fn(RequestContext<'_>) -> Option<K> + Send + Sync + 'static,
) -> Directive {
    let shared = Arc::new((cache.clone(), keyer));
    let mut directive = around(async move |cx: RequestContext<'_>, inner: InnerRoute<'_>| {
        let (cache, keyer) = &*shared;
        match keyer(cx) {
            Some(key) => {
                let is_no_store = |name: &str, _: &str| name.eq_ignore_ascii_case("no-store");
                let may_store = !(heeds_no_store && has_cache_directive(cx.headers(), is_no_store));
                cache.answer(key, may_store, cx, inner).await
            }
            None => inner.await,
        }
    });
    for op in &mut directive.ops {
        op.origin = Origin::here(name);
    }
    directive.infallible()
}
