//! The directive that reads a cookie.

use super::header::Named;
use crate::dsl::Directive;
use crate::message::Type;
use crate::parse::cookies;
use crate::rejection::MissingCookie;
use crate::result::Error;
use crate::tree::{Need, Place};
use pathrail_matcher::{Encoded, Text};
use std::borrow::Cow;

/// Extracts the value of the first cookie of that name, as text that borrows from the request.
///
/// Names are case-sensitive. It looks through every `Cookie` field and past malformed pairs. It removes
/// quotes around the value, and decodes nothing. It rejects with [`MissingCookie`], or with
/// [`MalformedHeader`](crate::rejection::MalformedHeader) if this value is not UTF-8.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = cookie("sid").handle(|sid: String| sid);
/// assert_eq!(testkit::get("/").header("cookie", "theme=dark; sid=abc").run(&route).text(), "abc");
/// assert_eq!(testkit::get("/").run(&route).status(), 400);
/// ```
#[doc(alias = "optionalCookie")]
#[track_caller]
pub fn cookie(name: impl Into<Cow<'static, str>>) -> Directive<(Text,)> {
    let (name, header) = (name.into(), Named::new("Cookie"));
    let need = Need::Value { place: Place::Cookie, name: name.clone(), ty: Type::of::<String>(), repeated: false };
    let cookie = Directive::<(Text,)>::from_test("cookie", move |cx| match cookies::find(cx.headers(), &name) {
        Some(value) => Ok((Encoded::plain(header.as_text(value)?),)),
        None => Err(Error::reject(MissingCookie::new(name.clone()))),
    });
    cookie.needing_only(need)
}
