//! Decoding compressed requests.

use super::presence::request_entity_empty;
use crate::context::RequestContext;
use crate::dsl::Directive;
use crate::message::{Coding, content_coding, inflate};
use crate::rejection::{Rejection, Rejections, UnsupportedRequestEncoding};
use crate::result::Error;
use http::HeaderMap;
use http::header::{CONTENT_ENCODING, CONTENT_LENGTH};

impl Coding {
    /// Gives `None` for an unknown coding, and for one on top of another.
    fn of(headers: &HeaderMap) -> Option<Self> {
        let mut applied = content_coding::applied(headers);
        match (applied.next(), applied.next()) {
            (None, _) => Some(Self::Identity),
            (Some(name), None) if name.eq_ignore_ascii_case(b"gzip") || name.eq_ignore_ascii_case(b"x-gzip") => {
                Some(Self::Gzip)
            }
            (Some(name), None) if name.eq_ignore_ascii_case(b"deflate") => Some(Self::Deflate),
            #[cfg(feature = "brotli")]
            (Some(name), None) if name.eq_ignore_ascii_case(b"br") => Some(Self::Brotli),
            #[cfg(feature = "zstd")]
            (Some(name), None) if name.eq_ignore_ascii_case(b"zstd") => Some(Self::Zstd),
            _ => None,
        }
    }

    fn decode(self, cx: RequestContext<'_>) -> RequestContext<'_> {
        let decode = match self {
            Self::Gzip => inflate::gzip,
            Self::Deflate => inflate::deflate,
            Self::Identity => return cx,
            #[cfg(feature = "brotli")]
            Self::Brotli => inflate::brotli,
            #[cfg(feature = "zstd")]
            Self::Zstd => inflate::zstd,
        };
        let mut head = cx.head().clone();
        head.headers.remove(CONTENT_ENCODING);
        head.headers.remove(CONTENT_LENGTH);
        cx.with_head(head).with_decoded_body(decode)
    }
}

/// Takes a body in gzip, in deflate or in no coding, as [`decode_request_with`] does for each.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = (decode_request() & body_text()).handle(|text: String| text);
/// let deflated = testkit::post("/").header("content-encoding", "deflate").body(&b"\xcb\xc8\x04\x00"[..]);
/// assert_eq!(deflated.run(&route).text(), "hi");
/// assert_eq!(testkit::post("/").body("hi").run(&route).text(), "hi");
/// ```
#[doc(alias = "decodeRequest", alias = "decompress")]
#[track_caller]
pub fn decode_request() -> Directive {
    decoding("decode_request", [Coding::Gzip, Coding::Deflate, Coding::Identity])
}

/// Gives the inner route the decoded body, without `Content-Encoding` and `Content-Length`.
///
/// An empty body passes as it is. Another coding is rejected with [`UnsupportedRequestEncoding`],
/// and this one cancels all such rejections. Join several with `|`.
///
/// Nothing is decoded until the body is read. The size limit at that place holds both before and
/// after decoding. Corrupt data fails with a 400.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = decode_request_with(Coding::Gzip).complete("stored");
/// let plain = testkit::post("/").body("hi").run(&route);
/// assert_eq!(plain.text(), "The request's Content-Encoding must be one of: gzip.");
/// ```
#[doc(alias = "decodeRequestWith", alias = "requestEncodedWith")]
#[track_caller]
pub fn decode_request_with(coding: Coding) -> Directive {
    decoding("decode_request_with", [coding])
}

#[track_caller]
fn decoding<const N: usize>(name: &'static str, supported: [Coding; N]) -> Directive {
    let decode = Directive::from_filter(name, move |cx| {
        let coding = Coding::of(cx.headers()).filter(|coding| supported.contains(coding));
        let rejections = supported.iter().map(|coding| UnsupportedRequestEncoding::new(coding.name()));
        *cx = coding.ok_or_else(|| Error::from(rejections.collect::<Rejections>()))?.decode(*cx);
        Ok(())
    });
    request_entity_empty() | decode.answering(&[400]).cancelling(name, Rejection::is::<UnsupportedRequestEncoding>)
}
