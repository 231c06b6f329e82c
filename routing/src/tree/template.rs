//! The matched template, kept up to date without allocating for each request.

use crate::context::RequestContext;
use std::sync::{Arc, OnceLock};

/// How many different outer templates one directive remembers its own under.
const REMEMBERED: usize = 16;

/// The template of some path directives, and what it has become under outer ones.
pub(crate) struct Template {
    own: Option<Arc<str>>,
    joined: OnceLock<Box<Joined>>,
}

struct Joined {
    text: Arc<str>,
    next: OnceLock<Box<Joined>>,
}

impl Template {
    pub(crate) fn new(text: &str) -> Self {
        Self { own: (!text.is_empty()).then(|| text.into()), joined: OnceLock::new() }
    }

    pub(crate) fn as_str(&self) -> &str {
        self.own.as_deref().unwrap_or_default()
    }

    /// Adds this template to the context's.
    #[inline]
    pub(crate) fn extend<'r>(&'r self, cx: &mut RequestContext<'r>) {
        cx.template = match (cx.template, &self.own) {
            (None, own) => own.as_ref(),
            (outer, None) => outer,
            (Some(outer), Some(own)) => Some(self.under(outer, own, cx)),
        };
    }

    fn under<'r>(&'r self, outer: &str, own: &str, cx: &RequestContext<'r>) -> &'r Arc<str> {
        let join = || Arc::from([outer, own].concat());
        let mut link = &self.joined;
        for _ in 0..REMEMBERED {
            let joined = link.get_or_init(|| Box::new(Joined { text: join(), next: OnceLock::new() }));
            if joined.text.len() == outer.len() + own.len() && joined.text.starts_with(outer) {
                return &joined.text;
            }
            link = &joined.next;
        }
        cx.exchange.keep(join())
    }
}
