//! The request's body as bytes or as a stream, and the limit on its size.

use crate::dsl::Directive;
use crate::message::{Body, Type};
use crate::tree::{Need, Settings};
use bytes::Bytes;
use pathrail_matcher::value::Borrowed;

/// Reads the whole body, and lends it as `&Bytes`. Every branch gets the same bytes.
///
/// Past the [size limit](with_size_limit) it rejects with
/// [`RequestEntityTooLarge`](crate::rejection::RequestEntityTooLarge). A broken stream fails with a 400.
/// To buffer the body without extracting it, add [`ignore_values`](Directive::ignore_values).
///
/// ```
/// use pathrail::bytes::Bytes;
/// use pathrail::prelude::*;
///
/// let route = body_bytes().handle(|bytes: &Bytes| format!("{} bytes", bytes.len()));
/// assert_eq!(testkit::post("/").body(vec![0xff; 3]).run(&route).text(), "3 bytes");
/// ```
#[doc(alias = "extractStrictEntity", alias = "toStrictEntity", alias = "to_strict_entity", alias = "buffer")]
#[track_caller]
pub fn body_bytes() -> Directive<(Borrowed<Bytes>,)> {
    Directive::from_polling("body_bytes", |cx, task| cx.poll_body(task).map_ok(|bytes| (bytes,)))
        .needing(Need::Body { media_type: None, ty: Type::of::<Bytes>() })
}

/// Extracts the body as a stream, which ends in a 413 error past the [size limit](with_size_limit).
///
/// A longer `Content-Length` is rejected at once. A stream can be taken only once: unless the body
/// was [buffered](body_bytes) before, a second taker fails with a logged 500. So put this last.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = body_stream().handle(async |mut body: Body| {
///     let mut size = 0;
///     while let Some(chunk) = body.chunk().await? {
///         size += chunk.len();
///     }
///     Ok::<_, Error>(size.to_string())
/// });
/// assert_eq!(testkit::post("/").body("four").run(&route).text(), "4");
/// ```
#[doc(alias = "extractDataBytes", alias = "extractRequestEntity")]
#[track_caller]
pub fn body_stream() -> Directive<(Body,)> {
    Directive::from_filter("body_stream", |cx| Ok((cx.take_body()?,)))
        .needing(Need::Body { media_type: None, ty: Type::of::<Bytes>() })
}

/// Sets the most bytes that the inner route reads of a body, in place of the default of 8 MiB.
///
/// The innermost limit wins, and applies only when the body is read. Passing it is a rejection, so
/// a later branch may still answer; [`commit`](Directive::commit) to the branch or [`seal`](crate::seal) it for a certain 413.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = (with_size_limit(4) & body_text()).handle(|text: String| text);
/// assert_eq!(testkit::post("/").body("four").run(&route).status(), 200);
/// assert_eq!(testkit::post("/").body("seven").run(&route).status(), 413);
/// ```
#[doc(alias = "withSizeLimit")]
#[track_caller]
pub fn with_size_limit(bytes: u64) -> Directive {
    limiting("with_size_limit", bytes)
}

/// Lets the inner route read a body of any size. Use it with [`body_stream`], which does not buffer.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = (without_size_limit() & body_stream()).complete("stored");
/// assert_eq!(testkit::post("/").body(vec![0; 9 << 20]).run(&route).status(), 200);
/// ```
#[doc(alias = "withoutSizeLimit")]
#[track_caller]
pub fn without_size_limit() -> Directive {
    limiting("without_size_limit", u64::MAX)
}

#[track_caller]
fn limiting(name: &'static str, bytes: u64) -> Directive {
    Directive::from_settings(name, Settings { size_limit: Some(bytes), ..Settings::default() })
}
