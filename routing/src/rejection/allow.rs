//! The methods that a 405 names.
//!
//! A service has few different lists of them, so the texts of each list are written once and then kept.

use crate::message::StatusError;
use http::{HeaderValue, StatusCode};
use smallvec::SmallVec;
use std::borrow::Cow;
use std::sync::OnceLock;

const COMMON: [&str; 10] = ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS", "QUERY", "TRACE", "CONNECT"];

/// The texts of lists of common methods, by their keys. Once it is full, further lists are written each time.
static WRITTEN: [OnceLock<Texts>; 256] = [const { OnceLock::new() }; 256];

struct Texts {
    key: u64,
    header: HeaderValue,
    sentence: &'static str,
}

/// The methods that a service answers by itself.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Implied {
    /// HEAD, wherever it takes GET.
    pub(crate) head: bool,
    pub(crate) options: bool,
}

/// A list of methods, in order.
pub(crate) struct Allow<'name>(SmallVec<[&'name str; 8]>);

impl<'name> Allow<'name> {
    #[inline]
    pub(crate) fn new(methods: impl Iterator<Item = &'name str>) -> Self {
        Self(methods.collect())
    }

    /// Adds the implied methods, and tells whether any was missing.
    #[inline]
    pub(crate) fn complete(&mut self, implied: Implied) -> bool {
        let length = self.0.len();
        if implied.head
            && let Some(get) = self.0.iter().position(|&method| method == "GET")
            && !self.0.contains(&"HEAD")
        {
            self.0.insert(get + 1, "HEAD");
        }
        if implied.options && length > 0 && !self.0.contains(&"OPTIONS") {
            self.0.push("OPTIONS");
        }
        self.0.len() > length
    }

    /// The `Allow` header, and the standard answer.
    #[inline]
    pub(crate) fn texts(&self) -> (Option<HeaderValue>, StatusError) {
        let (header, sentence) = match self.written() {
            Some(texts) => (Some(texts.header.clone()), Cow::Borrowed(texts.sentence)),
            None => (self.0.join(", ").try_into().ok(), self.sentence().into()),
        };
        (header, StatusError::new(StatusCode::METHOD_NOT_ALLOWED, sentence))
    }

    fn sentence(&self) -> String {
        format!("This resource does not take that method. It takes: {}.", self.0.join(", "))
    }

    #[inline]
    fn written(&self) -> Option<&'static Texts> {
        let digit = |method| COMMON.iter().position(|&common| common == method).map(|at| at as u64 + 1);
        let key = self.0.iter().try_fold(0_u64, |key, &method| Some(key.checked_mul(16)? + digit(method)?))?;
        let start = (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 56) as usize;
        let write = || {
            let header = HeaderValue::from_static(self.0.join(", ").leak());
            Texts { key, header, sentence: self.sentence().leak() }
        };
        (start..start + 8).map(|slot| WRITTEN[slot % WRITTEN.len()].get_or_init(write)).find(|texts| texts.key == key)
    }
}
