//! What a route list is made of.

use http::Method;
use std::fmt;
use std::panic::Location;

/// One method and template that a route serves, and what it asks of a request.
///
/// It prints as one line, such as `PUT /users/{id} (authentication Bearer, body application/json: User)`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Endpoint {
    pub(super) method: Option<Method>,
    pub(super) template: String,
    pub(super) captures: Vec<Capture>,
    pub(super) inputs: Vec<Input>,
    pub(super) opaque: Vec<Opaque>,
    pub(super) name: Option<String>,
    pub(super) summary: Option<String>,
    pub(super) location: &'static Location<'static>,
}

impl Endpoint {
    /// The method, or `None` if it takes any.
    pub fn method(&self) -> Option<&Method> {
        self.method.as_ref()
    }

    /// The template, outer prefixes included. It is empty if no directive consumes any of the path.
    ///
    /// A request that the endpoint answers has it as its [matched template](crate::RequestContext::matched_template),
    /// followed by that of any route built for the request.
    pub fn template(&self) -> &str {
        &self.template
    }

    /// The captures, as they appear in the template.
    pub fn captures(&self) -> &[Capture] {
        &self.captures
    }

    /// What its directives read besides the path and the method, outermost first.
    pub fn inputs(&self) -> &[Input] {
        &self.inputs
    }

    /// The ways in which it serves more, or other, requests than this description says.
    pub fn opaque(&self) -> &[Opaque] {
        &self.opaque
    }

    /// The name from [`Route::named`](crate::Route::named).
    pub fn name(&self) -> Option<&str> {
        self.name.as_deref()
    }

    /// The summary from [`Route::summary`](crate::Route::summary).
    pub fn summary(&self) -> Option<&str> {
        self.summary.as_deref()
    }

    /// Where the source calls `handle`, `complete` or whatever else ends the branch.
    pub fn location(&self) -> &'static Location<'static> {
        self.location
    }

    /// The method and the template, with `*` for what is not fixed.
    pub(super) fn heading(&self) -> String {
        let template = if self.template.is_empty() { "*" } else { &self.template };
        format!("{} {template}", self.method.as_ref().map_or("*", Method::as_str))
    }
}

impl fmt::Display for Endpoint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.heading())?;
        let opaque = self.opaque.iter().map(|opaque| format!("opaque: {opaque}"));
        let details: Vec<String> = self.inputs.iter().map(Input::to_string).chain(opaque).collect();
        if details.is_empty() { Ok(()) } else { write!(f, " ({})", details.join(", ")) }
    }
}

/// A value in an endpoint's path.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Capture {
    /// The name from [`Matcher::named`](crate::Matcher::named), or else a word such as `int` or `segment`.
    pub name: String,
    /// The type that is parsed, without module paths: `i32`, `Uuid`, or `Text` for plain text.
    pub type_name: String,
}

/// Something that an endpoint reads besides its path and method.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Input {
    /// Where it comes from.
    pub kind: InputKind,
    /// Its name, media type, authentication scheme, host or scheme. `None` stands for all or any.
    pub name: Option<String>,
    /// The type that it is read into, without module paths.
    pub type_name: Option<String>,
    /// False if a request may leave it out.
    pub required: bool,
    /// Whether a request may give it several times.
    pub repeated: bool,
}

impl fmt::Display for Input {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match (self.repeated, self.required) {
            (true, _) => "repeated ",
            (false, false) => "optional ",
            (false, true) => "",
        })?;
        f.write_str(match self.kind {
            InputKind::Query => "query",
            InputKind::Header => "header",
            InputKind::Cookie => "cookie",
            InputKind::Form => "form",
            InputKind::Body => "body",
            InputKind::Authentication => "authentication",
            InputKind::Host => "host",
            InputKind::Scheme => "scheme",
        })?;
        self.name.iter().try_for_each(|name| write!(f, " {name}"))?;
        self.type_name.iter().try_for_each(|type_name| write!(f, ": {type_name}"))
    }
}

/// Where an [`Input`] comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum InputKind {
    /// The query string.
    Query,
    /// A header.
    Header,
    /// A cookie.
    Cookie,
    /// A URL-encoded form in the body.
    Form,
    /// The body as a whole.
    Body,
    /// Credentials.
    Authentication,
    /// The host that the request is for.
    Host,
    /// The request's scheme.
    Scheme,
}

/// A part of an [`Endpoint`] that cannot be known without a request.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Opaque {
    /// Any path may follow the template, as for a fallback.
    Rest,
    /// A [mounted](crate::mount) service takes whatever follows the template.
    Mounted,
    /// The handler returns a route, which is built for each request.
    PerRequest,
    /// A directive may change the path or the method before the rest of the template is matched.
    Rewritten,
    /// `path_suffix` or a `_test` directive asks for something that the template does not show.
    PathCondition,
    /// It has too many combinations of `|` between directives to list them all.
    Alternatives,
}

impl fmt::Display for Opaque {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Rest => "any path may follow",
            Self::Mounted => "a service is mounted here",
            Self::PerRequest => "a route is built for each request",
            Self::Rewritten => "the request may be rewritten",
            Self::PathCondition => "the path must meet a further condition",
            Self::Alternatives => "too many alternatives",
        })
    }
}

/// A type's name without module paths: `Vec<User>` for `alloc::vec::Vec<app::User>`.
pub(super) fn short_type_name(full: &str) -> String {
    let words = full.split_inclusive(|c: char| !(c.is_alphanumeric() || matches!(c, '_' | ':' | '{' | '}')));
    words.map(|word| word.rsplit("::").next().unwrap_or(word)).collect()
}
