//! The cache that the directives share.

use super::entry::{Entry, is_personal};
use super::runs::{Runs, Turn};
use crate::context::{MethodClass, RequestContext};
use crate::directives::InnerRoute;
use crate::message::{Response, StandIn};
use crate::result::RouteResult;
use http::HeaderMap;
use quick_cache::sync::{Cache, DefaultLifecycle};
use quick_cache::{OptionsBuilder, Weighter};
use std::fmt;
use std::hash::{Hash, Hasher, RandomState};
use std::sync::Arc;
use std::time::Duration;

/// The user's key, and the number of the method's class. The answer to HEAD or to a preflight is none to GET.
type Key<K> = (K, usize);

type Filter = Arc<dyn Fn(&Response) -> bool + Send + Sync>;

/// Makes an empty cache for [`cache`](crate::cache) and [`always_cache`](crate::always_cache).
///
/// It holds at most 512 responses and 64 MiB, for any length of time. Rarely used ones leave first.
///
/// ```
/// use pathrail::prelude::*;
/// use std::time::Duration;
///
/// let pages = route_cache::<String>().with_max_entries(10_000).with_time_to_live(Duration::from_secs(60));
/// assert!(pages.is_empty());
/// ```
#[doc(alias = "routeCache")]
pub fn route_cache<K: Hash + Eq + Clone>() -> RouteCache<K> {
    let settings =
        Settings { max_entries: 512, max_bytes: 64 << 20, time_to_live: None, time_to_idle: None, filter: None };
    RouteCache::new(settings)
}

/// Responses by key, from [`route_cache`]. Clones share their entries; each `with_` method makes a new, empty cache.
///
/// | Result of the inner route | Stored |
/// |---|---|
/// | a rejection, a failure, a streamed body, `Vary: *`, status 1xx, 206, 304, 412 or 416 | never |
/// | `Set-Cookie`, `Cache-Control: private` or `no-store`, a 5xx, a 4xx other than 404 and 410 | only if a [filter](Self::with_filter) says so |
/// | any other response | yes |
///
/// ```
/// use pathrail::prelude::*;
///
/// let pages = route_cache();
/// let route = cache(&pages, |cx| Some(cx.uri().to_string())).complete("a page");
/// testkit::get("/about").run(&route);
/// assert_eq!(pages.len(), 1);
/// pages.remove(&"/about".to_owned());
/// assert!(pages.is_empty());
/// ```
#[doc(alias = "LfuCache")]
#[derive(Clone)]
#[must_use]
pub struct RouteCache<K>(Arc<Store<K>>);

struct Store<K> {
    settings: Settings,
    entries: Cache<Key<K>, Arc<Entry>, Scale, RandomState>,
    runs: Runs<Key<K>>,
}

#[derive(Clone)]
struct Settings {
    max_entries: usize,
    max_bytes: u64,
    time_to_live: Option<Duration>,
    time_to_idle: Option<Duration>,
    filter: Option<Filter>,
}

impl<K: Hash + Eq + Clone> RouteCache<K> {
    fn new(settings: Settings) -> Self {
        // No entry weighs less than an even share, so one capacity bounds both the count and the bytes.
        let (count, bytes) = (settings.max_entries as u64, settings.max_bytes.min(1 << 60));
        let least = (bytes / count.max(1)).max(1);
        let options = OptionsBuilder::new()
            .shards(1)
            .estimated_items_capacity(settings.max_entries.min(1 << 16))
            .weight_capacity(bytes.min(least.saturating_mul(count)))
            .hot_allocation(if count < 64 { 1.0 } else { 0.97 })
            .build()
            .expect("both capacities are set");
        let entries = Cache::with_options(options, Scale { least }, RandomState::new(), DefaultLifecycle::default());
        Self(Arc::new(Store { settings, entries, runs: Runs::new() }))
    }

    /// Sets the most responses that it holds.
    #[doc(alias = "maxCapacity")]
    pub fn with_max_entries(self, count: usize) -> Self {
        Self::new(Settings { max_entries: count, ..self.0.settings.clone() })
    }

    /// Sets the most bytes of bodies, headers and keys that it holds.
    ///
    /// An entry counts as at least this size divided by the most entries.
    pub fn with_max_bytes(self, bytes: u64) -> Self {
        Self::new(Settings { max_bytes: bytes, ..self.0.settings.clone() })
    }

