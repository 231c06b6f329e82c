use http::HeaderValue;
use std::fmt::{self, Write};
use std::sync::Arc;

/// How a client may authenticate: the value of one `WWW-Authenticate` header.
///
/// ```
/// use pathrail::rejection::Challenge;
///
/// let challenge = Challenge::new("Bearer", "api").with_parameter("scope", "read write");
/// assert_eq!(challenge.to_string(), r#"Bearer realm="api", scope="read write""#);
/// ```
#[doc(alias = "HttpChallenge")]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Challenge(Arc<Fields>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Fields {
    scheme: String,
    realm: String,
    parameters: Vec<(String, String)>,
}

impl Challenge {
    /// A challenge to use `scheme`, such as `Basic`, for `realm`.
    pub fn new(scheme: impl Into<String>, realm: impl Into<String>) -> Self {
        Self(Arc::new(Fields { scheme: scheme.into(), realm: realm.into(), parameters: Vec::new() }))
    }

    /// Adds a parameter after the realm.
    #[must_use]
    pub fn with_parameter(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        Arc::make_mut(&mut self.0).parameters.push((name.into(), value.into()));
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

    pub(crate) fn to_header(&self) -> Option<HeaderValue> {
        self.to_string().try_into().ok()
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
