//! Finds branches that cannot match, and likely mistakes.
//!
//! The requests that may reach a branch are described by a few cases. Running an earlier
//! branch over a case says whether it surely takes them all, and a trie finds the
//! few earlier branches that are worth that.

mod case;
mod cover;
mod finding;
mod local;
mod shadow;
mod swallow;
mod trie;

pub use finding::{Finding, Findings, Lint};

use super::branch::Branch;
use crate::dsl::Route;
use case::Stretch;
use local::Local;
use shadow::Shadows;

/// Checks `route` for each [`Lint`], in time about linear in its size. No handler or directive runs.
///
/// An error is certain: it names something that never matches. All else is advice.
///
/// ```
/// use pathrail::inspect::{Lint, lint};
/// use pathrail::prelude::*;
///
/// let (any, me): (Route, Route) = (path("users" / segment()).complete("one"), path(lit("users") / "me").complete("you"));
/// lint(&concat([me.clone(), any.clone()])).assert_clean();
///
/// let findings = lint(&concat([any, me]));
/// assert!(findings.has_errors());
/// assert_eq!(findings[0].lint(), Lint::Shadowed);
/// assert_eq!(findings[0].endpoints()[0].template(), "/users/me");
/// ```
pub fn lint<Outer>(route: &Route<Outer>) -> Findings {
    let (mut findings, mut local, mut shadows) = (Vec::new(), Local::default(), Shadows::default());
    let branches = Branch::all(&route.node);
    for (position, branch) in branches.iter().enumerate() {
        let seen = position.checked_sub(1).map_or(0, |previous| branch.shared_with(&branches[previous]));
        let stretches = Stretch::all(branch);
        local.check(branch, seen, &stretches, &mut findings);
        if stretches.iter().all(|stretch| !stretch.cases.live.is_empty()) {
            findings.extend(shadows.check(branch, seen, &stretches));
        }
    }
    findings.extend(swallow::swallowed(&branches));
    findings.sort_by_key(|finding: &Finding| !finding.is_error());
    Findings(findings)
}
