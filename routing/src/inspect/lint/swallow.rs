//! Finds rejections that no client sees, because a later branch with a wider path answers in their place.

use super::case::{Atom, Case, Stretch};
use super::cover::Run;
use super::finding::{Finding, Lint, endpoint_of};
use super::shadow::literal_length;
use super::trie::Trie;
use crate::inspect::branch::Branch;
use crate::tree::{Action, Caught, Ending, Need, Op, Stage, stages};

/// Compares each branch with those behind it. A branch that may rewrite the request is left alone.
pub(super) fn swallowed(branches: &[Branch<'_>]) -> Vec<Finding> {
    let (mut findings, mut wider) = (Vec::new(), Trie::<(usize, usize)>::default());
    for (position, branch) in branches.iter().enumerate().rev() {
        let [whole] = &Stretch::all(branch)[..] else { continue };
        findings.extend(whole.cases.live.iter().find_map(|case| {
            let candidates = wider.candidates(&case.atoms).into_iter();
            let mut later = candidates.filter(|&(_, length)| length < literal_length(case));
            later.find_map(|(later, _)| compare(branch, case, &branches[later]))
        }));
        if matches!(branch.leaf.ending, Ending::Answers | Ending::MayReject) {
            // A fallback for any path is there to take what the others reject.
            let is_closed = |case: &&Case<'_>| !case.atoms.iter().any(|atom| matches!(atom, Atom::Any));
            for case in whole.cases.live.iter().filter(is_closed) {
                wider.insert(&case.atoms, (position, literal_length(case)));
            }
        }
    }
    findings.reverse();
    findings
}

fn compare<'t>(branch: &Branch<'t>, case: &Case<'t>, later: &Branch<'t>) -> Option<Finding> {
    let shared = branch.shared_with(later);
    Run::new(case.method.as_ref(), case.after(shared)).pass(&later.ops[shared..], true).ok()?;
    // The same directive in the later branch rejects again, unless only that one is optional.
    let is_repeated = |guard: &Op, is_optional: bool| {
        with_optionality(&later.ops[shared..]).any(|(op, forgives)| op.need == guard.need && (is_optional || !forgives))
    };
    let (guard, _) = with_optionality(&branch.ops[shared..])
        .take_while(|(op, _)| !keeps_rejections(op))
        .find(|&(op, is_optional)| gives_reason(op, is_optional) && !is_repeated(op, is_optional))?;
    let (own, other) = (endpoint_of(branch, case.method.as_ref()), endpoint_of(later, case.method.as_ref()));
    let message =
        format!("if `{}` rejects a request for {}, {} answers it", guard.origin.name, own.heading(), other.heading());
    Some(Finding::new(Lint::SwallowedRejection, own, guard.origin.location, message).involving([other]))
}

/// Each op, and whether it stands in an optional directive.
fn with_optionality<'t>(ops: &[&'t Op]) -> impl Iterator<Item = (&'t Op, bool)> {
    stages(ops).flat_map(|(stage, ops)| {
        let is_optional = matches!(stage, Stage::Choice { forgiving: true, .. });
        ops.iter().map(move |&op| (op, is_optional))
    })
}

/// Whether no sibling is tried after a rejection behind `op`.
fn keeps_rejections(op: &Op) -> bool {
    match op.need.as_deref() {
        Some(Need::Seal) => true,
        Some(Need::Catches(all)) => {
            all.iter().any(|one| matches!(one.what, Caught::Rejections | Caught::SomeRejections))
        }
        _ => matches!(op.action, Action::Commit),
    }
}

/// Whether `op` rejects with something that the client should be told.
fn gives_reason(op: &Op, is_optional: bool) -> bool {
    match op.need.as_deref() {
        Some(Need::Value { ty, repeated, .. }) => !(is_optional || *repeated) || !ty.is::<String>(),
        Some(Need::Statuses(statuses)) => statuses.iter().min().is_some_and(|&least| least >= 400),
        Some(Need::Record { .. } | Need::Body { .. } | Need::Authentication { .. }) => true,
        _ => false,
    }
}
