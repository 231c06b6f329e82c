//! The matched template. It is put together only when something asks for it, and then without allocating each time.

use super::request_context::RequestContext;
use std::sync::{Arc, OnceLock};

/// How many different outer templates one directive remembers its own under.
const REMEMBERED: usize = 16;

/// The template so far: a text, and what has still to be added to it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Trail<'r> {
    pub(super) outer: Option<&'r Arc<str>>,
    pub(super) end: Option<&'r dyn TemplateEnd>,
}

/// The last part of a template.
pub(crate) trait TemplateEnd: Sync {
    /// The whole template, which starts with `outer`.
    fn after<'r>(&'r self, outer: Option<&'r Arc<str>>, cx: RequestContext<'r>) -> Option<&'r Arc<str>>;
}

impl<'r> RequestContext<'r> {
    #[inline]
    pub(crate) fn template(self) -> Option<&'r Arc<str>> {
        self.trail.end.map_or(self.trail.outer, |end| end.after(self.trail.outer, self))
    }

    #[inline]
    pub(crate) fn extend_template(&mut self, end: &'r dyn TemplateEnd) {
        self.trail = Trail { outer: self.template(), end: Some(end) };
    }
}

/// The template of an inner route's answer, for a context that was handed out before that route ran.
pub(crate) struct Eventual<'r> {
    before: Trail<'r>,
    answered: OnceLock<Trail<'r>>,
}

impl<'r> Eventual<'r> {
    pub(crate) fn new(before: Trail<'r>) -> Self {
        Self { before, answered: OnceLock::new() }
    }

    /// The first answer stays.
    pub(crate) fn set(&self, answered: Trail<'r>) {
        self.answered.get_or_init(|| answered);
    }

    pub(crate) fn trail(&self) -> Trail<'_> {
        Trail { outer: None, end: Some(self) }
    }
}

impl TemplateEnd for Eventual<'_> {
    fn after<'r>(&'r self, _: Option<&'r Arc<str>>, cx: RequestContext<'r>) -> Option<&'r Arc<str>> {
        RequestContext { trail: *self.answered.get().unwrap_or(&self.before), ..cx }.template()
    }
}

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

    fn under<'r>(&'r self, outer: &str, own: &str, cx: RequestContext<'r>) -> &'r Arc<str> {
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

impl TemplateEnd for Template {
    fn after<'r>(&'r self, outer: Option<&'r Arc<str>>, cx: RequestContext<'r>) -> Option<&'r Arc<str>> {
        match (outer, &self.own) {
            (None, own) => own.as_ref(),
            (outer, None) => outer,
            (Some(outer), Some(own)) => Some(self.under(outer, own, cx)),
        }
    }
}
