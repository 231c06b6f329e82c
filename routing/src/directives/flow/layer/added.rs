//! The headers that a layer adds to a stand-in, on their way to the answer that is really sent.

use crate::context::RequestContext;
use crate::message::fields::{is_about_content, tokens};
use crate::message::{Response, vary};
use http::HeaderMap;
use http::header::{SET_COOKIE, VARY};
use std::sync::{Arc, Mutex, PoisonError};

/// Tells one use of a layer from the others.
#[derive(Clone, Default)]
pub(super) struct Id(Arc<()>);

#[derive(Default)]
struct Added(Mutex<Vec<(Id, HeaderMap)>>);

impl Id {
    /// Keeps the headers of `response` that are not among the `old` ones and do not describe its content.
    pub(super) fn keep_headers(&self, cx: RequestContext<'_>, response: &Response, old: &HeaderMap) {
        let new = response.headers().iter().filter(|(name, _)| !old.contains_key(*name) && !is_about_content(name));
        let new = new.map(|(name, value)| (name.clone(), value.clone())).collect();
        cx.exchange.memo::<Added>().0.lock().unwrap_or_else(PoisonError::into_inner).push((self.clone(), new));
    }

    /// Gives them to the final answer. They replace its own, but join its cookies and its `Vary`.
    pub(super) fn add_headers(&self, cx: RequestContext<'_>, response: &mut Response) {
        let Some(added) = cx.exchange.memo_if_made::<Added>() else { return };
        let (mut added, own) = (added.0.lock().unwrap_or_else(PoisonError::into_inner), response.headers_mut());
        for (_, mut headers) in added.extract_if(.., |(id, _)| Arc::ptr_eq(&id.0, &self.0)) {
            tokens(&headers, VARY).for_each(|name| vary::merge(own, name));
            headers.get_all(SET_COOKIE).iter().for_each(|cookie| _ = own.append(SET_COOKIE, cookie.clone()));
            headers.remove(VARY);
            headers.remove(SET_COOKIE);
            own.extend(headers);
        }
    }
}
