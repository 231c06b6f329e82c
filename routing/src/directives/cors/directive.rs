use super::origins::Origins;
use super::settings::{Cors, list};
use crate::context::RequestContext;
use crate::directives::body::marshalling::shortened;
use crate::dsl::Directive;
use crate::message::{Response, fields, vary};
use crate::parse::authority::WebOrigin;
use crate::rejection::{CorsFault, CorsRefused, Rejections};
use crate::result::Error;
use http::header::*;
use http::{Method, StatusCode};
use std::sync::Arc;

/// Lets pages of other origins read the inner route's answers, and answers their preflights.
///
/// The headers go on the route's responses, and on whatever is sent in their place: a 404, an outer handler's answer
/// to a rejection or a failure, a timeout, or a panic's 500. The inner route's own CORS headers are replaced. A
/// preflight is answered here, so put `cors` outside authentication. It answers them for every path that reaches it,
/// so put a module's `path_prefix` in front of a `cors` of its own.
///
/// It rejects with [`CorsRefused`] a request from an origin that is neither allowed nor the server's own, and a
/// preflight for a method or header that is not allowed. The standard answer is a 400 that names each.
///
/// ```
/// use pathrail::prelude::*;
///
/// let route = cors(Cors::origins(["https://app.example"])).to(path("a").complete("A"));
/// let missing = testkit::get("/b").header("origin", "https://app.example").run(&route);
/// assert_eq!(missing.status(), 404);
/// assert_eq!(missing.header("access-control-allow-origin"), Some("https://app.example"));
/// assert_eq!(testkit::get("/a").header("origin", "https://other.example").run(&route).status(), 400);
/// ```
#[doc(alias = "corsRejectionHandler", alias = "CorsLayer")]
#[track_caller]
pub fn cors(settings: Cors) -> Directive {
    let methods = list(settings.methods.iter().map(Method::as_str));
    let policy = Arc::new(Policy { methods, max_age: settings.max_age.as_secs().into(), settings });
    let marking = Arc::clone(&policy);
    Directive::from_answer_change("cors", move |cx, response| marking.mark(cx, response))
        & Directive::<()>::from_filter("cors", move |cx| policy.admit(*cx)).infallible()
}

struct Policy {
    settings: Cors,
    methods: Option<HeaderValue>,
    max_age: HeaderValue,
}

/// The method that a preflight asks for.
#[inline]
fn asked_method(cx: RequestContext<'_>) -> Option<&HeaderValue> {
    (cx.method() == Method::OPTIONS).then(|| cx.headers().get(ACCESS_CONTROL_REQUEST_METHOD)).flatten()
}

fn asked_headers(cx: RequestContext<'_>) -> impl Iterator<Item = &[u8]> {
    fields::tokens(cx.headers(), ACCESS_CONTROL_REQUEST_HEADERS)
}

/// The one `Origin`, or else whether there are several.
#[inline]
fn origin(cx: RequestContext<'_>) -> Result<&HeaderValue, bool> {
    let mut fields = cx.headers().get_all(ORIGIN).into_iter();
    let first = fields.next().ok_or(false)?;
    fields.next().map_or(Ok(first), |_| Err(true))
}

/// Browsers send `Origin` with a page's own POST too. A proxy may have changed the scheme, so that is not compared.
fn is_own(origin: &HeaderValue, cx: RequestContext<'_>) -> bool {
    let text = |bytes| str::from_utf8(bytes).ok();
    let sent = text(origin.as_bytes()).and_then(|origin| WebOrigin::parse(origin).ok());
    sent.zip(cx.authority().and_then(text)).is_some_and(|(sent, own)| sent.is_at(own))
}

fn refused(fault: CorsFault, value: &[u8]) -> CorsRefused {
    CorsRefused::new(fault, shortened(String::from_utf8_lossy(value).into_owned()))
}

impl Policy {
    #[inline]
    fn admit(&self, cx: RequestContext<'_>) -> Result<(), Error> {
        let malformed = |reason: &'static str| Err(Error::reject(CorsRefused::new(CorsFault::Malformed, reason)));
        match (origin(cx), asked_method(cx)) {
            (Err(true), _) => malformed("it has more than one Origin"),
            (Err(false), _) if self.settings.requires_origin => malformed("it has no Origin"),
            (Err(false), _) => Ok(()),
            (Ok(origin), Some(method)) => match self.faults(cx, origin, method) {
                faults if faults.is_empty() => Err(Error::reply(StatusCode::OK)),
                faults => Err(faults.into()),
            },
            (Ok(origin), None) if self.settings.origins.admit(origin.as_bytes()) || is_own(origin, cx) => Ok(()),
            (Ok(origin), None) => Err(Error::reject(refused(CorsFault::Origin, origin.as_bytes()))),
        }
    }

    /// What is wrong with a preflight.
    fn faults(&self, cx: RequestContext<'_>, origin: &HeaderValue, method: &HeaderValue) -> Rejections {
        let Cors { origins, methods, headers, .. } = &self.settings;
        let mut faults = Rejections::new();
        if !origins.admit(origin.as_bytes()) {
            faults.push(refused(CorsFault::Origin, origin.as_bytes()));
        }
        if !methods.iter().any(|allowed| allowed.as_str() == method) {
            faults.push(refused(CorsFault::Method, method.as_bytes()));
        }
        let is_allowed = |name: &[u8]| match headers {
            Some(allowed) => allowed.iter().any(|one| name.eq_ignore_ascii_case(one.as_ref())),
            None => HeaderName::from_bytes(name).is_ok(),
        };
        let others: Vec<&[u8]> = asked_headers(cx).filter(|name| !is_allowed(name)).collect();
        if !others.is_empty() {
            faults.push(refused(CorsFault::Headers, &others.join(&b", "[..])));
        }
        faults
    }

    fn mark(&self, cx: RequestContext<'_>, response: &mut Response) {
        let headers = response.headers_mut();
        while let Some(own) = headers.keys().find(|name| name.as_str().starts_with("access-control-")).cloned() {
            headers.remove(own);
        }
        vary::add(headers, const { HeaderValue::from_static("origin") });
        let asked = asked_method(cx);
        if asked.is_some() {
            vary::add(headers, const { HeaderValue::from_static("access-control-request-method") });
            vary::add(headers, const { HeaderValue::from_static("access-control-request-headers") });
        }
        let Cors { origins, credentials, exposed, .. } = &self.settings;
        let Some(origin) = origin(cx).ok().filter(|origin| origins.admit(origin.as_bytes())) else { return };
        if let Some(method) = asked {
            if !self.faults(cx, origin, method).is_empty() {
                return;
            }
            let names = list(asked_headers(cx).filter_map(|name| str::from_utf8(name).ok()));
            headers.extend(names.map(|names| (ACCESS_CONTROL_ALLOW_HEADERS, names)));
            headers.extend(self.methods.clone().map(|methods| (ACCESS_CONTROL_ALLOW_METHODS, methods)));
            headers.insert(ACCESS_CONTROL_MAX_AGE, self.max_age.clone());
        } else if let Some(exposed) = exposed {
            headers.insert(ACCESS_CONTROL_EXPOSE_HEADERS, exposed.clone());
        }
        let is_public = matches!(origins, Origins::Any) && !credentials;
        let allowed = if is_public { const { HeaderValue::from_static("*") } } else { origin.clone() };
        headers.insert(ACCESS_CONTROL_ALLOW_ORIGIN, allowed);
        if *credentials {
            headers.insert(ACCESS_CONTROL_ALLOW_CREDENTIALS, const { HeaderValue::from_static("true") });
        }
    }
}
