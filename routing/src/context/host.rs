//! The host that a request is addressed to.

use super::request_context::RequestContext;
use crate::parse::authority::Authority;
use http::header::HOST;
use std::borrow::Cow;

impl<'r> RequestContext<'r> {
    /// The target's authority without its user, or else the `Host` header, as the client spelt it.
    #[inline]
    pub(crate) fn authority(self) -> Option<&'r [u8]> {
        match self.uri().authority().map(|authority| authority.as_str()) {
            Some(text) => Some(text.rsplit_once('@').map_or(text, |(_user, text)| text).as_bytes()),
            None => self.headers().get(HOST).map(|value| value.as_bytes().trim_ascii()),
        }
    }

    /// What `find` gives for the host in its normal spelling. It must give nothing for any other spelling.
    #[inline]
    pub(crate) fn find_host<T>(self, find: impl Fn(&[u8]) -> Option<T>) -> Option<T> {
        find(self.authority()?).or_else(|| find(self.normal_host()?.as_bytes()))
    }

    pub(crate) fn normal_host(self) -> Option<Cow<'r, str>> {
        Some(Authority::parse(str::from_utf8(self.authority()?).ok()?).ok()?.host)
    }

    pub(crate) fn is_for_host(self, names: &[Box<str>]) -> bool {
        self.find_host(|host| names.iter().find(|name| name.as_bytes() == host)).is_some()
    }
}
