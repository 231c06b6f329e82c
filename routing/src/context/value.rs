//! The request context as an extracted value.

use super::exchange::Exchange;
use super::method::MethodClass;
use super::request_body::RequestBody;
use super::request_context::RequestContext;
use super::template::Trail;
use http::request::Parts;
use pathrail_matcher::__private::{Reader, Seal, Stack};
use pathrail_matcher::Encoded;
use pathrail_matcher::value::{Arg, Borrowed, Kind, Optional, SharedKind, Text, Values};
use std::fmt::Debug;
use std::sync::Arc;

/// Keeps [`Context`] from being `Send`, as a marker kind must.
pub(super) trait Marker: Debug {}

/// The kind of an extracted [`RequestContext`], which a function takes as `RequestContext<'_>`.
#[derive(Debug)]
pub struct Context {
    _marker: &'static mut dyn Marker,
}

type Fields =
    (Borrowed<Exchange>, Borrowed<Parts>, Borrowed<RequestBody>, u64, Text, Optional<Borrowed<Arc<str>>>, u32);

impl Kind for Context {
    type At<'r> = RequestContext<'r>;
    pathrail_matcher::__marker_kind!();

    fn store<'r>(cx: Self::At<'r>, stack: &mut Stack<'r>) {
        let RequestContext { exchange, head, body, size_limit, unmatched, class, depth, .. } = cx;
        let numbers = u32::from(depth) << 8 | u32::from(class.0);
        let fields = (exchange, head, body, size_limit, Encoded::plain(unmatched), cx.template(), numbers);
        <Fields as Values>::store(fields, stack);
    }

    fn load<'r>(reader: &mut Reader<'_, 'r>) -> Option<Self::At<'r>> {
        let (exchange, head, body, size_limit, unmatched, outer, numbers) = <Fields as Values>::load(reader)?;
        let (unmatched, trail) = (unmatched.raw(), Trail { outer, end: None });
        let (class, depth) = (MethodClass(numbers as u8), (numbers >> 8) as u16);
        Some(RequestContext { exchange, head, body, size_limit, unmatched, trail, class, depth })
    }
}

impl SharedKind for Context {
    fn is_copied() -> bool {
        true
    }

    fn share(reader: &mut Reader<'_, '_>) -> Option<()> {
        Self::load(reader).map(drop)
    }
}

#[diagnostic::do_not_recommend]
impl Arg<Context> for RequestContext<'_> {
    const SEAL: Seal = Seal;
    type Held<'r> = RequestContext<'r>;
    type Lent<'call> = RequestContext<'call>;

    fn hold<'r>(cx: <Context as Kind>::At<'r>) -> Self::Held<'r> {
        cx
    }

    fn lend<'call, 'r: 'call>(held: &'call mut Self::Held<'r>) -> Option<Self::Lent<'call>> {
        Some(*held)
    }
}
