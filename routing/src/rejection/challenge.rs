use super::kinds::Credentials;
use http::HeaderValue;
use std::fmt::{self, Write};
use std::sync::{Arc, OnceLock};

/// How a client may authenticate: the value of one `WWW-Authenticate` header.
///
/// ```
/// use pathrail::rejection::Challenge;
///
/// let challenge = Challenge::new("Bearer", "api").with_parameter("scope", "read write");
/// assert_eq!(challenge.to_string(), r#"Bearer realm="api", scope="read write""#);
/// ```
#[doc(alias = "HttpChallenge")]
#[derive(Clone, PartialEq, Eq)]
pub struct Challenge(Arc<Fields>);

#[derive(Clone, PartialEq, Eq)]
struct Fields {
    headers: Headers,
    scheme: String,
    realm: String,
    parameters: Vec<(String, String)>,
}

impl Challenge {
    /// A challenge to use `scheme`, such as `Basic`, for `realm`.
    pub fn new(scheme: impl Into<String>, realm: impl Into<String>) -> Self {
        Self(Arc::new(Fields {
            headers: Headers::default(),
            scheme: scheme.into(),
            realm: realm.into(),
            parameters: Vec::new(),
        }))
    }

    /// Adds a parameter after the realm.
    #[must_use]
    pub fn with_parameter(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        let fields = Arc::make_mut(&mut self.0);
        fields.parameters.push((name.into(), value.into()));
        fields.headers = Headers::default();
        self
    }

    /// The authentication scheme.
    pub fn scheme(&self) -> &str {
        &self.0.scheme
    }

    /// The realm.
    pub fn realm(&self) -> &str {
        &self.0.realm
    }

    /// An equal one that shares no counter with this.
    pub(crate) fn apart(&self) -> Self {
        Self(Arc::new(Fields { headers: Headers::default(), ..Fields::clone(&self.0) }))
    }

    /// The header for a request whose credentials were wrong in this way. It is written once.
    pub(crate) fn to_header(&self, cause: Credentials) -> Option<HeaderValue> {
        let write = || {
            // RFC 6750, section 3.1
            let names_error = cause == Credentials::Rejected
                && self.scheme().eq_ignore_ascii_case("Bearer")
                && !self.0.parameters.iter().any(|(name, _)| name.eq_ignore_ascii_case("error"));
            format!("{self}{}", if names_error { r#", error="invalid_token""# } else { "" }).try_into().ok()
        };
        self.0.headers.0[usize::from(cause == Credentials::Rejected)].get_or_init(write).clone()
    }
}

/// The header for missing credentials, and that for wrong ones. They follow from the other fields.
#[derive(Clone, Default)]
struct Headers([OnceLock<Option<HeaderValue>>; 2]);

impl PartialEq for Headers {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Headers {}

impl fmt::Debug for Challenge {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Challenge({self})")
    }
}

/// Values are quoted, and control characters are left out, so any text makes a valid header.
impl fmt::Display for Challenge {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = |f: &mut fmt::Formatter<'_>, text: &str| {
            text.chars().filter(|c| !c.is_control()).try_for_each(|c| match c {
                '"' | '\\' => write!(f, "\\{c}"),
                _ => f.write_char(c),
            })
        };
        text(f, self.scheme())?;
        let others = self.0.parameters.iter().map(|(name, value)| (", ", name.as_str(), value.as_str()));
        [(" ", "realm", self.realm())].into_iter().chain(others).try_for_each(|(separator, name, value)| {
            f.write_str(separator)?;
            text(f, name)?;
            f.write_str("=\"")?;
            text(f, value)?;
            f.write_char('"')
        })
    }
}