    /// Lets a response answer only for this long after it was made.
    #[doc(alias = "timeToLive")]
    pub fn with_time_to_live(self, time: Duration) -> Self {
        Self::new(Settings { time_to_live: Some(time), ..self.0.settings.clone() })
    }

    /// Lets a response answer only for this long after it was last asked for.
    #[doc(alias = "timeToIdle")]
    pub fn with_time_to_idle(self, time: Duration) -> Self {
        Self::new(Settings { time_to_idle: Some(time), ..self.0.settings.clone() })
    }

    /// Lets `stores` decide which responses are stored and shared, in place of the [default rule](Self).
    pub fn with_filter(self, stores: impl Fn(&Response) -> bool + Send + Sync + 'static) -> Self {
        Self::new(Settings { filter: Some(Arc::new(stores)), ..self.0.settings.clone() })
    }

    /// Forgets the responses for `key`. A run that is under way for it stores nothing.
    pub fn remove(&self, key: &K) {
        self.0.runs.give_up(|(other, _)| other == key);
        for class in 0..MethodClass::COUNT {
            self.0.entries.remove(&(key.clone(), class));
        }
    }

    /// Forgets every response. Runs that are under way store nothing.
    pub fn clear(&self) {
        self.0.runs.give_up(|_| true);
        self.0.entries.clear();
    }

    /// How many responses it holds, expired ones included.
    pub fn len(&self) -> usize {
        self.0.entries.len()
    }

    /// Whether it holds no response.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The stored response, or that of a run which is under way, or else what `inner` gives.
    pub(super) async fn answer(
        &self,
        key: K,
        may_store: bool,
        cx: RequestContext<'_>,
        inner: InnerRoute<'_>,
    ) -> RouteResult {
        let (key, request) = ((key, MethodClass::of(cx.method()).number()), cx.headers());
        let lead = loop {
            if let Some(response) = self.stored(&key, request) {
                return RouteResult::Complete(response);
            }
            if !may_store {
                return inner.await;
            }
            match self.0.runs.join(&key, std::ptr::from_ref(cx.exchange).addr()) {
                Turn::Lead(lead) => break lead,
                Turn::Nested => return inner.await,
                Turn::Wait(run) => {
                    let Ok(shared) = run.await else { continue };
                    return match shared.and_then(|entry| entry.answer(request)) {
                        Some(response) => RouteResult::Complete(response),
                        None => inner.await,
                    };
                }
            }
        };
        // Another run may have ended since the last look.
        if let Some(response) = self.stored(&key, request) {
            return RouteResult::Complete(response);
        }
        let result = inner.await;
        let (shared, is_stored) = match (&result, &self.0.settings.filter) {
            (RouteResult::Complete(response), _) if response.extensions().get::<StandIn>().is_some() => (None, false),
            (RouteResult::Complete(response), Some(stores)) if stores(response) => (Entry::of(response, request), true),
            (RouteResult::Complete(response), None) if !is_personal(response) => {
                (Entry::of(response, request), !response.status().is_server_error())
            }
            _ => (None, false),
        };
        let shared = shared.map(Arc::new);
        lead.finish(&shared, || {
            if let Some(entry) = shared.clone().filter(|_| is_stored) {
                self.0.entries.insert(key.clone(), entry);
            }
        });
        result
    }

    fn stored(&self, key: &Key<K>, request: &HeaderMap) -> Option<Response> {
        let Settings { time_to_live, time_to_idle, .. } = self.0.settings;
        self.0.entries.get(key).filter(|entry| entry.renew(time_to_live, time_to_idle))?.answer(request)
    }
}

impl<K> fmt::Debug for RouteCache<K> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Settings { max_entries, max_bytes, .. } = &self.0.settings;
        f.debug_struct("RouteCache")
            .field("max_entries", max_entries)
            .field("max_bytes", max_bytes)
            .finish_non_exhaustive()
    }
}

#[derive(Clone)]
struct Scale {
    least: u64,
}

impl<K: Hash> Weighter<K, Arc<Entry>> for Scale {
    fn weight(&self, key: &K, entry: &Arc<Entry>) -> u64 {
        let mut size = ByteCount(entry.size());
        key.hash(&mut size);
        size.finish().max(self.least)
    }
}

/// Measures a key of any type by the bytes that it hashes.
struct ByteCount(u64);

impl Hasher for ByteCount {
    fn write(&mut self, bytes: &[u8]) {
        self.0 += bytes.len() as u64;
    }

    fn finish(&self) -> u64 {
        self.0
    }
}
