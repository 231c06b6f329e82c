use super::origins::{Origins, Pattern};
use http::{HeaderName, HeaderValue, Method};
use std::time::Duration;

/// What [`cors`](crate::cors()) allows.
///
/// | Setting | Default |
/// |---|---|
/// | [methods](Self::allow_methods) | GET, POST, HEAD, OPTIONS |
/// | [request headers](Self::allow_headers) | any |
/// | [credentials](Self::allow_credentials) | off |
/// | [exposed headers](Self::expose_headers) | none |
/// | [a preflight's lifetime](Self::max_age) | 30 minutes |
/// | [requests without `Origin`](Self::require_origin) | they pass |
///
/// ```
/// use pathrail::http::Method;
/// use pathrail::prelude::*;
///
/// let settings = Cors::origins(["https://app.example", "https://*.preview.example"])
///     .allow_methods([Method::GET, Method::PUT])
///     .allow_credentials(true);
/// let checked = testkit::get("/").header("origin", "https://a.preview.example").run(&cors(settings).complete("hi"));
/// assert_eq!(checked.header("access-control-allow-origin"), Some("https://a.preview.example"));
/// ```
#[doc(alias = "CorsSettings")]
#[derive(Clone, Debug)]
#[must_use]
pub struct Cors {
    pub(super) origins: Origins,
    pub(super) methods: Vec<Method>,
    pub(super) headers: Option<Vec<HeaderName>>,
    pub(super) exposed: Option<HeaderValue>,
    pub(super) credentials: bool,
    pub(super) max_age: Duration,
    pub(super) requires_origin: bool,
}

impl Cors {
    /// Lets every site read the answers.
    pub fn any_origin() -> Self {
        Self {
            origins: Origins::Any,
            methods: vec![Method::GET, Method::POST, Method::HEAD, Method::OPTIONS],
            headers: None,
            exposed: None,
            credentials: false,
            max_age: Duration::from_secs(1800),
            requires_origin: false,
        }
    }

    /// Lets these origins read the answers. A `*.` in front of a host stands for any of its subdomains.
    ///
    /// # Panics
    /// If one is not an origin such as `https://app.example:8443`.
    #[track_caller]
    pub fn origins(origins: impl IntoIterator<Item: AsRef<str>>) -> Self {
        let mut patterns = Vec::new();
        for origin in origins {
            patterns.push(Pattern::new(origin.as_ref()));
        }
        Self { origins: Origins::Listed(patterns), ..Self::any_origin() }
    }

    /// Sets the methods that a preflight may ask for.
    pub fn allow_methods(self, methods: impl IntoIterator<Item = Method>) -> Self {
        Self { methods: methods.into_iter().collect(), ..self }
    }

    /// Sets the request headers that a preflight may ask for. `*` stands for any.
    ///
    /// # Panics
    /// If one is not a header's name.
    #[track_caller]
    pub fn allow_headers(self, names: impl IntoIterator<Item: AsRef<str>>) -> Self {
        Self { headers: Some(header_names(names)).filter(|names| names.iter().all(|name| name != "*")), ..self }
    }

    /// Sets the response headers that scripts may read, beyond the few that they always may.
    ///
    /// # Panics
    /// If one is not a header's name.
    #[track_caller]
    pub fn expose_headers(self, names: impl IntoIterator<Item: AsRef<str>>) -> Self {
        Self { exposed: list(header_names(names).iter().map(HeaderName::as_str)), ..self }
    }

    /// Sets whether requests may carry the user's cookies and TLS certificate.
    ///
    /// With [`any_origin`](Self::any_origin), every site can then act as the user.
    pub fn allow_credentials(self, on: bool) -> Self {
        Self { credentials: on, ..self }
    }

    /// Sets how long a browser may remember a preflight's answer.
    pub fn max_age(self, time: Duration) -> Self {
        Self { max_age: time, ..self }
    }

    /// Sets whether a request without `Origin` is rejected.
    #[doc(alias = "allowGenericHttpRequests")]
    pub fn require_origin(self, on: bool) -> Self {
        Self { requires_origin: on, ..self }
    }
}

#[track_caller]
fn header_names(names: impl IntoIterator<Item: AsRef<str>>) -> Vec<HeaderName> {
    let mut checked = Vec::new();
    for name in names {
        let Ok(key) = name.as_ref().try_into() else { panic!("{:?} is not a header name", name.as_ref()) };
        checked.push(key);
    }
    checked
}

/// A header's value of these tokens, unless there is none.
pub(super) fn list<'token>(tokens: impl Iterator<Item = &'token str>) -> Option<HeaderValue> {
    HeaderValue::try_from(tokens.collect::<Vec<_>>().join(", ")).ok().filter(|list| !list.is_empty())
}
