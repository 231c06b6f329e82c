//! Directives on the request's headers.

use crate::context::RequestContext;
use crate::dsl::Directive;
use crate::message::Type;
use crate::parse::authority::WebOrigin;
use crate::rejection::{InvalidOrigin, MalformedHeader, MissingHeader};
use crate::result::Error;
use crate::tree::{Need, Place};
use http::{HeaderName, HeaderValue};
use pathrail_matcher::{Encoded, Text};
use std::borrow::Cow;
use std::fmt::Display;
use std::str::FromStr;

/// Extracts the first header of that name, in any case, as text that borrows from the request.
///
/// It rejects with [`MissingHeader`], or with [`MalformedHeader`] if the value is not UTF-8.
///
/// # Panics
/// If no header can have that name.
///
/// # Examples
/// ```
/// use pathrail::prelude::*;
///
/// let route = header("X-Tenant").handle(|tenant: &str| tenant.to_uppercase());
/// assert_eq!(testkit::get("/").header("x-tenant", "acme").run(&route).text(), "ACME");
/// assert_eq!(testkit::get("/").run(&route).text(), "The header 'X-Tenant' is missing.");
/// ```
#[doc(alias = "headerValueByName", alias = "optionalHeaderValueByName")]
#[track_caller]
pub fn header(name: impl Into<Cow<'static, str>>) -> Directive<(Text,)> {
    let header = Named::new(name);
    let need = header.need::<String>();
    Directive::from_test("header", move |cx| Ok((Encoded::plain(header.text(cx)?),))).needing_only(need)
}

/// Like [`header`], but parses the value, and rejects with [`MalformedHeader`] if that fails.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = header_as("X-Retries").handle(|retries: u8| retries.to_string());
/// assert_eq!(testkit::get("/").header("x-retries", "3").run(&route).text(), "3");
/// assert_eq!(testkit::get("/").header("x-retries", "many").run(&route).status(), 400);
/// ```
#[track_caller]
pub fn header_as<T>(name: impl Into<Cow<'static, str>>) -> Directive<(T,)>
where
    T: FromStr<Err: Display> + Send + 'static,
{
    let header = Named::new(name);
    let need = header.need::<T>();
    let parsed = Directive::<(T,)>::from_filter("header_as", move |cx| match header.text(*cx)?.parse() {
        Ok(value) => Ok((value,)),
        Err(reason) => Err(header.malformed(reason)),
    });
    parsed.needing(need)
}

/// Extracts the first value that `pick` makes of a header. If it makes none, it rejects as "not found".
///
/// To reject a header that is there but wrong, extract it and go on with [`Directive::try_map`].
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = header_value(|name, _| name.as_str().strip_prefix("x-flag-").map(str::to_owned));
/// let route = route.handle(|flag: String| flag);
/// assert_eq!(testkit::get("/").header("X-Flag-Beta", "1").run(&route).text(), "beta");
/// assert_eq!(testkit::get("/").run(&route).status(), 404);
/// ```
#[doc(alias = "headerValue", alias = "headerValuePF", alias = "optionalHeaderValue", alias = "optionalHeaderValuePF")]
#[track_caller]
pub fn header_value<T: Send + 'static>(
    pick: impl Fn(&HeaderName, &HeaderValue) -> Option<T> + Send + Sync + 'static,
) -> Directive<(T,)> {
    Directive::from_filter("header_value", move |cx| {
        Ok((cx.headers().iter().find_map(|(name, value)| pick(name, value)).ok_or(Error::not_found())?,))
    })
}

