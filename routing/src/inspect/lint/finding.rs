//! What the lint reports.

use crate::inspect::branch::Branch;
use crate::inspect::endpoint::Endpoint;
use crate::inspect::list::Way;
use http::Method;
use std::fmt;
use std::ops::Deref;
use std::panic::Location;

/// A kind of [`Finding`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Lint {
    /// Earlier branches take all the requests of this one. It is advice if they might reject some.
    Shadowed,
    /// More path is asked for after its end, as by `path` inside `path`. An error.
    NestedPath,
    /// A method directive stands inside one for another method. An error.
    ConflictingMethods,
    /// An alternative is never chosen, as the second of `lit("v1") | "v10"`. An error.
    PrefixAlternative,
    /// Text is asked for after a whole segment, as in `segment() + ".json"`. It is advice if the
    /// matcher has another way to match.
    LiteralAfterSegment,
    /// A literal holds a `/`, which matches only `%2F`. Advice.
    SlashInLiteral,
    /// A prefix may end inside a segment, so that `path_prefix("api")` takes `/apiary`. Advice.
    OpenPrefix,
    /// A method directive stands outside a path directive, which confuses 404 and 405. Advice.
    MethodOutsidePath,
    /// A later branch with a wider path answers what this one rejects, so a 401 or a 400 is never sent. Advice.
    SwallowedRejection,
}

impl Lint {
    fn remedy(self) -> &'static str {
        match self {
            Self::Shadowed => "put the more specific branch first",
            Self::NestedPath => "make the outer directive a `path_prefix`",
            Self::ConflictingMethods => "join methods with `|`, or give each a branch of a `concat`",
            Self::PrefixAlternative => "put the longer alternative first, or use `whole_segment` or `one_of`",
            Self::LiteralAfterSegment => "use `segment_with_suffix`, or put a `/` between the two",
            Self::SlashInLiteral => "join the segments with the operator `/`, or use `separate_on_slashes`",
            Self::OpenPrefix => "use `whole_segment`, or `path` if nothing may follow",
            Self::MethodOutsidePath => "put the path directive first",
            Self::SwallowedRejection => "add `.commit()` after the path and the method",
        }
    }
}

/// One fault or likely mistake. It prints with the file and line of each branch involved, and a remedy.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Finding {
    lint: Lint,
    is_error: bool,
    message: String,
    location: &'static Location<'static>,
    endpoints: Vec<Endpoint>,
}

impl Finding {
    /// Advice about `branch`, for the directive at `location`.
    pub(super) fn new(lint: Lint, branch: Endpoint, location: &'static Location<'static>, message: String) -> Self {
        Self { lint, is_error: false, message, location, endpoints: vec![branch] }
    }

    pub(super) fn error_if(self, is_error: bool) -> Self {
        Self { is_error, ..self }
    }

    pub(super) fn involving(mut self, others: impl IntoIterator<Item = Endpoint>) -> Self {
        self.endpoints.extend(others);
        self
    }

    /// What kind of finding it is.
    pub fn lint(&self) -> Lint {
        self.lint
    }

    /// Whether it is certain that the branch, or for [`Lint::PrefixAlternative`] the alternative, never matches.
    pub fn is_error(&self) -> bool {
        self.is_error
    }

    /// Where the source has the directive or the branch at fault.
    pub fn location(&self) -> &'static Location<'static> {
        self.location
    }

    /// The branch that it is about, and then any that shadow it or answer in its place.
    pub fn endpoints(&self) -> &[Endpoint] {
        &self.endpoints
    }
}

/// The endpoint that stands for `branch` in a finding: the first, or the first with `method`.
pub(super) fn endpoint_of(branch: &Branch<'_>, method: Option<&Method>) -> Endpoint {
    let ways = Way::through(branch);
    ways.iter().find(|way| way.method.as_ref() == method).unwrap_or(&ways[0]).endpoint()
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let severity = if self.is_error { "error" } else { "advice" };
        writeln!(f, "{severity}[{:?}]: {}\n  --> {}", self.lint, self.message, self.location)?;
        for (position, endpoint) in self.endpoints.iter().enumerate() {
            let role = match (position, self.lint) {
                (0, _) => "branch",
                (_, Lint::SwallowedRejection) => "before",
                _ => "behind",
            };
            writeln!(f, "  {role}: {} at {}", endpoint.heading(), endpoint.location)?;
        }
        write!(f, "  help: {}", self.lint.remedy())
    }
}

/// All that [`lint`](crate::inspect::lint()) found, errors first. It reads as a slice, and prints as a report.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use = "call `assert_clean`, or read the findings"]
pub struct Findings(pub(super) Vec<Finding>);

impl Findings {
    /// Whether any finding is an error.
    pub fn has_errors(&self) -> bool {
        self.iter().any(Finding::is_error)
    }

    /// Drops the advice of one kind. Errors stay.
    ///
    /// ```
    /// use pathrail::inspect::{Lint, lint};
    /// use pathrail::prelude::*;
    ///
    /// let route: Route = (get() & path("a")).complete("A");
    /// lint(&route).allow(Lint::MethodOutsidePath).assert_clean();
    /// ```
    pub fn allow(mut self, lint: Lint) -> Self {
        self.0.retain(|finding| finding.is_error || finding.lint != lint);
        self
    }

    /// Asserts that there is neither an error nor advice.
    ///
    /// # Panics
    /// With the report, if there is a finding.
    #[track_caller]
    pub fn assert_clean(&self) {
        assert!(self.is_empty(), "the route is not clean\n\n{self}");
    }
}

impl Deref for Findings {
    type Target = [Finding];

    fn deref(&self) -> &[Finding] {
        &self.0
    }
}

impl IntoIterator for Findings {
    type Item = Finding;
    type IntoIter = std::vec::IntoIter<Finding>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'findings> IntoIterator for &'findings Findings {
    type Item = &'findings Finding;
    type IntoIter = std::slice::Iter<'findings, Finding>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl fmt::Display for Findings {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.iter().try_for_each(|finding| write!(f, "{finding}\n\n"))?;
        let errors = self.iter().filter(|finding| finding.is_error).count();
        write!(f, "errors: {errors}, advice: {}", self.len() - errors)
    }
}
