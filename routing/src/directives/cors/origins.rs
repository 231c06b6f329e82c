//! The origins that are allowed.

use crate::parse::authority::WebOrigin;

#[derive(Clone, Debug)]
pub(super) enum Origins {
    Any,
    Listed(Vec<Pattern>),
}

/// An origin in the spelling that browsers send, with any subdomain between its halves if it has two.
#[derive(Clone, Debug)]
pub(super) struct Pattern {
    start: String,
    end: Option<String>,
}

impl Pattern {
    #[track_caller]
    pub(super) fn new(text: &str) -> Self {
        let plain = text.replacen("://*.", "://", 1);
        let normal = match WebOrigin::parse(&plain) {
            Ok(origin) => origin.to_string(),
            Err(reason) => panic!("{text:?} is not an origin: {reason}"),
        };
        match normal.split_once("://").filter(|_| plain != text) {
            Some((scheme, authority)) => Self { start: format!("{scheme}://"), end: Some(format!(".{authority}")) },
            None => Self { start: normal, end: None },
        }
    }

    fn fits(&self, normal: &str) -> bool {
        let Some(end) = &self.end else { return normal == self.start };
        normal.strip_prefix(&self.start).and_then(|rest| rest.strip_suffix(end)).is_some_and(|sub| !sub.is_empty())
    }
}

impl Origins {
    #[inline]
    pub(super) fn admit(&self, sent: &[u8]) -> bool {
        let Self::Listed(patterns) = self else { return true };
        patterns.iter().any(|pattern| pattern.end.is_none() && pattern.start.as_bytes() == sent)
            || str::from_utf8(sent).ok().and_then(|sent| WebOrigin::parse(sent).ok()).is_some_and(|origin| {
                let normal = origin.to_string();
                patterns.iter().any(|pattern| pattern.fits(&normal))
            })
    }
}