/// Extracts a header as a type of the [`headers`] crate, from all the fields of its name.
///
/// It rejects with [`MissingHeader`] or [`MalformedHeader`].
///
/// ```
/// use pathrail::headers::UserAgent;
/// use pathrail::prelude::*;
///
/// let route = typed_header().handle(|agent: UserAgent| agent.to_string());
/// assert_eq!(testkit::get("/").header("user-agent", "curl/8").run(&route).text(), "curl/8");
/// ```
#[cfg(feature = "headers")]
#[doc(alias = "headerValueByType", alias = "optionalHeaderValueByType")]
#[track_caller]
pub fn typed_header<H: headers::Header + Send + 'static>() -> Directive<(H,)> {
    let header = Named::new(H::name().as_str());
    let need = header.need::<H>();
    let typed = Directive::<(H,)>::from_filter("typed_header", move |cx| {
        header.first(*cx)?;
        let decoded = H::decode(&mut cx.headers().get_all(H::name()).iter());
        Ok((decoded.map_err(|_| header.malformed("its value does not follow this header's syntax"))?,))
    });
    typed.needing(need)
}

/// Passes if the `Origin` header names one of the `allowed` origins, such as `https://app.example`.
///
/// Case and a default port make no difference. It rejects with [`MissingHeader`] or [`InvalidOrigin`];
/// add [`optional`](Directive::optional) to admit clients that send no origin.
///
/// # Panics
/// If an allowed origin is not `scheme://host` or `scheme://host:port`.
///
/// # Examples
/// ```
/// use pathrail::prelude::*;
///
/// let route = check_same_origin(["https://app.example"]).complete("ok");
/// assert_eq!(testkit::post("/").header("origin", "https://app.example:443").run(&route).status(), 200);
/// assert_eq!(testkit::post("/").header("origin", "https://other.example").run(&route).status(), 403);
/// ```
#[doc(alias = "checkSameOrigin")]
#[track_caller]
pub fn check_same_origin(allowed: impl IntoIterator<Item: Into<String>>) -> Directive {
    let allowed: Vec<String> = allowed.into_iter().map(Into::into).collect();
    let mut origins = Vec::new();
    for text in &allowed {
        match WebOrigin::parse(text) {
            Ok(origin) => origins.push(origin.into_owned()),
            Err(reason) => panic!("{text:?} is not an origin: {reason}"),
        }
    }
    let header = Named::new("Origin");
    let need = header.need::<String>();
    let check = Directive::<()>::from_test("check_same_origin", move |cx| {
        let mut sent = header.text(cx)?.split_ascii_whitespace().flat_map(WebOrigin::parse);
        if sent.any(|origin| origins.contains(&origin)) {
            Ok(())
        } else {
            Err(Error::reject(InvalidOrigin::new(allowed.clone())))
        }
    });
    check.needing(need)
}

/// A header that a directive looks for.
pub(in crate::directives) struct Named {
    key: HeaderName,
    /// The name as the route spells it, for rejections.
    name: Cow<'static, str>,
}

impl Named {
    #[track_caller]
    pub(in crate::directives) fn new(name: impl Into<Cow<'static, str>>) -> Self {
        let name = name.into();
        let Ok(key) = HeaderName::try_from(&*name) else { panic!("{name:?} is not a header name") };
        Self { key, name }
    }

    fn need<T: 'static>(&self) -> Need {
        Need::Value { place: Place::Header, name: self.name.clone(), ty: Type::of::<T>(), repeated: false }
    }

    fn first<'r>(&self, cx: RequestContext<'r>) -> Result<&'r HeaderValue, Error> {
        cx.headers().get(&self.key).ok_or_else(|| self.missing())
    }

    pub(in crate::directives) fn text<'r>(&self, cx: RequestContext<'r>) -> Result<&'r str, Error> {
        self.as_text(self.first(cx)?.as_bytes().trim_ascii())
    }

    /// A part of this header's value as text.
    pub(in crate::directives) fn as_text<'r>(&self, bytes: &'r [u8]) -> Result<&'r str, Error> {
        str::from_utf8(bytes).map_err(|_| self.malformed("it is not UTF-8"))
    }

    pub(in crate::directives) fn missing(&self) -> Error {
        Error::reject(MissingHeader::new(self.name.clone()))
    }

    pub(in crate::directives) fn malformed(&self, reason: impl Display) -> Error {
        Error::reject(MalformedHeader::new(self.name.clone(), reason.to_string()))
    }
}
