//! What a mounted service finds in its request's extensions.

use super::connection::Connection;
use super::request_context::RequestContext;
use http::{Extensions, Uri};
use std::cell::Cell;

/// The request's target before any [`mount`](crate::mount()) took a prefix off it. Mounted services find it in the extensions.
///
/// ```
/// use pathrail::RouteService;
/// use pathrail::prelude::*;
///
/// let inner = attribute::<OriginalUri>().handle(|original: &OriginalUri| original.0.to_string());
/// let route = path_prefix("old").to(mount(RouteService::new(inner)));
/// assert_eq!(testkit::get("/old/a?b").run(&route).text(), "/old/a?b");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct OriginalUri(pub Uri);

thread_local! {
    /// Room for just the two values, which would take four allocations.
    static SPARE: Cell<Option<Extensions>> = const { Cell::new(None) };
}

impl RequestContext<'_> {
    /// Adds the [`OriginalUri`], unless an outer mount has, and the [`Connection`].
    #[inline]
    pub(crate) fn introduce(self, extensions: &mut Extensions) {
        if extensions.is_empty()
            && let Ok(Some(mut spare)) = SPARE.try_with(Cell::take)
        {
            spare.get_mut::<OriginalUri>().into_iter().for_each(|room| room.0 = self.uri().clone());
            spare.get_mut::<Connection>().into_iter().for_each(|room| *room = self.connection());
            *extensions = spare;
        } else {
            extensions.get_or_insert_with(|| OriginalUri(self.uri().clone()));
            extensions.insert(self.connection());
        }
    }
}

/// Takes the extensions of a finished request, if they are those that a mount has added and no others.
#[inline(never)]
pub(super) fn keep_room(extensions: &mut Extensions) {
    if extensions.len() == 2
        && extensions.get::<Connection>().is_some()
        && let Some(original) = extensions.get_mut::<OriginalUri>()
    {
        // The target may hold on to a connection's buffer.
        original.0 = Uri::default();
        // This fails only while the thread ends.
        let _ = SPARE.try_with(|spare| spare.set(Some(std::mem::take(extensions))));
    }
}
